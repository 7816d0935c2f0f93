"""The planning page."""

import contextlib
import io
import json
import re
from urllib.parse import parse_qsl

import numpy as np
import openpyxl
import pytest

import sampling_core as sc
from sampling_core.planning.strategies import NAMES
from sampling_ui import text
from sampling_ui.layout.workbooks import xlsx_bytes
from sampling_ui.planner.state import Compare, Survey
from sampling_ui.planner.survey.r_lines import r_lines
from sampling_ui.visit.files import OpenFile
from tests.core.inference.test_from_table import FILE
from tests.ui.driving import choose, click, link, open_page, shown_code, sound, state, words


@pytest.mark.slow
def test_the_brief_stays_in_the_link_from_step_to_step():
    asked = {"ys": "3,6", "repeated": "1", "goal": "cv", "cv": "4.0", "response": "80"}
    app = open_page("plan", pop="mu284", **asked)
    for label in ("See the options →", "Size the sample →", "Draw the sample →"):
        assert link(click(app, label)).items() >= asked.items()
    found = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(shown_code(app), found)
    asked = {"cv": 0.04, "y": ["RMT85", "S82"], "needs": ["repeated"], "response_rate": 0.8}
    advice = sc.advise(sc.example("mu284"), **asked)
    assert len(found["sample"]) == advice.design.n == advice.sample_size(0.04, response_rate=0.8)


@pytest.mark.slow
def test_another_strategy_can_be_chosen():
    app = open_page("plan", pop="mu284", view="draw", strategy="pareto")
    assert "by Pareto sampling" in words(app)


@pytest.mark.slow
def test_compares_advice_finds_strata_and_its_link_opens_that_design():
    app = open_page("compare", pop="mu284", y="S82", view="advice")
    assert "strata by size" in app.subheader[-1].value
    (target,) = (one.proto for one in app.get("page_link") if "See a sample" in one.proto.label)
    found = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(shown_code(open_page(target.page, **dict(parse_qsl(target.query_string)))), found)
    assert (
        found["design"].target.tolist()
        == sc.advise(sc.example("mu284"), 40, y="S82").design.target.tolist()
    )


@pytest.mark.slow
def test_a_table_with_its_own_weights_needs_no_survey_file():
    app = open_page("plan", view="estimate")
    state(app).returned["answers"] = OpenFile(
        "collected.csv",
        FILE.read_bytes(),
        "1",
        roles={"strata": [0], "cluster": [1], "by": "Region"},
    )
    assert "3785" in words(sound(app.run()))
    state(app).returned["answers"].roles["statistic total mean proportion"] = "mean"
    assert "12.0159" in words(sound(app.run()))


def test_a_damaged_survey_file_is_explained():
    app = open_page("plan", view="estimate")
    state(app).returned["survey"] = OpenFile("survey.zip", b"PK", "1")
    assert "damaged" in words(sound(app.run()))


def test_text_stays_text_in_the_workbook_and_in_r():
    cells = ["=1+1", "007", "http://example.org", 2**60, 1.5, None]
    (row,) = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([cells]))).active.rows
    assert [(cell.value, cell.data_type) for cell in row] == [
        *((str(cell), "s") for cell in cells[:4]),
        (1.5, "n"),
    ]
    lines = r_lines(sc.design("srs", [1, 2, 3], 2), "regression", 'a"]]); quit("')
    assert 'quit("' not in lines


@pytest.mark.slow
def test_named_columns_bring_the_cube_into_the_plan_and_its_sample():
    app = open_page("plan", pop="mu284", n=40, balance="ME84", view="draw")
    assert "Cube method on ME84" in words(app)
    assert "balance=['ME84']" in shown_code(app)


@pytest.mark.slow
def test_compare_and_the_library_need_the_same_n():
    app = open_page("compare", pop="mu284", view="precision")
    shown = dict(
        re.findall(
            r"<tr><td>([^<]*)</td><td>(?:≈ )?(\d+)</td>", words(choose(app, Compare.percent, 1.0))
        )
    )
    (chart,) = app.get("bidi_component")
    traces = json.loads(json.loads(chart.proto.json)["figure"])["data"]
    comb = next(trace for trace in traces if trace.get("name") == "Ordered systematic")
    assert comb["y"][comb["x"].index(int(shown["Ordered systematic"]))] <= 0.01
    asked = {"view": "size", "goal": "cv", "cv": "1", "strategy": "systematic"}
    planned = words(open_page("plan", pop="mu284", **asked))
    assert f"Units to draw</span><b>{shown['Ordered systematic']}<" in planned
    for key in ("systematic", "rao-sampford", "poisson", "srs:ratio"):
        assert int(shown[NAMES[key]]) == sc.sample_size(key, sc.example("mu284"), 0.01)


@pytest.mark.slow
def test_a_proportion_is_the_same_with_and_without_the_survey_file(tmp_path, monkeypatch):
    design = sc.design("rao-sampford", sc.example("mu284"), 40)
    sample = design.draw(1)
    table = design.table(sample, estimator="horvitz-thompson").assign(
        large=lambda rows: 1 * (rows["S82"] > 45)
    )
    sc.save(survey := io.BytesIO(), design, sample)
    share = np.average(table["large"], weights=table["weight"])
    app = open_page("plan", view="estimate")
    monkeypatch.chdir(tmp_path)
    for role, name, data in (
        ("answers", "answers.csv", table.to_csv(index=False).encode()),
        ("survey", "survey.zip", survey.getvalue()),
    ):
        (tmp_path / name).write_bytes(data)
        state(app).returned[role] = OpenFile(name, data, role)
        assert f"Estimated proportion</span><b>{text.percent(share)}<" in words(sound(app.run()))
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(shown_code(app), {})
        assert float(printed.getvalue().split()[0]) == pytest.approx(share)


@pytest.mark.slow
def test_a_chosen_strategy_outlives_a_change_of_the_goal():
    app = open_page("plan", pop="mu284", view="size", goal="cv", strategy="rao-sampford")
    needed = sc.sample_size("rao-sampford", sc.example("mu284"), 0.05)
    assert f"Units to draw</span><b>{needed}<" in words(choose(app, Survey.percent, 5.0))
    assert app.subheader[0].value.endswith("Rao\\-Sampford")
    assert link(app)["strategy"] == "rao-sampford"


@pytest.mark.slow
def test_a_chosen_strategy_that_the_needs_rule_out_is_not_replaced_in_silence():
    app = open_page("plan", pop="mu284", view="options", strategy="poisson", **{"fixed-size": "1"})
    assert "It does not meet your special needs" in words(app)
    assert "by Poisson sampling" in words(
        click(click(app, "Size the sample →"), "Draw the sample →")
    )
    app = open_page("plan", pop="mu284", view="draw", strategy="srs in strata by Nothing")
    assert "The design that you chose is not on offer" in words(app)
