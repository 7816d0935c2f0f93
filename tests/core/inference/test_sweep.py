"""Over the real examples, with y from the field: estimates are unbiased and intervals cover, or a warning says so."""

from typing import NamedTuple

import numpy as np
import pytest

import sampling_core as sc


class Example(NamedTuple):
    key: str
    n: int
    amounts: tuple[str, ...]
    yes_if_above: tuple[str, float]
    domain: dict
    strata: str | None = None


EXAMPLES = (
    Example("mu284", 40, ("RMT85", "S82"), ("SS82", 25), {"REG": [2, 3, 4]}, "REG"),
    Example("california-schools", 40, ("tested", "meals"), ("api00", 500), {"type": "E"}, "type"),
    Example("us-states", 10, ("area", "income"), ("graduates", 55), {"region": ["South", "West"]}),
    Example("longleaf", 40, ("east",), ("north", 150), {"half": True}),
)


def population_of(example):
    population = sc.example(example.key)
    table = dict(population.table)
    if "east" in table:
        table["half"] = np.asarray(table["east"]) > 100
    return sc.Population(population.size, columns=table)


def sizes_alone(population, example):
    """No column is left that could stand in for y."""
    kept = filter(None, [*example.domain, example.strata])
    return sc.Population(population.size, columns={name: population.table[name] for name in kept})


class Verdict(NamedTuple):
    bias: float
    """In standard errors."""
    coverage: float
    warned: float


def verdict(design, y, truth, response, reps, estimator=None, **request):
    """Neither that answers were reweighted, nor a doubt about the t interval alone, counts as a warning here."""
    rng, values, covered, warned = np.random.default_rng(22), [], [], []
    for _ in range(reps):
        sample = design.draw(rng, steps=False)
        answers = np.where(rng.random(len(y)) < response, y, np.nan)[sample.units]
        try:
            found = design.estimate(sample, estimator, y=answers, missing="reweight", **request)
        except sc.BadInput:  # nobody in the domain answered, so nothing is claimed
            continue
        low, high = found.interval(method="robust")
        values.append(found.value)
        covered += [] if np.isnan(low) else [low <= truth <= high]
        routine = (found.assumption or "-", "The usual t interval")
        warned.append(any(not words.startswith(routine) for words in found.warnings))
    return Verdict((np.mean(values) - truth) / np.std(values), np.mean(covered), np.mean(warned))


def verdicts(example, design, response, reps, estimator=None):
    population = population_of(example)
    column, limit = example.yes_if_above
    yes = 1.0 * (np.asarray(population.table[column]) > limit)
    for domain in (None, example.domain):
        rows = population.rows_where(domain or {})
        for name in example.amounts:
            y = np.asarray(population.table[name], dtype=float)
            found = verdict(design, y, y[rows].sum(), response, reps, estimator, domain=domain)
            yield ("total", name, domain), found
        request = {"statistic": "proportion", "domain": domain}
        found = verdict(design, yes, yes[rows].mean(), response, reps, **request)
        yield ("proportion", column, domain), found


def is_sound(statistic, found):
    warned = found.warned > 0.5
    covers = (
        found.coverage >= 0.92 if statistic == "proportion" else found.coverage >= 0.88 or warned
    )
    return covers and (abs(found.bias) <= 0.2 or warned)


@pytest.mark.parametrize("response", [1, 0.75])
@pytest.mark.parametrize("procedure", ["srs", "rao-sampford"])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
@pytest.mark.slow
def test_the_sweep(example, procedure, response):
    frame = sizes_alone(population_of(example), example)
    strata = example.strata if procedure == "srs" else None
    design = sc.design(procedure, frame, example.n, strata=strata)
    found = verdicts(example, design, response, 300)
    assert [(case, one) for case, one in found if not is_sound(case[0], one)] == []
