"""The lines that declare an advised strategy in R's package `survey`, from the sample's CSV file."""

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS


def _string(name: str) -> str:
    """An R literal in plain ASCII, so that no name can be anything but text."""
    return (
        '"'
        + "".join(
            c if c.isascii() and (c.isalnum() or c in " _.-()") else f"\\U{{{ord(c):x}}}"
            for c in name
        )
        + '"'
    )


def r_lines(design: sc.Design, key: str, size_column: str) -> str:
    selection, estimator = design.selection, ESTIMATORS[key]
    lines = [
        "library(survey)",
        'sample <- read.csv("sample.csv", fileEncoding = "UTF-8-BOM", check.names = FALSE)  # add your y to it',
    ]
    if selection.repeats:
        lines.append(
            "sample <- sample[rep(seq_len(nrow(sample)), sample$hits), ]  # a row for each hit"
        )
    lines += [
        f"sample$chance <- {'as.numeric(sample$weight != 1)' if len(selection.certain) else 1}  # 0 for units taken for certain"
    ]
    if selection.repeats:
        rest = "strata = ~paste(stratum, chance), weights = ~I(weight / hits)"
    else:
        weights = "hits" if estimator.unweighted else "weight"  # that ratio has no weights
        rest = f'strata = ~paste(stratum, chance), weights = ~{weights}, fpc = ~pi, pps = "brewer"'
    lines.append(f"design <- svydesign(ids = ~1, {rest}, data = sample)")
    if not selection.n:
        lines[2:] = [
            "design <- svydesign(ids = ~1, fpc = ~rep(nrow(sample), nrow(sample)), data = sample)"
        ]
    elif estimator.fits_a_line or estimator.by_groups or estimator.fraction:
        total = repr(float(selection.size.sum()))
        lines.insert(-1, f"sample$.x <- sample$chance * sample[[{_string(size_column)}]]")
        lines.append(
            f"design <- calibrate(design, ~0 + chance + .x, c({selection.N}, {total}))"
            if estimator.fits_a_line
            else f"design <- calibrate(design, ~0 + .x, {total}, variance = pmax(sample$.x, 1e-9))"
        )
    if selection.is_balanced_or_spread:
        lines.append(
            "# survey cannot allow for balancing or spreading, so its standard error is too large"
        )
    return "\n".join([*lines, "svytotal(~y, design)"])
