"""The lines for R, against what R gave when `pin_r_lines.py` ran them."""

import html
import json
import math
import re
from unittest import mock

import pytest

import sampling_core as sc
from sampling_core.diagnostics.survey_package import survey_variances
from sampling_core.schemes.pairing import pairing
from sampling_ui.layout import widgets
from sampling_ui.planner.survey.r_lines import r_lines
from tests.ui.driving import ROOT, open_page, sound, state
from tests.ui.planner.pin_r_lines import CLASHING, PINNED, TOWNS, digest, kinds

IN_R = json.loads(PINNED.read_text(encoding="utf-8"))
STATED = r"between ([\d.]+) and ([\d.]+) times"
APPROXIMATE = {
    "Rao-Sampford",
    "systematic",
    "Rao-Hartley-Cochran, ratio",
    "q-sampling",
    "cube",
    "local pivotal",
    "two stages, Rao-Sampford",
    "two stages, Rao-Sampford, stratified",
    "two stages, with replacement",
}


def test_every_kind_was_run():
    assert list(IN_R["kinds"]) == list(kinds())


@pytest.mark.parametrize("name", IN_R["kinds"])
def test_r_gives_our_total_and_our_error_within_what_the_lines_state(name):
    kind, in_r = kinds()[name], IN_R["kinds"][name]
    lines, ours = kind.lines(), kind.estimate()
    assert digest(lines) == in_r["lines"], "Run python -m tests.ui.planner.pin_r_lines"
    assert ours.total == pytest.approx(in_r["total"], rel=1e-9)
    stated = re.search(STATED, lines)
    assert bool(stated) == (name in APPROXIMATE)
    if in_r["SE"] is None:
        assert math.isnan(ours.variance)
    elif stated:
        assert float(stated[1]) <= in_r["SE"] / math.sqrt(ours.variance) <= float(stated[2])
    else:
        assert math.sqrt(ours.variance) == pytest.approx(in_r["SE"], rel=1e-8)


@pytest.mark.parametrize("name", sorted(APPROXIMATE))
def test_the_stated_difference_rests_on_the_formula_that_r_uses(name):
    kind = kinds()[name]
    selection = kind.design.selection
    (variance,) = survey_variances(
        pairing(selection, kind.estimator), selection.batch_of(kind.sample)
    )
    assert math.sqrt(variance) == pytest.approx(IN_R["kinds"][name]["SE"], rel=1e-8)


@pytest.mark.parametrize(
    ("fault", "told"),
    [
        ("no answers", "needs a column named y"),
        ("words", "with a number or a blank in each row"),
        ("a row is gone", "needs all its 40 rows"),
        ("one answer", "too few answers"),
    ],
)
def test_r_stops_at_a_faulty_file(fault, told):
    assert told in IN_R["stops"][fault]


@pytest.mark.parametrize("population", [TOWNS.using(y=None), TOWNS.using(y="P75")])
def test_a_made_up_y_shows_the_difference_where_the_frames_cannot(population):
    lines = r_lines(sc.design("systematic", population, 40), "horvitz-thompson")
    assert "In 200 trial samples of a made-up y" in lines


def test_the_lines_need_no_sample_and_follow_a_renamed_size():
    design = sc.design("srs", CLASHING, 40)
    header = design.table(design.draw(1))
    assert header["weight (frame) (2)"].tolist() == CLASHING.size[header.index].tolist()
    for size in ("weight", None):
        lines = r_lines(design, "ratio", size)
        assert lines == r_lines(design, "ratio", sample=design.draw(1))
        assert 'd$size <- sample[["weight (frame) (2)"]]' in lines


@pytest.mark.parametrize("name", sorted(APPROXIMATE))
def test_the_docs_state_the_same_difference(name):
    low, high = re.search(STATED, kinds()[name].lines()).groups()
    page = (ROOT / "docs/r.md").read_text(encoding="utf-8")
    assert re.search(rf"^\| {name} \|.* {low} to {high} \|", page, re.MULTILINE)


@pytest.mark.slow
def test_the_report_holds_the_lines_for_the_file_beside_it():
    app = open_page("plan", pop="mu284", view="draw", strategy="pareto")
    state(app)[widgets.Shared.decimal_commas] = True
    with mock.patch.object(widgets, "download") as download:
        sound(app.run())
    files = {call.args[1]: call.args[2] for call in download.call_args_list}
    survey, table, _, page = files
    report, rows = html.unescape(files[page]().decode()), files[table]().splitlines()
    assert f'sc.load("{survey}")' in report
    assert b";estimate_weight" in rows[0]
    assert f'read.csv2("{table}"' in report
    assert f"nrow(sample) != {len(rows) - 1}" in report
