"""Strata and stages are drawn whole, and the newer designs show what their random number chose between."""

import json
import re
from collections import Counter

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.stepping.steps import Duel, Elimination, Flight
from sampling_ui.charts import colours
from sampling_ui.charts.deck import Cards, picture_of
from tests.helpers import KEYS
from tests.ui.lessons.reading import on_card

TOWNS = sc.example("mu284")
NINE = sc.example("book-9")


def cards_of(design, seed=1):
    steps = design.draw(seed).steps
    return zip(steps, map(Cards(0, design, steps).card, range(len(steps))), strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_a_first_stage_never_calls_its_clusters_units(key):
    for sizes, n in (
        (NINE.size, 2),
        ([1, 2, 3, 4], 2),
        ([3, 4, 4, 5, 5, 6, 30], 3),
        ([5] * 4 + [6] * 2, 2),
    ):
        units = sc.Population(np.repeat(sizes, 2))
        try:
            design = sc.two_stage(units, np.repeat(range(len(sizes)), 2), key, n, "srs", 1)
        except sc.NotApplicable:
            continue
        for step, card in cards_of(design):
            if step.stage and step.stage.population is not design.population:
                said = on_card(card | {"band": ""}) + step.rule
                assert not re.findall(r".{0,30}\bunits?\b.{0,30}", said, re.IGNORECASE)


def test_a_label_that_holds_the_word_unit_stays_as_it_is():
    names = np.repeat(["Unit 7", "care unit", "<b>unit</b>", "North"], 2)
    design = sc.two_stage(np.arange(1, 9), names, "brewer", 3, "srs", 1)
    for seed in range(4):
        for step, card in cards_of(design, seed):
            assert not re.search("Cluster 7|care cluster|<b>cluster", step.sentence)
            assert "<b>unit" not in card["band"] + card["side"] + card["sentence"]


def test_what_is_not_left_to_chance_gets_no_step():
    clusters = np.repeat(range(6), [1, 2, 3, 5, 6, 7])
    staged = sc.two_stage(np.ones(24), clusters, "srs", 5, "srs", 3)
    layered = sc.design(
        "brewer",
        np.arange(1, 25),
        13,
        strata=clusters,
        allocation=dict(enumerate([1, 2, 3, 2, 2, 3])),
    )
    for design in (staged, layered):
        for seed in range(5):
            sample = design.draw(seed)
            own = [step for step in sample.steps if step.among]
            assert {step.among.current for step in own} <= {None, 3, 4, 5}
            assert "taken at once" in own[0].sentence
            assert Counter(unit for step in own for unit in step.added) == Counter(
                sample.units.tolist()
            )


def test_every_stratum_is_in_the_band_with_the_current_one_lit():
    design = sc.design("brewer", TOWNS, 40, strata="REG")
    for step, card in cards_of(design):
        assert re.findall(r"<b>Stratum (\d)", card["band"]) == list("12345678")
        lit = re.findall(r"aria-current=step><b>([^<]*)", card["band"])
        assert lit == re.findall(r"^(Stratum \d)\.", step.sentence)
    drawn = re.findall(r"<span>(\d+) drawn", card["band"])
    assert list(map(int, drawn)) == list(design.allocation.values())


def pictures(key, kind, population=NINE, n=3):
    design = sc.design(key, population, n)
    steps = design.draw(1).steps
    for place, step in enumerate(steps):
        if isinstance(step, kind):
            yield step, json.loads(picture_of(design, steps, place).to_json())


def test_tilles_risk_is_shaded_and_amber_waits_for_the_sample():
    for step, figure in pictures("tille", Elimination):
        (shade,) = (trace for trace in figure["data"] if "risk" in trace["name"])
        assert np.array(shade["y"]) / step.before == pytest.approx(step.probabilities)
        assert (colours.SELECTED in json.dumps(figure)) == bool(step.added)


def test_the_unit_that_tille_throws_out_keeps_its_name_on_a_narrow_screen():
    found = list(pictures("tille", Elimination))
    assert len(found) == 6
    for _, figure in found:
        (out,) = (trace for trace in figure["data"] if trace["name"] == "Thrown out")
        assert [figure["layout"]["meta"]["level_x"]["keep"]] == out["x"]


@pytest.mark.parametrize(
    ("key", "kind"), [("pivotal", Duel), ("local-pivotal", Duel), ("cube", Flight)]
)
def test_the_random_number_lands_on_the_way_that_was_taken(key, kind):
    for step, figure in pictures(key, kind):
        (strip,) = (t for t in figure["data"] if t.get("xaxis") == "x3" and t["type"] == "bar")
        assert strip["x"] == pytest.approx([step.chance, 1 - step.chance])
        assert (
            strip["base"][step.way] <= step.number < strip["base"][step.way] + strip["x"][step.way]
        )


def test_the_cube_says_whose_chance_going_forward_raises():
    design = sc.design("cube", TOWNS, 40, balance=("S82", "ME84"))
    for step in (step for step in design.draw(1).steps if isinstance(step, Flight)):
        rises = step.units[step.moved][step.ends[0] > step.values[step.moved]]
        said = re.search(r"raises units? (.*?)(, and lowers|; going)", step.sentence)
        assert sorted(re.findall(r"\d+", said[1] if said else "")) == sorted(TOWNS.labels_of(rises))


@pytest.mark.parametrize("population", [NINE, sc.Population([5, 7, 8])])
def test_the_cube_marks_both_ways(population):
    for _, figure in pictures("cube", Flight, population, 2):
        assert {"Forward", "Back"} <= {
            re.split("[: ]", trace["name"])[0] for trace in figure["data"]
        }
