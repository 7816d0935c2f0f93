"""What has been released keeps working. The stored files were written by that release: never edit them."""

import json
from functools import reduce
from pathlib import Path

import pytest

import sampling_core as sc
from sampling_core.practice.questions import questions
from sampling_ui.site_map import script
from tests.compatibility import seeded

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released.json").read_text(encoding="utf-8"))


def test_the_public_names_pages_and_columns_are_all_there():
    assert set(RELEASED["names"]) <= set(sc.__all__)
    assert all((HERE.parents[1] / script(page)).exists() for page in RELEASED["pages"])
    columns = list(sc.simulate(sc.design(8, sc.example("book-4"), 2), 5, 1).summary().columns)
    assert columns[: len(RELEASED["summary"])] == RELEASED["summary"]


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_an_old_call_still_means_the_same(name):
    old, new = RELEASED["signatures"][name], seeded.parameters(reduce(getattr, name.split("."), sc))
    positional = [p for p in old if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    assert all(p in new for p in old if p[2] is not None)
    assert all(p in old for p in new if p[2] is None and p[1] != "VAR_KEYWORD"), (
        "a new argument needs a default"
    )


def test_procedures_keep_their_keys_numbers_and_options():
    now = {p.key: p for p in sc.procedures()}
    for key, (number, name, family, options) in RELEASED["procedures"].items():
        assert (now[key].number, now[key].name, now[key].family) == (number, name, family)
        assert set(options) <= {option.key for option in now[key].options}


def test_a_design_is_a_design_however_it_was_made():
    made = sc.design("brewer", [1, 2, 3, 4], 2)
    direct = sc.Design(made.procedure, made.population, 2, {})
    assert isinstance(made, sc.Design)
    assert direct.draw(1).units.tolist() == made.draw(1).units.tolist()


@pytest.mark.parametrize("key", RELEASED["samples"])
@pytest.mark.slow
def test_a_seed_gives_the_same_sample_and_the_same_questions(key):
    assert seeded.samples(key) == RELEASED["samples"][key]
    for now, then in zip(seeded.questions(key, questions), RELEASED["questions"][key], strict=True):
        # Not stored: a landing question whose table showed the answer to another. That one moves.
        assert then.items() <= now.items()
        assert now.keys() - then.keys() <= {"landing"}


def test_a_seed_gives_the_same_population():
    assert seeded.populations() == RELEASED["populations"]


@pytest.mark.parametrize("name", ["adding_a_procedure.txt", "library_examples.txt"])
def test_the_released_examples_run_unchanged(name):
    exec((HERE / name).read_text(encoding="utf-8"), {})
