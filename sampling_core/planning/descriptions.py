"""A strategy in a reader's words: how the sample is drawn, and how the answers become an estimate."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from ..catalogue import find
from ..designs.allocation import rule_in_words, usual_rule
from ..designs.design import Design
from ..estimators.totals.catalogue import Estimator
from ..numerics.notation import counted, listing
from ..populations.groups import COUNT, Partition, column_names_in
from ..procedure import Procedure
from ..schemes.two_stage import TwoStage
from .strategies import AppliedStrategy


def how_drawn(applied: AppliedStrategy) -> Iterator[str]:
    design, spec = applied.design, applied.design.spec
    noun = "cluster" if design.clusters else "unit"
    if design.clusters:
        names = column_names_in(design.population, spec.clusters)
        by = f", one for each value of {' with '.join(names)}" if names else ""
        yield f"The units lie in {len(design.clusters.keys):,} clusters{by}."
    if design.strata:
        yield _strata(applied, noun)
    if design.clusters:
        sure = len(cast(TwoStage, design.selection).first.certain)
        of_which = f", of which {sure:,} {'is' if sure == 1 else 'are'} taken for certain"
        yield f"The first stage draws {counted(design.n, 'cluster')}{of_which if sure else ''}."
    counts_units = isinstance(spec.cluster_size, str) and spec.cluster_size == COUNT
    measure = "number of units" if counts_units else design.population.roles.get("size", "size")
    where = "Within a stratum, " if design.strata else ""
    yield _capital(where + _chances(design.procedure, noun, measure))
    if design.clusters:
        inner = _chances(find(spec.second), "unit", design.population.roles.get("size", "size"))
        yield f"The second stage draws {counted(spec.per_cluster, 'unit')} from each of these clusters, or all if it has fewer. Inside a cluster, {inner}"
    if columns := applied.strategy.columns:
        spreads = any(option.kind == "places" for option in design.procedure.options)
        how = "is spread evenly over" if spreads else "is made to match the frame's totals of"
        yield f"The sample {how} {listing(columns)}."
    if design.selection.n and len(certain := design.selection.certain):
        verb = "is" if len(certain) == 1 else "are"
        yield f"{counted(len(certain), 'unit')} {verb} taken for certain: {'it is' if len(certain) == 1 else 'they are'} in the sample whatever the draw."


def _capital(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]


def _chances(procedure: Procedure, noun: str, measure: str) -> str:
    if procedure.ignores_size:
        return f"every {noun} has the same chance."
    if procedure.strict or procedure.aims({one.key: one.default for one in procedure.options}):
        return f"a {noun}'s chance is in proportion to its {measure}, so large ones are drawn more often. The method for this is called {procedure.name}."
    return f"a {noun} with a larger {measure} has a better chance. The method for this is called {procedure.name}."


def _strata(applied: AppliedStrategy, noun: str) -> str:
    spec, design = applied.strategy.spec, applied.design
    assert design.strata and design.allocation  # noqa: PT018
    by = f", one for each value of {spec.strata}" if isinstance(spec.strata, str) else ""
    by = ", from the smallest units to the largest" if spec.strata is None else by
    shares, counts = np.array(list(design.allocation.values())), design.strata.totals()
    if spec.allocation_weights:
        rule = "so that a stratum gets more if it is large, or if its units differ a lot"
        rule += ", but none gets fewer than two" if shares.min() == 2 else ""
    elif isinstance(spec.allocation, str | None):
        rule = rule_in_words(spec.allocation or usual_rule(spec.entry), shares, counts)
    else:
        rule = "in the proportions that you chose"
    whole = [design.strata.labels[h] for h in np.flatnonzero(shares == counts)]
    where = f"in {'stratum' if len(whole) == 1 else 'strata'} {listing(whole)}"
    if isinstance(spec.strata, str):
        where = f"in the {'stratum' if len(whole) == 1 else 'strata'} for {spec.strata} {listing(whole)}"
    return (
        f"The {noun}s are split into {len(shares):,} groups, called strata{by}. The sample is shared out among them {rule}."
        + (f" Every unit is taken {where}." if whole and not design.clusters else "")
    )


def clusters_reached(design: Design, clusters: Partition) -> int:
    """About how many of these hold a unit of the sample, as if its units were drawn independently."""
    selection = design.selection
    pi = selection.in_population(selection.rough_pi if selection.n else np.zeros(selection.N))
    missed = np.exp(clusters.totals(np.log1p(-np.minimum(pi, 1 - 1e-12))))
    return round(float((1 - missed).sum()))


def how_estimated(estimator: Estimator) -> str:
    how = (
        "Each answer is multiplied by its weight, which is the number of units that it stands for."
    )
    if estimator.has_model:
        how = "The estimate also uses how the answers follow the units' sizes, which are known for all."
    elif estimator.by_target:
        how += " The weights come from the chances that the design aims at, and not the exact ones."
    return f"{how} This is called {estimator.mention}."
