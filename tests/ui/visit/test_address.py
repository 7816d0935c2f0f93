from urllib.parse import parse_qsl

import pytest

import sampling_core as sc
from sampling_ui import text
from tests.ui.driving import click, link, open_page, words

FOUR = "pop=book-4&n=2&seed=1"


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("lab_coordination", "view=changing&periods=3&births=10&procedure=pareto&permanent=0"),
        ("lab_coordination", "view=rotation&size=2&pace=0.2"),
        ("lab_sequential_poisson", "view=gap&cutoff=0.6"),
        ("lab_q_sampling", "view=q&stretch=0.4"),
        ("lab_joint", "view=groups&ratio=2.5&units=80"),
        ("compare", "view=advice&by-hand=1"),
        ("compare", "view=table&strategies=brewer,srs:ratio"),
        ("compare", "view=precision&strategies=brewer,srs,pareto&curves=pareto&cv=7.5"),
        ("compare", "view=pairs&first_design=jessen-2&second_design=brewer"),
        ("lessons", "lesson=2&part=3"),
        ("practice", "proc=brewer&question=2"),
    ],
)
@pytest.mark.slow
def test_a_link_carries_the_controls(page, query):
    asked = dict(parse_qsl(f"{FOUR}&{query}"))
    app = open_page(page, **asked)
    assert not app.warning
    assert link(app) == asked


def test_a_slider_writes_itself_into_the_link():
    app = open_page("lab_joint", view="groups")
    assert link(app.slider[0].set_value(3.0).run())["ratio"] == "3.0"


@pytest.mark.slow
def test_a_monte_carlo_run_comes_back_from_its_link():
    keys = ["ratio/hajek", "horvitz-thompson/hajek"]
    app = open_page("rejective", tab="monte-carlo", estimators=",".join(keys), panel="intervals")
    address = link(click(app, "+10,000"))
    assert (address["samples"], address["panel"]) == ("10100", "intervals")
    row = sc.simulate(sc.design(11, sc.example("book-9"), 3), 10_100, 1, keys).summary().iloc[0]
    again = open_page("rejective", **address)
    assert text.with_error(row.bias, row.bias_se) in words(again)
    assert link(again) == address


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("lab_joint", "view=groups&ratio=9"),
        ("lab_joint", "view=groups&ratio=nan"),
        ("lab_joint", "view=groups&units=x"),
        ("lessons", "part=5"),
        ("compare", "strategies=brewer,nobody"),
        ("compare", "view=precision&cv=0"),
        ("rejective", "tab=monte-carlo&samples=-1"),
        ("rejective", "tab=monte-carlo&samples=99999999999"),
        ("rejective", "tab=monte-carlo&estimators=raj/raj"),
        ("rejective", "tab=monte-carlo&panel=x"),
    ],
)
@pytest.mark.slow
def test_a_damaged_control_gets_its_default_and_a_notice(page, query):
    assert "could not be read" in words(open_page(page, **dict(parse_qsl(query))))


@pytest.mark.slow
def test_the_sidebar_hides_what_a_page_ignores():
    def controls(page, **address):
        sidebar = open_page(page, **address).sidebar
        return [each.label for each in (*sidebar.selectbox, *sidebar.number_input)]

    assert controls("glossary") == []
    assert controls("lab_coordination", view="rotation") == ["Seed"]
    assert controls("lab_coordination", view="surveys") == ["Population", "Sample size n", "Seed"]
