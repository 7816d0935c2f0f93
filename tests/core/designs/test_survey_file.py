"""Survey files. Those in `inputs` stay for good, and are never written again."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core import limits
from tests.helpers import KEYS, design_of

TOWNS = sc.example("mu284")


def saved(design, sample, **options):
    sc.save(stream := io.BytesIO(), design, sample, **options)
    return stream.getvalue()


def assert_comes_back(design):
    sample = design.draw(4)
    again, same = sc.load(saved(design, sample))
    assert (again.allocation, same.units.tolist()) == (design.allocation, sample.units.tolist())
    np.testing.assert_array_equal(again.target, design.target)
    np.testing.assert_array_equal(again.draw(9).units, design.draw(9).units)
    pd.testing.assert_frame_equal(again.table(same), design.table(sample), check_dtype=False)
    before, after = design.estimate(sample, rng=1), again.estimate(same, rng=1)
    np.testing.assert_array_equal([after.total, after.variance], [before.total, before.variance])


@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_every_procedure(procedure):
    assert_comes_back(design_of(procedure))


@pytest.mark.parametrize(
    "design",
    [
        sc.design("systematic", TOWNS, 40, strata="REG", sort_by=["CL", "S82"], certain_from=100),
        sc.design(
            "srs", TOWNS, 40, strata=sc.size_strata(TOWNS, 4, certain_from=200), allocation="neyman"
        ),
        sc.design("q-sampling", sc.example("book-4"), 2, q=np.array([0.1, 0.2, 0.3, 0.4])),
        sc.design("rao-hartley-cochran", TOWNS, 24, strata=[f"={k % 3}" for k in range(284)]),
        sc.two_stage(
            TOWNS,
            "CL",
            "chromy",
            70,
            25,
            2,
            minimum_replacement=True,
            cluster_size="S82",
            sort_by="P85",
        ),
        sc.two_stage(TOWNS, "CL", "brewer", 10, "poisson", 2, strata=TOWNS.columns["CL"] // 20),
    ],
)
@pytest.mark.slow
def test_strata_stages_and_options(design):
    assert_comes_back(design)


def test_the_frame_loses_nothing_and_holds_no_formula():
    texts = ["=1+1", "'quoted", 'a,"b"\nc', "", "007", " +x", "NA", "😀"]
    table = pd.DataFrame(
        {
            "=name": texts,
            "size": [0.1, 1 / 3, 1e-90, 4, 5, 6, 7, 1e90],
            "gaps": [None, *texts[1:]],
            "wide": [2**62 + k for k in range(8)],
            "some": pd.array([None, *range(7)], dtype="Int64"),
            "blank": np.nan,
            "flag": [True, False] * 4,
            "day": pd.date_range("2024-01-01", periods=8, unit="us"),
        }
    )
    design = sc.design("srs", sc.Population("size", labels="=name", columns=table), 8)
    again = sc.load(data := saved(design, design.draw(1)))[0].population
    pd.testing.assert_frame_equal(again.columns, table)
    assert (again.labels, again.roles, again.y) == (tuple(texts), design.population.roles, None)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert {Path(name).suffix for name in archive.namelist()} == {".json", ".csv"}
        assert not [
            name
            for name in archive.namelist()
            if name.endswith("csv") and b'"=' in archive.read(name)
        ]


def test_the_file_of_version_1_opens():
    design, sample = sc.load(Path(__file__).parent / "inputs/survey-version-1.zip")
    assert design.allocation == {"North": 2, "South": 2}
    assert design.population.columns["Village"].tolist()[:2] == ["Ash", "Ash"]
    table = design.table(sample)
    assert table["Farm"].tolist() == [f"Farm {k}" for k in (5, 6, 9, 7, 11, 10, 18, 17)]
    np.testing.assert_allclose(
        table.pi,
        2
        / 3
        * 2
        * table["Area"]
        / table["Village"].map(design.population.columns.groupby("Village")["Area"].sum()),
    )
    found = design.estimate(sample, y=table["Area"] * 3)
    assert (found.estimator, found.total) == ("weighted-ratio", pytest.approx(3 * 171))


def test_the_file_of_version_2_opens():
    design, sample = sc.load(Path(__file__).parent / "inputs/survey-version-2.zip")
    clusters = design.cluster_list(sample)
    assert " ".join(clusters.Village) == "Birch Birch Cedar Elm Fern Hazel Ivy Ivy Birch Hazel"
    assert clusters.reserve.tolist() == ["no"] * 8 + ["yes"] * 2
    assert (design.sample_code(sample), set(clusters.interviews)) == ("CW72WW", {5})
    answers = {"cluster_number": np.repeat(range(1, 9), 5), "y": [1, 0, 0, 0, 0] * 8}
    assert design.estimate(sample, y="y", collected=answers).total == pytest.approx(1_000 / 5)


def test_only_a_cluster_survey_needs_version_2():
    with zipfile.ZipFile(io.BytesIO(GOOD)) as archive:
        assert json.loads(archive.read("survey.json"))["version"] == 1


DESIGN = sc.design("brewer", TOWNS, 40, strata="REG")
GOOD = saved(DESIGN, DESIGN.draw_many(1, 1)[0])


def edited(name, change):
    with (
        zipfile.ZipFile(io.BytesIO(GOOD)) as old,
        zipfile.ZipFile(stream := io.BytesIO(), "w", 8) as new,
    ):
        for member in old.namelist():
            if (
                data := change(old.read(member)) if member == name else old.read(member)
            ) is not None:
                new.writestr(member, data)
    return stream.getvalue()


def about(**changes):
    return edited("survey.json", lambda data: json.dumps(json.loads(data) | changes))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "damaged"),
        (b"Name,Size\nA,1\n", "no survey file"),
        (GOOD[:-30], "damaged"),
        (about(version=3), "newer release"),
        (about(version="1"), "damaged"),
        (about(design={}), "damaged"),
        (about(estimator="best"), "no estimator"),
        (edited("survey.json", lambda data: None), "no survey file"),
        (edited("survey.json", lambda data: b"[" * 100_000), "damaged"),
        (edited("units.csv", lambda data: None), "damaged"),
        (edited("units.csv", lambda data: data.replace(b'"1",27,', b'"1",28,')), "do not agree"),
        (
            edited("frame.csv", lambda data: data[: data.rindex(b"\n", 0, -1) + 1]),
            "284 sizes but 283",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_file_is_refused(data, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.load(data)


def test_a_changed_byte_never_gives_another_survey():
    rng, units = np.random.default_rng(1), sc.load(GOOD)[1].units
    refused = 0
    for place in rng.integers(len(GOOD), size=150):
        try:
            design, sample = sc.load(GOOD[:place] + bytes([GOOD[place] ^ 0x10]) + GOOD[place + 1 :])
        except sc.SamplingError:
            refused += 1
        else:
            assert design.estimate(sample).total == DESIGN.estimate(units).total
    assert refused > 130


@pytest.mark.parametrize(
    "limit", ["SURVEY_BYTES", "SURVEY_UNPACKED_BYTES", "SURVEY_JSON_BYTES", "SURVEY_CELLS"]
)
def test_what_is_too_large_to_load_is_not_saved_either(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1_000)
    for work in (lambda: sc.load(GOOD), lambda: saved(DESIGN, DESIGN.draw(1))):
        with pytest.raises(sc.TooLarge):
            work()


def test_a_sample_from_another_design_is_not_saved(tmp_path):
    with pytest.raises(sc.BadInput, match="cannot come from"):
        sc.save(tmp_path / "survey.zip", DESIGN, [1, 2, 3])
    assert not list(tmp_path.iterdir())


def test_a_column_of_mixed_types_is_saved_as_text():
    frame = sc.Population([1, 2, 3], columns={"mixed": pd.Series([1, "a", None], dtype=object)})
    design = sc.design("srs", frame, 2)
    sc.save(file := io.BytesIO(), design, design.draw(1))
    assert sc.load(file.getvalue())[0].population.columns["mixed"].tolist()[:2] == ["1", "a"]
