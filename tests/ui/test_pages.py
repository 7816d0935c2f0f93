import contextlib
import io

import pytest

import sampling_core as sc
from sampling_ui import sources
from sampling_ui.lessons.course import LESSONS
from sampling_ui.lessons.glossary import TERMS
from sampling_ui.site_map import TITLES, script
from tests.helpers import KEYS, first_size
from tests.ui.driving import ROOT, choose, click, open_page, shown_code, sound, state, words

VIEWS = {
    "home": [""],
    "catalogue": ["list", "map"],
    "population": ["examples", "generate", "edit", "paste", "upload"],
    "compare": ["table", "advice", "precision", "pairs"],
    "lab_sequential_poisson": ["lines", "gap", "scope", "tables"],
    "lab_coordination": ["real", "changing", "surveys", "rotation"],
    "lab_q_sampling": ["q", "orders", "why", "study"],
    "lab_joint": ["fit", "groups", "sweep"],
    "published": ["table-3.1", "table-3.4", "jessen-3", "bueno-1"],
    "practice": [""],
}
AWKWARD = [
    {"pop": "typed", "sizes": "5", "n": 1},
    {"pop": "typed", "sizes": "1,0,3,4", "y": "0,0,0,0", "n": 3},
    {"pop": "typed", "sizes": ",".join(["2"] * 21 + ["0"]), "y": ",".join(["4"] * 22), "n": 1},
    {"pop": "generated", "gen_N": 24, "n": 24},
]


def test_the_site_map_is_the_pages_folder():
    assert {script(page) for page in TITLES} == {
        "app.py",
        *(f"pages/{path.name}" for path in (ROOT / "pages").glob("*.py")),
    }


@pytest.mark.parametrize(
    ("page", "view"), [(page, view) for page, views in VIEWS.items() for view in views]
)
def test_a_view_opens_and_its_code_runs(page, view):
    app = open_page(page, view=view)
    assert not app.error
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(shown_code(app), {})
    assert printed.getvalue()


@pytest.mark.parametrize("address", AWKWARD, ids=["one unit", "zeros", "no variance", "census"])
def test_awkward_populations_break_no_view(address):
    for page, views in VIEWS.items():
        if page not in ("published", "home"):
            app = open_page(page, **address)
            for view in views:
                assert choose(app, f"view:{page}", view).title
    app = open_page("rejective", step=99, **address)
    choose(app, "tab", "probabilities")
    click(choose(app, "tab", "monte-carlo"), "+100")
    for panel in ("intervals", "variance", "probabilities"):
        assert "100 samples" in words(choose(app, "panel", panel))


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_from_start_to_finish(number):
    app = open_page("lessons", lesson=number)
    for place, part in enumerate(LESSONS[number].rounds()):
        assert set(part.terms) <= TERMS.keys()
        if place:
            click(app, "Next part")
        assert part.explanation not in words(app)
        sound(app.radio[0].set_value(part.answer).run())
        if any(button.label == "Reset" for button in app.button):
            assert "100 samples" in words(click(app, "+100"))
        assert f"You predicted it.\n\n{part.explanation}" in words(click(app, "Explain"))
    assert app.markdown[-1].value.endswith(LESSONS[number].moral)


def test_the_computed_answers_are_the_ones_that_the_explanations_argue_for():
    answers = [
        [part.options[part.answer] for part in lesson.rounds()] for lesson in LESSONS.values()
    ]
    assert answers == [
        ["About 20 times", "Too high", "It is worse"],
        ["Less often", "Above 40%", "It is in every sample, and the others' chances rise"],
        ["9", "Zero", "No: the order matters"],
        ["0.6", "0.5", "No: the same πk allow many designs"],
        ["It is smaller", "Too little", "No, that is only an approximation"],
        ["Less often", "About 1,500", "No, never"],
        ["About 5", "About 95%", "Less"],
        ["About 1", "Only after q-sampling", "Rao-Sampford"],
    ]


def test_the_catalogue_is_searched_and_filtered():
    app = open_page("catalogue")
    assert f"{len(KEYS)} of {len(KEYS)}" in words(app)
    assert "Midzuno's procedure needs" in words(app)
    assert ">6 of " in words(choose(app, "search", "hajek"))
    assert ">1 of " in words(choose(app, "search", "8"))
    state(app).choices["search"] = ""
    assert ">6 of " in words(choose(app, "properties", ["n = 2 only"]))
    assert ">0 of " in words(choose(app, "properties", ["n = 2 only", "Applies here"]))


def test_the_study_fills_in_and_can_be_stopped():
    app = choose(open_page("lab_q_sampling", view="study"), "replicates", 1_000)
    click(click(app, "Run the study"), "Stop")
    done = len(state(app).kept["study"][1])
    assert done == 1
    assert len(state(sound(app.run())).kept["study"][1]) == done


def paste(text):
    return choose(open_page("population", view="paste"), "pasted", text)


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
    assert "Row 3, column 'Size' is 'many'" in words(click(app, "It is 1234, with decimal points"))
    assert state(app).source.kind == "book-9"
    assert state(
        click(click(app, "Leave out that row"), "Use these 2 units")
    ).source.population.size.tolist() == [1234, 4]


def test_uneven_ratios_get_a_warning():
    assert "would hurt" in words(open_page("population", pop="bueno-study-13"))
    assert "would hurt" not in words(open_page("population", pop="mu284"))


def test_the_advice_offers_a_floor_and_applies_it():
    towns = sc.example("mu284")
    app = open_page("compare", view="advice")
    state(app).use(sources.entered(first_size(towns, 0.001)), 40)
    assert "from 24.7 (exact) to 0.0049 (exact)" in words(sound(app.run()))
    assert "ratio estimator" in app.subheader[-1].value
    assert state(click(app, "Put a floor of 6 under the sizes")).source.population.size[0] == 6
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(shown_code(app), {})
    assert "horvitz-thompson" in printed.getvalue()
