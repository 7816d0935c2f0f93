"""The lines that estimate a total in R's package `survey`, from the sample's CSV file.

They leave the file's columns in `sample`, and work in a table `d` that holds none of the frame's names.
"""

import math
from collections.abc import Callable
from itertools import chain, count

import numpy as np

import sampling_core as sc
from sampling_core.diagnostics import survey_package
from sampling_core.estimators.totals.catalogue import RHC
from sampling_core.schemes.base import Scheme
from sampling_core.schemes.pairing import Pairing

from .r_missing import reweighting
from .r_script import Script, r_numbers, r_string

_ROUNDING = 1e-6


def _size_in_file(script: Script, size_column: str | None) -> str:
    """A frame's column is renamed in the file if one of ours has its name."""
    population = script.selection.population
    name = size_column or population.roles.get("size", "size")
    frame = population.column_names
    if "size" in population.roles and name in frame:
        name = script.header[script.header.index("position") - len(frame) + frame.index(name)]
    (name,) = script.written([name])
    # R trims a name, unless it is in quotes.
    quoted = any(c in name for c in ('"', "\n", "\r", ";" if script.decimal_commas else ","))
    return name if quoted else name.strip(" \t")


def _by_chance(script: Script) -> str:
    """πk is 1 for a take-all unit, but also for one that is sure to be hit, and is left to chance all the same."""
    selection = script.selection
    if not len(selection.certain):
        return "1"
    sure = np.setdiff1d(script.units[script.pi[script.units] > 1 - 1e-12], selection.certain)
    others = f" | d$position %in% {r_numbers(sure + 1)}" if len(sure) else ""
    return f"as.numeric(d$pi < 1{others})"


def _reading(script: Script, size_column: str | None, file: str) -> list[str]:
    selection, taken = script.selection, {name.strip() for name in script.header}
    choices = chain(["y", "answer"], (f"answer{k}" for k in count(2)))
    answers = next(name for name in choices if name not in taken)
    reader = "read.csv2" if script.decimal_commas else "read.csv"
    groups = ["stratum", "cluster"] if selection.clusters else ["stratum"]
    as_text = ", ".join(f'{name} = "character"' for name in groups)
    ours = ", ".join(
        map(r_string, ["position", *groups, "hits", "pi", "weight", "estimate_weight"])
    )
    lines = [
        f"# First add your answers to {file}, in a new column named {answers}.",
        "library(survey)",
        f'sample <- {reader}("{file}", fileEncoding = "UTF-8-BOM",',
        f"  check.names = FALSE, colClasses = c({as_text}))",
        f'if (!is.numeric(sample[["{answers}"]]))',
        f'  stop("{file} needs a column named {answers}, with a number or a blank in each row.")',
    ]
    if script.knows_sample or selection.distinct_and_fixed:
        rows = len(script.units) if script.knows_sample else round(selection.expected_size)
        lines += [
            f"if (nrow(sample) != {rows})",
            f'  stop("{file} needs all its {rows} rows, even those with no answer.")',
        ]
    return [
        *lines,
        f"d <- sample[c({ours})]",
        f'd$y <- as.numeric(sample[["{answers}"]])',
        f"d$size <- sample[[{r_string(_size_in_file(script, size_column))}]]",
        f"d$chance <- {_by_chance(script)}  # 1 if left to chance, 0 if taken for certain",
        "d$h <- paste(d$stratum, d$chance)",
    ]


def _weights(script: Script) -> str:
    """Those that the estimator starts from."""
    selection, column = script.selection, "d$estimate_weight"
    if script.estimator.fitted:
        by_groups = selection.weighting.by_groups and not selection.clusters
        column = "1 / d$pi" if by_groups else "d$weight"
    return f"{column} / d$hits" if survey_package.counts_hits(script.pair) else column


def _one_stage(script: Script) -> list[str]:
    pair = script.pair
    if survey_package.as_poisson(pair) and not _model(script) and not _own_variance(script):
        return [
            "design <- svydesign(~1, probs = ~I(1 / w), pps = poisson_sampling(d$pi), data = d)"
        ]
    fpc = "pi"
    if survey_package.by_targets(pair):
        fpc = "I(1 / w)"
    elif survey_package.counts_hits(pair):
        fpc = "I(1 - chance)"
    return [
        '# "brewer" names the variance formula, and not the way of drawing.',
        "design <- svydesign(~1, strata = ~h, weights = ~w,",
        f'  fpc = ~{fpc}, pps = "brewer", data = d)',
    ]


def _two_stages(script: Script) -> list[str]:
    stages = survey_package.stages_of(script.pair)
    assert stages.clusters
    held = np.unique(stages.cluster_of[script.units])
    outer = survey_package.cluster_fractions(script.pair)[held]
    keys = [stages.clusters.keys[number] for number in held]
    if np.isin(outer, (0, 1)).all() and np.ptp(outer):
        certain = [key for key, fraction in zip(keys, outer, strict=True) if fraction]
        first = f"as.numeric(paste(d$cluster) %in% {script.names(certain)})"
    else:
        first = script.looked_up("cluster", keys, outer.tolist())
    second = "ifelse(d$f1 > 0, round(d$pi / d$f1, 10), 0)"
    lines = [
        "# The share that each stage draws. A 0 tells R to treat that stage as drawn with replacement.",
        f"d$f1 <- {first}",
        f"d$f2 <- {'1 - d$chance' if stages.second.repeats else second}",
        "d$psu <- paste(d$cluster)",
    ]
    if stages.first.repeats:
        least = "1" if stages.second.repeats else "ave(d$hits, d$psu, FUN = max)"
        lines += [
            "# The rows of a cluster that was hit several times are dealt to its hits in turn.",
            f"times <- ifelse(d$f1 == 1, 1, pmax(round(sums(d$hits > 0, d$psu) / {stages.m}), {least}))",
            "d$psu <- paste(d$psu, ave(d$hits, d$psu, FUN = seq_along) %% times)",
        ]
    return [
        *lines,
        # survey 4.1 sorts the clusters' totals, but not their fractions.
        "d$psu <- match(d$psu, unique(d$psu)); d$row <- seq_len(nrow(d))  # in order, for survey",
        "d$h1 <- paste(d$stratum, d$f1 == 1); d$h2 <- paste(d$psu, d$f2 == 1)",
        "design <- svydesign(~psu + row, strata = ~h1 + h2, weights = ~w,",
        '  fpc = ~f1 + f2, pps = "brewer", data = d)',
    ]


def _model(script: Script) -> str:
    """What y is fitted to, if anything."""
    estimator = script.estimator
    if estimator.fits_a_line:
        return "0 + chance + x" if np.ptp(script.selection.size) else "0 + chance"
    return "0 + x" if estimator.has_model else ""


def _auxiliary(script: Script) -> list[str]:
    """x is scaled to a mean near 1, since R cannot calibrate on very large numbers."""
    selection, estimator = script.selection, script.estimator
    x = f"d$size / {r_numbers([selection.size.mean()])}"
    if estimator.fits_a_line:
        return [f"d$x <- d$chance * {x}  # the size over its mean", "d$v <- 1"]
    what = "the size over its mean"
    if estimator.unweighted and not script.in_every_stratum(lambda s: np.allclose(s.q, s.P)):
        x = f"d$pi - {script.by_stratum(lambda s: (s.n - 1) / (s.N - 1))}"
        what = "x is in proportion to q"
    lines = [
        f"d$x <- d$chance * pmax({x}, 1e-10)  # {what}",
        "d$v <- d$x + (1 - d$chance)  # a variance that grows with x gives a ratio",
    ]
    if estimator.unweighted and len(script.pair.parts) > 1:
        lines.append(
            'd$x <- d$x * outer(d$h, unique(d$h[d$chance == 1]), "==")  # a ratio for each stratum'
        )
    return lines


def _calibration(script: Script) -> str:
    model, N = _model(script), script.selection.N
    totals = r_numbers([N] * model.count("+"))
    if script.estimator.unweighted:
        totals = "colSums(as.matrix(d$w * d$x))"  # its weights meet them already
    return f"design <- calibrate(design, ~{model}, {totals}, variance = d$v)  # to the known totals of the units left to chance"


def _hajek(script: Script) -> str:
    selection = script.selection
    if script.in_every_stratum(lambda s: s.equal_chances):
        return ""  # it is then Brewer's
    if script.estimator.fitted:
        own = selection.weighting_chances
    else:
        own = selection.pi if selection.has_pi else selection.target
    if not np.allclose(script.pi[selection.positions], own, rtol=1e-9, atol=0):
        return ""
    return "m / (m - 1) * (1 - pi) * (t - sums((1 - pi) * t) / sums(1 - pi))^2"


def _random_groups(script: Script) -> str:
    def factor(part: Scheme) -> float:
        assert part.group_counts is not None
        K = int(part.group_counts @ part.group_counts)
        return (K - part.N) / (part.N**2 - K) if part.n > 1 else 0

    # Each group's share of the size.
    share = "G <- w * size / sums(w * size)"
    return f"{{{share}; {script.by_stratum(factor)} * G * (t / G - sums(t))^2}}"


def _ohlsson(script: Script) -> str:
    if script.estimator.by_target:
        return ""  # it is then Brewer's
    n = script.by_stratum(lambda part: part.n)
    return f"(m / {n} - 1 / w) * m / (m - 1) * (t - sums(t) / m)^2"


_FORMULAS: dict[str, Callable[[Script], str]] = {
    "hajek": _hajek,
    RHC: _random_groups,
    "ohlsson": _ohlsson,
}
"""Each row's part of a variance estimate that `survey` lacks, and that the file is enough for."""


def _own_variance(script: Script) -> str:
    formula = _FORMULAS.get(script.pair.variance.key)
    return formula(script) if formula else ""


def _in_plain_r(script: Script, name: str, formula: str) -> list[str]:
    model = _model(script)
    y = f"resid(lm(z ~ {model}, d, weights = w / v))" if model else "d$z"
    return [
        f"# The {name} variance, which survey does not offer here.",
        "# For other statistics of `design`, it uses Brewer's, which can be well off.",
        f"d$t <- weights(design) * {y}",
        "d$m <- sums(d$chance)",
        f"variance <- sum(with(d, {formula})[d$chance == 1])",
    ]


def _change(ratio: float) -> str:
    percent = round(100 * (ratio - 1))
    if not percent:
        return "within 1% of"
    return f"{abs(percent):,}% {'larger' if percent > 0 else 'smaller'} than"


def _difference(pair: Pairing) -> list[str]:
    if pair.selection.procedure.ignores_size and pair.variance.uses_pairs:
        return []  # the formulas agree under simple random sampling, and trials would need its πkl
    ratios, own_y = survey_package.error_ratios(pair)
    if len(ratios) and np.abs(ratios - 1).max() < _ROUNDING:
        return []
    lead = [
        "# The total is the app's, but the standard error is not, because survey",
        f"# cannot work out {pair.variance.mention} from this file.",
    ]
    if not len(ratios):
        return lead
    typical = _change(float(np.median(ratios)))
    low, high = math.floor(100 * ratios.min()) / 100, math.ceil(100 * ratios.max()) / 100
    y = "the frame's y" if own_y else "a made-up y that follows the size"
    return [
        *lead,
        f"# In {len(ratios)} trial samples of {y}, R's was typically",
        f"# {typical} the app's, and between {low:.2f} and {high:.2f} times it.",
    ]


def _variance(script: Script) -> list[str]:
    pair = script.pair
    if pair.single_draws or script.selection.is_single_draw:
        return [
            "# As in the app, there is no standard error: where only one unit or cluster",
            "# was drawn in a stratum, nothing shows how much the draws vary.",
            "variance <- NA",
        ]
    if formula := _own_variance(script):
        return _in_plain_r(script, pair.variance.name, formula)
    if survey_package.as_poisson(pair) and _model(script):
        # Under poisson_sampling, survey 4.1 leaves the calibration out of the variance.
        return [*_difference(pair), *_in_plain_r(script, "Poisson", "(1 - pi) * t^2")]
    return [*_difference(pair), "variance <- vcov(svytotal(~z, design))"]


def _declaration(script: Script) -> list[str]:
    selection, lines = script.selection, []
    if not selection.n:
        return ["design <- svydesign(~1, fpc = ~rep(nrow(d), nrow(d)), data = d)  # a census"]
    if survey_package.counts_hits(script.pair):
        lines.append("d <- d[rep(seq_len(nrow(d)), d$hits), ]  # a row for each hit")
    lines.append(f"d$w <- {_weights(script)}")
    if not selection.fixed_size or script.pair.single_draws or selection.is_single_draw:
        lines.append(
            'options(survey.lonely.psu = "adjust")  # without this, R refuses a stratum with one draw'
        )
    declared = _two_stages(script) if selection.clusters else _one_stage(script)
    if _model(script):
        return [*lines, *_auxiliary(script), *declared, _calibration(script)]
    return [*lines, *declared]


def r_lines(
    design: sc.Design,
    key: str,
    size_column: str | None = None,
    *,
    sample: sc.Sample | None = None,
    decimal_commas: bool = False,
    file: str = "sample.csv",
) -> str:
    """For the file of `design.table(sample, estimator=key)`. The last line prints the total and its standard error.

    `size_column` is by default the population's own. With `sample`, the lines check that no row was
    lost, and name only the clusters that were drawn.
    """
    script = Script(design, key, sample, decimal_commas)
    if design.selection.is_single_draw and not len(design.selection.certain):
        alone = "c(total = d$estimate_weight * d$y, SE = NA)  # survey refuses a sample of one, and it has no standard error"
        return "\n".join([*_reading(script, size_column, file), alone])
    variance = _variance(script) if script.selection.n else ["variance <- 0"]
    return "\n".join(
        [
            *_reading(script, size_column, file),
            *reweighting(script),
            *_declaration(script),
            *variance,
            "c(total = unname(coef(svytotal(~y, design))), SE = sqrt(variance + added))",
        ]
    )
