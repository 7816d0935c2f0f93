import pytest

import sampling_core as sc
from sampling_ui.frames.loading import Loading
from sampling_ui.visit.state import Location
from tests.ui.driving import (
    card,
    choose,
    click,
    field,
    link,
    open_page,
    shown_code,
    sound,
    state,
    words,
)


def paste(text):
    return choose(open_page("population", view="paste"), Loading.pasted, text)


def test_pasted_cells_become_the_population_once_accepted():
    app = paste("Name\tStaff\tTurnover\n007\t1,5\t10\nNA\t20\t30\nc\t4\t7\n")
    assert state(app).source.kind == "book-9"
    population = state(click(app, "Use these 3 units")).source.population
    assert (population.labels, population.size.tolist(), population.y.tolist()) == (
        ("007", "NA", "c"),
        [1.5, 20, 4],
        [10, 30, 7],
    )


def test_doubts_and_bad_rows_are_put_to_the_user():
    app = paste("Name\tSize\na\t1,234\nb\tmany\nc\t4\n")
    assert "Is 1,234 the number 1234 or 1.234?" in words(app)
    assert "Row 3, column 'Size' is 'many'" in words(
        click(app, "It is 1234 (the comma marks thousands)")
    )
    assert state(app).source.kind == "book-9"
    assert state(
        click(click(app, "It is no unit: leave it out"), "Use these 2 units")
    ).source.population.size.tolist() == [1234, 4]


def test_uneven_ratios_get_a_warning():
    assert "would hurt" in words(open_page("population", pop="bueno-study-13"))
    assert "would hurt" not in words(open_page("population", pop="mu284"))


LEVELS = "District\tLevel\tPeople\tArea\n" + "".join(
    f"{name}\t{level}\t{people}\t{people + 1}\n"
    for name, rural, urban in (("Ash", 80, 30), ("Birch", 150, 90), ("Cedar", 70, 21))
    for level, people in (("Total", rural + urban), ("Rural", rural), ("Urban", urban))
)


@pytest.mark.slow
def test_the_preview_marks_the_rows_left_out_and_a_filter_brings_others_in():
    app = paste(LEVELS)
    assert words(app).count("✗ a total") == 3
    sound(app.multiselect[0].set_value([1]).run())
    assert "✗ filtered out by Level" in words(app)
    assert state(click(app, "Use these 3 units")).source.population.size.tolist() == [110, 240, 91]

    choose(app, Location.view.of("population"), "columns")
    sound(field(app, "role size").set_value(3).run())
    assert state(app).source.population.size.tolist() == [111, 241, 92]


def test_a_row_that_may_be_a_total_is_asked_about():
    app = paste("Area\tPeople\nNorland\t100\nAsh\t10\nBirch\t25\nCedar\t35\nElm\t30\n")
    assert "✗ a total?" in words(app)
    assert (
        state(
            click(click(app, "It is a total to leave out"), "Use these 4 units")
        ).source.population.size.sum()
        == 100
    )


@pytest.mark.slow
def test_an_examples_columns_and_rows_can_be_changed_and_go_in_the_link():
    app = open_page("population", pop="mu284", view="columns")
    sound(field(app, "role size").set_value("P85").run())
    sound(field(app, "role y").set_value("").run())
    sound(app.multiselect[0].set_value(["REG"]).run())
    click(app, "Use a modelled y")
    expected = sc.example("mu284").columns.query("REG == 1").P85.tolist()
    again = open_page("population", **link(app))
    for source in (state(app).source, state(again).source):
        assert (source.population.size.tolist(), source.modelled) == (expected, True)
    exec(shown_code(again), names := {})
    assert names["population"].size.tolist() == expected


@pytest.mark.parametrize(
    "query",
    [{"size": "nothing"}, {"where": "[1"}, {"where": '{"REG": ["9"]}'}, {"where": '{"REG": 1}'}],
)
@pytest.mark.slow
def test_a_damaged_choice_of_columns_is_noticed(query):
    assert "could not be read" in words(open_page("population", pop="mu284", **query))


@pytest.mark.slow
def test_steps_name_the_states_and_map_the_pines():
    states = sc.example("us-states")
    drawn = states.labels[sc.design("brewer", states, 10).draw(1).units[1]]
    assert drawn in card(open_page("draw_by_draw", pop="us-states", step=2))["sentence"]
    assert (
        "Just drawn" in card(open_page("draw_by_draw", pop="longleaf", step=2))["chart"]["figure"]
    )
