"""What has been released keeps working. The stored files were written by that release: never edit them."""

import json
from functools import reduce
from pathlib import Path

import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.practice.questions import first_choices
from sampling_ui.site_map import script
from tests.compatibility import seeded
from tests.compatibility.composed import DESIGNS

HERE = Path(__file__).parent
RELEASES = {
    commit: json.loads((HERE / commit / "released.json").read_text(encoding="utf-8"))
    for commit in ("96fa001", "52710ee")
}
FIRST, SECOND = RELEASES.values()


@pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)
def test_the_public_names_pages_and_columns_are_all_there(released):
    assert set(released["names"]) <= set(sc.__all__)
    assert all((HERE.parents[1] / script(page)).exists() for page in released["pages"])
    columns = list(sc.simulate(sc.design(8, sc.example("book-4"), 2), 5, 1).summary().columns)
    assert columns[: len(released["summary"])] == released["summary"]


def test_results_keep_their_documented_members():
    design = sc.design("brewer", sc.example("book-9"), 3)
    advice = sc.advise(design.population, 3, y=[])
    results = {
        "Design": design,
        "Sample": design.draw(1),
        "Estimate": design.estimate(design.draw(1)),
        "Advice": advice,
        "SampleSize": sc.sample_size("brewer", design.population, 0.2),
        "ModelMap": advice.map,
    }
    for kind, members in SECOND["members"].items():
        assert [name for name in members if not hasattr(results[kind], name)] == [], kind


@pytest.mark.parametrize(
    ("commit", "name"), [(c, name) for c, one in RELEASES.items() for name in one["signatures"]]
)
def test_an_old_call_still_means_the_same(commit, name):
    old = RELEASES[commit]["signatures"][name]
    new = seeded.parameters(reduce(getattr, name.split("."), sc))
    positional = [p for p in old if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    assert all(p in new for p in old if p[2] is not None)
    assert all(p in old for p in new if p[2] is None and p[1] != "VAR_KEYWORD"), (
        "a new argument needs a default"
    )


@pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)
def test_procedures_keep_their_keys_numbers_and_options(released):
    now = {p.key: p for p in sc.procedures()}
    for key, (number, name, family, options) in released["procedures"].items():
        assert (now[key].number, now[key].name, now[key].family) == (number, name, family)
        assert set(options) <= {option.key for option in now[key].options}


def test_a_design_is_a_design_however_it_was_made():
    made = sc.design("brewer", [1, 2, 3, 4], 2)
    direct = sc.Design(made.procedure, made.population, 2, {})
    assert isinstance(made, sc.Design)
    assert direct.draw(1).units.tolist() == made.draw(1).units.tolist()


@pytest.mark.parametrize(
    ("commit", "key"), [(c, key) for c, one in RELEASES.items() for key in one["samples"]]
)
@pytest.mark.slow
def test_a_seed_gives_the_same_sample_and_the_same_questions(commit, key):
    released = RELEASES[commit]
    assert seeded.samples(key) == released["samples"][key]
    # `test_leaks.py` shows that a seed's first choices are asked, unless they give an answer away.
    for now, then in zip(
        seeded.questions(key, first_choices), released["questions"][key], strict=True
    ):
        # Not stored: a landing question whose table showed the answer to another.
        assert then.items() <= now.items()
        assert now.keys() - then.keys() <= {"landing"}


def test_a_seed_gives_the_same_population():
    assert seeded.populations() == FIRST["populations"]


@pytest.mark.parametrize("name", SECOND["designs"])
def test_a_seed_gives_the_same_sample_and_a_survey_file_opens_whole(name):
    then, made = SECOND["designs"][name], DESIGNS[name]()
    loaded, sample = sc.load(HERE / "52710ee" / f"{name}.zip")
    for design in (made, loaded):
        drawn = [seeded.digest(design.draw(seed).units.tolist()) for seed in seeded.SEEDS]
        assert drawn == then["samples"]
        assert (design.allocation and list(design.allocation.values())) == then["allocation"]
    assert sample.units.tolist() == then["saved"]
    pd.testing.assert_frame_equal(
        loaded.population.columns, made.population.columns, check_dtype=False
    )
    now = seeded.figures(loaded, sample)
    assert (now["estimator"], now["columns"]) == (then["estimator"], then["columns"])
    assert now["numbers"] == pytest.approx(then["numbers"], rel=1e-9)


# A result that a release got wrong: no figure that allows for missing answers is exact.
CORRECTED = {'(40, 30, "exact")': '(40, 30, "approximate")'}


@pytest.mark.parametrize(
    "path", sorted(HERE.glob("*/*.txt")), ids=lambda path: f"{path.parent.name} {path.stem}"
)
@pytest.mark.slow
def test_the_released_examples_run_unchanged(path):
    code = path.read_text(encoding="utf-8")
    for wrong, right in CORRECTED.items():
        code = code.replace(wrong, right)
    exec(code, {})
