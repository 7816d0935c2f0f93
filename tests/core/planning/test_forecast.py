"""The precision that a plan promises is the one that the field gives."""

import math
from itertools import combinations, product

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.inference import estimate
from sampling_core.planning.forecast import Forecaster
from sampling_core.planning.strategies import Strategy
from sampling_core.planning.study_variables import variables_of

TOWNS = sc.example("mu284")


@pytest.fixture(autouse=True)
def _without_warnings(monkeypatch):
    """They take most of an estimate's time, and play no part here."""
    monkeypatch.setattr(estimate, "doubts", lambda rows, evidence: [])


def in_the_field(design, estimator, y, rate, *, chased=True, statistic="total", reps=400):
    """The root mean squared error of the real reweighted estimate, over the truth."""
    rng, found = np.random.default_rng(3), []
    for _ in range(reps):
        sample, silent = design.draw(rng, steps=False), rng.random(len(y)) > rate
        silent[design.selection.certain] &= not chased
        answers = np.where(silent, np.nan, y)[sample.units]
        found.append(
            design.estimate(
                sample, estimator, y=answers, missing="reweight", statistic=statistic
            ).value
        )
    truth = y.sum() if statistic == "total" else y.mean()
    return math.sqrt(np.mean((np.array(found) - truth) ** 2)) / truth


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.7, 0.5])
@pytest.mark.parametrize(
    ("example", "y", "cv"),
    [
        ("mu284", "RMT85", 0.02),
        ("mu284", "REV84", 0.04),
        ("mu284", "S82", 0.02),
        ("california-schools", "tested", 0.02),
        ("california-schools", "meals", 0.08),
        ("us-states", "area", 0.15),
        ("us-states", "income", 0.03),
        ("longleaf", None, 0.06),
    ],
)
def test_the_advised_size_holds_in_the_field(example, y, cv, rate):
    advice = sc.advise(sc.example(example), cv=cv, y=y, response_rate=rate)
    design, (promised,) = advice.design, advice.promise.forecast.cvs
    assert promised.value <= cv
    assert {promised.method, advice.promise.margin.method} == {"approximate"}
    assert "(exact)" not in " ".join(advice.reasons)
    real = in_the_field(design, advice.estimator, design.population.y, rate)
    assert real == pytest.approx(promised.value, rel=0.15)
    worse = advice.promise.if_take_all_units_fail
    assert (
        bool(worse)
        == bool(len(design.selection.certain))
        == ("assumed to answer" in " ".join(advice.reasons))
    )
    if worse:
        real = in_the_field(design, advice.estimator, design.population.y, rate, chased=False)
        assert real == pytest.approx(worse.cvs[0].value, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("y", "strategy", "n"),
    [
        # Three units a stratum, so that strata often have to share their answers.
        ("RMT85", Strategy.named("srs", size_strata=8, size_power=0.5, allocation="neyman"), 24),
        ("RMT85", Strategy.named("poisson"), 40),
        ("S82", Strategy.named("systematic"), 40),
        ("S82", Strategy.named("rao-sampford", clusters="CL", per_cluster=3), 12),
    ],
)
def test_so_does_the_forecast_for_any_design(y, strategy, n):
    towns = TOWNS.using(y=y)
    applied = strategy.on(towns, n)
    (promised,) = Forecaster(towns, variables_of(towns, None), 0.6).at(applied).cvs
    real = in_the_field(applied.design, applied.estimator.key, towns.y, 0.6, reps=800)
    assert real == pytest.approx(promised.value, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("key", ["srs", "rao-sampford"])
def test_and_for_a_proportion(key):
    schools = sc.example("california-schools")
    high = (schools.columns.api00 > 700).to_numpy() * 1.0
    frame = sc.Population(schools.size, columns={"High": high})
    n = sc.sample_size(key, frame, margin=0.07, proportion="High", response_rate=0.7)
    real = in_the_field(sc.design(key, frame, n), None, high, 0.7, statistic="proportion")
    assert real == pytest.approx(n.cv, rel=0.15)
    assert 1.96 * real * high.mean() == pytest.approx(0.07, rel=0.15)


def test_missing_answers_under_simple_random_sampling_by_enumeration():
    y, n, rate = np.array([3.0, 1, 4, 1, 5, 9, 2, 6]), 5, 0.7
    chances, errors = [], []
    for sample, answered in product(combinations(y, n), product([False, True], repeat=n)):
        if (count := sum(answered)) > 1:
            chances.append(rate**count * (1 - rate) ** (n - count))
            errors.append(8 * np.array(sample)[list(answered)].mean() - y.sum())
    frame = sc.Population(np.ones(8), y)
    forecast = Forecaster(frame, variables_of(frame, None), rate).at(
        Strategy.named("srs").on(frame, n)
    )
    assert forecast.errors[0].value == pytest.approx(
        np.average(np.square(errors), weights=chances), rel=0.005
    )
