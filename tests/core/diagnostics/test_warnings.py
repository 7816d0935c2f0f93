"""Every pairing keeps its promise or says why it will not."""

import re
from functools import cache

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.diagnostics.warnings import better_pairing, warnings_for
from sampling_core.laws.poisson.order_sampling import OrderLaw
from sampling_core.schemes.pairing import pairing
from tests.helpers import KEYS, assert_honest, design_of, design_or_none, first_size

TOWNS, made = sc.example("mu284"), cache(sc.generate_population)
FRAMES = {
    "mu284": (TOWNS, 40),
    "intercept": (made(120, intercept=1.5), 15),
    "tiny unit": (first_size(made(120, seed=2), 0.001), 15),
    "skewed": (made(150, skew=1.9, gamma=1.2, seed=3), 15),
    "pairs": (made(24, skew=1.2, intercept=0.5, seed=5), 2),
}
SOUND = ["brewer", "rao-sampford", "carroll-hartley", "pareto", "sequential-poisson"]


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_no_pairing_covers_under_80_percent_without_a_warning(procedure):
    designs = [design_or_none(procedure.key, *frame) for frame in FRAMES.values()]
    for design in filter(None, [*designs, design_of(procedure)]):
        assert_honest(design)


@pytest.mark.slow
@pytest.mark.parametrize(
    "key", ["systematic", "brewer", "poisson", "pareto", "srs", "multinomial", 25]
)
@pytest.mark.parametrize("population", [TOWNS, first_size(TOWNS, 0.01), TOWNS.using(y="S82")])
def test_nor_with_strata_or_stages(key, population):
    regions, clusters = TOWNS.columns["REG"], TOWNS.columns["CL"]
    assert_honest(sc.design(key, population, 32, strata=regions))
    assert_honest(sc.design(key, population, 32, strata=sc.size_strata(population, 4)))
    assert_honest(sc.two_stage(population, clusters, key, 12, "srs", 3))
    assert_honest(sc.two_stage(population, clusters, "rao-sampford", 12, key, 2))


@pytest.mark.parametrize("key", ["systematic", "pareto", "poisson", "junctional", "srs", "stevens"])
@pytest.mark.slow
def test_nor_on_a_frame_too_large_for_a_table_of_pairs(key):
    assert_honest(sc.design(key, made(4_000, shape="pareto", skew=1.5, gamma=1.2), 60))


def test_nor_on_a_frame_too_large_to_simulate():
    design = sc.design("pareto", made(40_000, skew=1.9, intercept=0.2, seed=3), 30)
    selection = design.selection
    pair = pairing(selection)
    totals, _, halves = pair.apply(selection.draw(400, np.random.default_rng(1))).outcomes(0.95)
    assert np.mean(abs(totals - selection.true_total) <= halves) < 0.85
    assert warnings_for(pair)


@pytest.mark.slow
@pytest.mark.parametrize("key", SOUND)
def test_sound_pairings_are_silent(key):
    frames = [(TOWNS, n) for n in (10, 40, 100)]
    frames += [(made(200, seed=seed), 20) for seed in range(1, 9)]
    frames += [(sc.example("book-9"), 3), (sc.example("bueno-study-1"), 100), (made(30_000), 200)]
    frames += [(sc.Population(TOWNS.size, 3 * TOWNS.size), 40)]
    for population, n in frames:
        design = sc.design(key, population, n)
        assert design.estimate(design.draw_many(1, 1)[0]).warnings == (), (population, n)


@pytest.mark.parametrize(
    ("procedures", "pair", "cause", "better"),
    [
        ([4, 11, 27, "multinomial"], "ratio", "ignores the weights", "weighted-ratio"),
        (
            [27, 38, 39],
            "nominal/ohlsson",
            "assumes a fixed sample size",
            "Horvitz-Thompson variance",
        ),
        ([5, 26], "nominal", "not this design's πk", "Horvitz-Thompson estimator"),
        ([25], "nominal", "not this design's πk", "Rao-Hartley-Cochran estimator"),
        ([45], "nominal", "not this design's πk", "ratio estimator"),
        ([34, 35], None, "high-entropy", "Rao-Sampford"),
        ([22, 36, 40], None, "often negative", "Rao-Sampford"),
        ([11], "horvitz-thompson/rao", "often negative", "Sen-Yates-Grundy"),
        ([4], "das", "often negative", "Raj"),
        ([45, 46, "q-sampling", "srs"], None, "most samples miss units 137", "Rao-Sampford"),
    ],
)
@pytest.mark.slow
def test_a_warning_names_its_cause_and_a_better_pairing(procedures, pair, cause, better):
    for procedure in procedures:
        design = sc.design(procedure, TOWNS, 40)
        for seed in range(3):
            warnings = design.estimate(design.draw(seed), pair).warnings
            assert any(
                cause in words and better in words.split("To mend that")[1] for words in warnings
            )


@pytest.mark.parametrize(("key", "pair"), [(4, "ratio"), (27, "nominal/ohlsson"), (5, "nominal")])
def test_the_better_pairing_is_better(key, pair):
    design = sc.design(key, TOWNS, 40)
    keys = [pair, better_pairing(pairing(design.selection, pair)).key]
    bad, good = sc.simulate(design, 2_000, 1, keys).summary().coverage
    assert bad < 0.65 < 0.85 < good


@pytest.mark.parametrize("key", [27, 38, 39])
@pytest.mark.parametrize("population", [TOWNS, made(3_500)])
def test_nominal_under_a_random_size_gets_a_valid_variance(key, population):
    assert (
        sc.simulate(sc.design(key, population, 40), 2_000, 1, ["nominal"]).figures("nominal")[
            "coverage"
        ]
        > 0.92
    )


def test_without_y_the_sizes_give_the_causes():
    def told(key, size, estimator=None):
        return " ".join(warnings_for(pairing(sc.design(key, size, 40).selection, estimator)))

    assert told("brewer", TOWNS.size) == ""
    assert "unit 1 a weight of about 180,000" in told("brewer", first_size(TOWNS, 0.001).size)
    assert re.match("If y grows with size, .* most samples miss", told("srs", TOWNS.size))
    assert "ignores the weights" in told("brewer", TOWNS.size, "ratio")
    assert "high-entropy" in told("jessen-2", TOWNS.size)


def test_a_tiny_unit_is_named_though_its_intervals_mostly_cover():
    design = sc.design("brewer", first_size(TOWNS, 0.001), 40)
    (warning,) = design.estimate(design.draw(1)).warnings
    assert re.search("A tiny size gives unit 1 .* floor", warning)


def test_a_sample_of_zeros_says_nothing():
    design = sc.design("brewer", sc.Population([1, 2, 3, 4, 5], [0, 0, 0, 0, 7]), 2)
    estimate = design.estimate([0, 1])
    assert estimate.interval() == (0, 0)
    assert "says nothing" in estimate.warnings[-1]
    design = sc.design("srs", sc.Population([1, 2, 3, 4, 5], [1, 1, 1, 1, 0]), 2)
    assert "is the same" in design.estimate([0, 1]).warnings[-1]
    assert sc.design("srs", sc.Population([1, 2], [0, 0]), 2).estimate([0, 1]).warnings == ()


@pytest.mark.parametrize("pair", [None, "nominal/hajek", "weighted-ratio/hajek"])
def test_warnings_on_a_large_frame_need_no_exact_probabilities(monkeypatch, pair):
    monkeypatch.setattr(OrderLaw, "inclusion", lambda law: pytest.fail("exact πk were asked for"))
    design = sc.design("pareto", first_size(made(20_000), 1e-5), 100)
    assert "tiny size" in design.estimate(design.draw_many(1, 1)[0], pair).warnings[0]


@pytest.mark.parametrize("huge", [1e308, -1.7e308, 1e160])
def test_values_that_would_overflow_are_refused(huge):
    with pytest.raises(sc.BadInput, match=r"y value of unit 2 .* Rescale"):
        sc.Population([1, 2, 3], [1, huge, huge])
    with pytest.raises(sc.BadInput, match=r"q of unit 1 .* too large"):
        sc.design("q-sampling", [1, 2, 3, 4], 2, q=[huge, huge, -huge, 1])


def test_a_weight_that_would_overflow_is_refused():
    design = sc.design("brewer", sc.Population([1e-90, 2, 3, 4], [1e140, 1, 1, 1]), 2)
    for work in (lambda: design.estimate([1, 2]), lambda: sc.simulate(design, 10, 1)):
        with pytest.raises(sc.BadInput, match="would overflow"):
            work()


@pytest.mark.parametrize("key", ["brewer", "srs", "poisson", "q-sampling", "yates-grundy"])
@pytest.mark.parametrize(("usual", "n"), [(TOWNS, 40), (sc.example("book-9"), 3)])
def test_the_largest_y_that_is_allowed_works(key, usual, n):
    population = sc.Population(usual.size, usual.y * 1e143)
    huge, plain = (sc.simulate(sc.design(key, p, n), 50, 1).summary() for p in (population, usual))
    assert huge.sd.iloc[0] == pytest.approx(1e143 * plain.sd.iloc[0])
    assert huge.warnings.iloc[0] == plain.warnings.iloc[0]


def test_poisson_samples_that_are_too_small_are_named_as_the_cause():
    design = sc.design("poisson", sc.example("book-9"), 3)
    (told,) = design.estimate(design.draw(1)).warnings
    too_small = sum(p for units, p in design.sample_space().items() if len(units) < 2)
    (percent,) = re.findall(r"about (\d+)% of the samples \(simulated\) are too small", told)
    assert int(percent) / 100 == pytest.approx(too_small, abs=0.02)
