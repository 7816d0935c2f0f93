"""What a notebook shows, and the example notebook."""

import copy
import html
import io
import pickle
import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import sampling_core as sc
from sampling_ui.notebook import show_steps
from sampling_ui.workbench import saved_draw
from tests.ui.driving import ROOT
from tests.ui.website.tapes import of_kind, tape_in

FOUR = sc.Population([1, 2, 3, 4], [3, 5, 10, 12], ["a", "<b>", "$c$", "d"])


def rows(shown):
    return [
        [
            html.unescape(re.sub("<.*?>", "", cell))
            for cell in re.findall("<t[hd].*?>(.*?)</t[hd]>", row)
        ]
        for row in re.findall("<tr>(.*?)</tr>", shown._repr_html_())
    ]


def cards(sample):
    (deck,) = of_kind(tape_in(show_steps(sample).html), "deck")
    return deck["cards"]


def test_the_tables_hold_the_books_figures_under_the_units_labels():
    design = sc.design("brewer", FOUR, 2)
    sample = design.draw(uniforms=[0.95, 0.13])
    assert rows(design)[-2:] == [["$c$", "3", "0.6"], ["d", "4", "0.8"]]
    assert rows(sample) == [
        ["Unit", "Size", "Chance πk (exact)", "Weight"],
        ["d", "4", "0.8", "1.25"],
        ["a", "1", "0.2", "5.00"],
    ]
    assert rows(design.inclusion())[2] == ["<b>", "0.4"]
    assert rows(design.joint_inclusion(units=[1, 0])) == [
        ["Unit", "<b>", "a"],
        ["<b>", "0.40000", "0.02772"],
        ["a", "0.02772", "0.20000"],
    ]
    value, error, usual = rows(design.estimate([0, 1]))[1][1:4]
    by_hand = (0.2 * 0.4 / 0.0277228 - 1) ** 0.5 * (3 / 0.2 - 5 / 0.4)
    assert (value, error) == ("27.500", f"{by_hand:.3f}")
    assert float(usual.split()[-1]) == pytest.approx(27.5 + 12.7062 * by_hand, abs=0.002)
    assert "$c$" not in design._repr_html_()  # or the notebook would typeset it


def test_a_simulated_table_and_a_shortened_one_say_so():
    design = sc.design("brewer", sc.example("mu284"), 100)
    joint = design.joint_inclusion("simulated", reps=500)._repr_html_()
    for words in ("(simulated)", "500 simulated samples", "the first 12 of 284 units"):
        assert words in joint
    assert len(rows(sample := design.draw(1))) == 61
    assert "the first 60 of 100 different units" in sample._repr_html_()


def test_groups_proportions_and_missing_intervals():
    table = {"y": [1, 0, 1, 1, 0], "w": [2] * 5, "g": ["<i>", "<i>", "<i>", "<i>", "z"]}
    found = rows(sc.estimate(table, y="y", weight="w", statistic="proportion", by="g"))
    assert [row[:2] for row in found[1:]] == [["Overall", "60.0%"], ["<i>", "75.0%"], ["z", "0.0%"]]
    assert found[1][2] == f"{100 * (0.6 * 0.4 / 4) ** 0.5:.1f} points"
    single = sc.design("srs", FOUR, 1)
    assert rows(single.estimate([0]))[1][1:4] == ["12", "undefined", "none"]


def title(shown):
    return html.unescape(re.search("<b>(.*?)</b>", shown._repr_html_())[1])


def test_an_estimate_from_a_design_names_its_variable_and_its_part_of_the_population():
    design = sc.design("srs", sc.example("mu284"), 100)
    sample = design.draw(1)
    assert title(design.estimate(sample)) == "Estimate of the total of “RMT85”"
    assert title(design.estimate(sample, y=np.ones(100))) == "Estimate of the total of y"
    part = design.estimate(sample, y="P85", statistic="mean", domain={"REG": [1, 2]})
    assert (
        title(part)
        == "Estimate of the mean of “P85”, among the units whose “REG” is one of “1” and “2”"
    )
    group = design.estimate(sample, by="REG").groups["5"]
    assert title(group) == "Estimate of the total of “RMT85”, among the units whose “REG” is “5”"


def test_an_estimate_from_a_table_names_them_too_and_they_stay_text():
    table = {
        "Home": ["own", "rent"] * 4,
        "w": [2] * 8,
        "<i>": list("aaaabbbb"),
        "Sex": list("ffmmffmm"),
    }
    found = sc.estimate(
        table, {"Home": "own"}, "w", statistic="proportion", domain={"<i>": "a"}, by="Sex"
    )
    whole = "Estimate of the proportion of the units whose “Home” is “own”, among the units whose “<i>” is “a”"
    assert title(found) == whole
    assert title(found.groups["m"]) == f"{whole} and whose “Sex” is “m”"
    assert "<i>" not in found._repr_html_()
    assert [row[0] for row in rows(found)] == ["Sex", "Overall", "f", "m"]
    assert rows(found.groups["m"])[1][0] == "Proportion"


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=lambda one: one.key)
def test_every_procedures_weights_add_up_as_in_its_table(procedure):
    case = procedure.example
    units = sc.example(case.population) if isinstance(case.population, str) else case.population
    design = sc.design(procedure, units, case.n, **case.options)
    sample = design.draw(2)
    assert procedure.name in html.unescape(design._repr_html_())
    shown = [float(row[-1]) for row in rows(sample)[1:]]
    assert shown == pytest.approx(design.table(sample)["weight"].tolist(), rel=1e-3)
    copied = pickle.loads(pickle.dumps(sample))
    assert [step.sentence for step in copied.steps] == [step.sentence for step in sample.steps]


def test_strata_stages_empty_samples_and_loaded_ones():
    towns = sc.example("mu284")
    regions = sc.design("srs", towns, 40, strata="REG")
    assert sum(int(row[2]) for row in rows(regions)[-8:]) == 40
    staged = sc.two_stage(towns, "CL", first="brewer", n=5, second="srs", m=2)
    assert ["First stage", "5 clusters"] in rows(staged)
    assert rows(staged.draw(1))[0][:2] == ["Unit", "Cluster"]
    assert "No unit" in sc.design("poisson", FOUR, 2).draw(uniforms=[0.9] * 4)._repr_html_()
    sc.save(file := io.BytesIO(), regions, sample := regions.draw(1))
    assert rows(sc.load(file.getvalue())[1]) == rows(sample)


def test_a_copy_of_a_sample_leaves_its_design_behind():
    sample = sc.design("brewer", sc.generate_population(20_000), 2).draw(1, steps=False)
    assert len(packed := pickle.dumps(sample)) < 1_000
    assert [int(row[1]) for row in rows(pickle.loads(packed))[1:]] == sample.units.tolist()


@pytest.mark.slow
def test_advice_leads_with_the_advised_design():
    advice = sc.advise(sc.example("mu284"), 40)
    name, margin = rows(advice)[1]
    assert name == f"{advice.names[advice.strategy]} (advised)"
    assert margin == f"±{advice.margin:.1%} (exact)"


@pytest.mark.slow
def test_showing_them_loads_neither_streamlit_nor_plotly():
    code = """import sys, sampling_core as sc
design = sc.design("brewer", sc.example("book-9"), 3)
sample = design.draw(1)
for one in (design, sample, design.inclusion(), design.estimate(sample), sc.advise(design.population, 3)):
    assert "<table>" in one._repr_html_()
assert not {"streamlit", "plotly", "IPython"} & set(sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_steps_are_refused_with_the_cause():
    design = sc.design("brewer", FOUR, 2)
    for given, cause in (
        (design, "Give a sample"),
        (design.draw(1, steps=False), "has no steps"),
        (copy.copy(design.draw(1)), "lost its design"),
    ):
        with pytest.raises(sc.BadInput, match=cause):
            show_steps(given)


def test_steps_without_a_y_end_with_the_sample_and_say_why(tmp_path):
    sample = sc.design("brewer", [1, 2, 3, 4], 2).draw(1)
    assert len(found := cards(sample)) == len(sample.steps)
    assert "no measured values" in found[-1]["below"]
    show_steps(sample).save(file := tmp_path / "steps.html")
    assert file.read_text(encoding="utf-8") == show_steps(sample).html


@pytest.mark.parametrize(("limit", "value", "kept"), [("MOST_CARDS", 5, 5), ("MOST_BYTES", 1, 2)])
def test_a_long_draw_keeps_both_ends_and_says_what_it_skips(monkeypatch, limit, value, kept):
    monkeypatch.setattr(saved_draw, limit, value)
    sample = sc.design("brewer", np.arange(50, 80), 12).draw(1)
    found = cards(sample)
    assert [found[0]["counter"], found[-1]["counter"]] == ["Step 1 of 13", "Step 13 of 13"]
    told = [f"skips the {13 - kept} steps" in card["sentence"] for card in found]
    assert told == [place == (kept + 1) // 2 for place in range(kept)]


@pytest.mark.slow
def test_the_example_notebook_runs_and_every_cell_shows_a_table_or_the_deck():
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT}}).execute()
    outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    shown = [output.data["text/html"] for (output,) in outputs]
    assert sum("<iframe" in one for one in shown) == 1
    assert sum("<table>" in one for one in shown) == len(shown) - 1
