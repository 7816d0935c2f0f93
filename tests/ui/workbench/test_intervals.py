"""The sentence and the pictures of Monte Carlo's intervals say what happened."""

import json

import numpy as np
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.simulation.misses import Misses, misses_of
from sampling_core.simulation.sides import Side
from sampling_ui.charts.intervals import ladder_of_both, shares_by_side
from sampling_ui.workbench.miss_sentence import sentence
from tests.helpers import first_size

TOWNS = sc.example("mu284")
BELL = stats.norm.ppf((np.arange(284) + 0.5) / 284)
HT = "horvitz-thompson"


def simulated(y, n=40, reps=4_000, key=HT, procedure="srs", size=TOWNS.size):
    return sc.simulate(sc.design(procedure, sc.Population(size, y), n), reps, 1, [key])


def said(*arguments, key=HT, **options):
    return sentence(misses_of(simulated(*arguments, key=key, **options), key))


def test_the_giants_are_blamed_only_because_the_misses_lack_them():
    result = simulated(TOWNS.y, reps=2_000)
    giants = np.argsort(-TOWNS.y)[:3]
    first = result.experiment.first
    missed = ~first.outcomes[0].covered(TOWNS.y.sum())
    assert not np.isin(first.batch.units[missed], giants).any()
    rescued = round(2_000 * result.summary().robust_coverage.item()) - (~missed).sum()
    assert sentence(misses_of(result, HT)) == (
        f"All of the usual interval's misses are too low, because a sample without the giants ({TOWNS.name(*giants)}) "
        f"tends to have both a low estimate and a small standard error; allowing for skewness rescues {rescued} of the {missed.sum()}."
    )


def test_a_mirrored_population_misses_on_the_other_side_and_has_no_giants():
    assert (
        "too high, because a sample without units 137, 16 and 114 tends to have both a high estimate"
        in said(TOWNS.y.max() - TOWNS.y)
    )


def test_mild_skewness_names_no_units():
    y = stats.expon.ppf(stats.norm.cdf(BELL))
    assert "too low, because a low estimate tends to come with a smaller standard error;" in said(y)


def test_a_bias_is_named():
    size = np.linspace(1, 3, 284)
    words = said(size**2, key="ratio", procedure="rao-sampford", size=size)
    assert "too high, because the estimator is biased upwards" in words


def test_a_unit_that_never_came_up_is_no_bias():
    result = sc.simulate(sc.design("brewer", first_size(TOWNS, 0.001), 40), 20_000, 1)
    row, misses = result.summary().iloc[0], misses_of(result, HT)
    assert row.bias < -0.25 * row.sd
    assert misses.side is Side.TOO_LOW
    assert "biased" not in sentence(misses)


def test_a_symmetric_population_misses_evenly_once_there_are_enough_samples():
    assert "split fairly evenly" in said(10 + BELL)
    assert "draw more samples" in said(10 + BELL, reps=200)


def test_without_misses_and_without_intervals():
    assert "has not missed the truth in 20 tries" in said(TOWNS.y, n=284, reps=20)
    assert said(TOWNS.y, n=1).startswith("No sample so far has given an interval")


@pytest.mark.parametrize(
    ("misses", "words"),
    [
        (Misses(1, 0, 0, 0, 0), "in 1 try,"),
        (Misses(5, 0, 0, 1, 0), "is too high, and allowing for skewness does not rescue it"),
        (Misses(5, 0, 1, 0, 1), "is too low, and allowing for skewness rescues it"),
        (
            Misses(50, 0, 2, 1, 0),
            "(2 too low and 1 too high), and allowing for skewness rescues none",
        ),
        (Misses(50, 7, 2, 1, 2), "(7 samples gave no interval)."),
    ],
)
def test_the_words_for_small_counts(misses, words):
    assert words in sentence(misses)


def test_the_ladder_marks_each_sample_by_its_limits():
    truth = TOWNS.y.sum()
    figure = json.loads(ladder_of_both(simulated(TOWNS.y), HT).to_json())
    marks = {trace["name"]: trace for trace in figure["data"] if trace["mode"] == "markers"}
    assert len({trace["marker"]["symbol"] for trace in marks.values()}) == 3
    for number, _, low, high, lower, higher, *_ in figure["layout"]["meta"]["table"][1:]:
        holding = int(low <= truth <= high) + (lower <= truth <= higher)
        assert number in marks[("Both miss", "Rescued", "Both hold")[holding]]["x"]
    assert sum(len(trace["x"]) for trace in marks.values()) == 50


@pytest.mark.parametrize(
    ("procedure", "n"), [("srs", 40), ("poisson", 1), ("srs", 1), ("srs", 284)]
)
@pytest.mark.parametrize("reps", [1, 300])
def test_the_bars_are_full_and_the_ladder_shows_the_truth(procedure, n, reps):
    result = simulated(TOWNS.y, n, reps, procedure=procedure)
    bars = shares_by_side(result, HT).data
    assert sum(bar["x"] for bar in bars) == pytest.approx([1, 1, 1])
    row = result.summary().iloc[0]
    assert bars[0]["x"] == pytest.approx([0.025, row.too_low, row.robust_too_low])
    assert bars[-1]["x"] == pytest.approx([0.025, row.too_high, row.robust_too_high])
    low, high = ladder_of_both(result, HT).layout["yaxis"]["range"]
    assert low < result.true_total < high
