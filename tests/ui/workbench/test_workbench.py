import contextlib
import io
from functools import cache

import pytest

import sampling_core as sc
from sampling_core.stepping import steps
from sampling_ui.charts.figure import Figure
from sampling_ui.charts.scene import Scene
from sampling_ui.charts.steps import PICTURES
from sampling_ui.site_map import PAGE_OF_FAMILY
from sampling_ui.visit import sources
from sampling_ui.visit.fields import column_list, link_text
from sampling_ui.visit.state import Location
from sampling_ui.workbench.live_simulation import Live
from sampling_ui.workbench.state import MonteCarlo, Steps
from tests.helpers import KEYS, design_of, design_or_none
from tests.ui.driving import (
    button,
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


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_every_step_and_tab_of_every_procedure(procedure):
    case = procedure.example
    app = open_page(
        PAGE_OF_FAMILY[procedure.family],
        proc=procedure.key,
        n=case.n,
        **sources.of_case(case).address,
        **case.options,
    )
    for step in design_of(procedure).draw(1).steps:
        assert step.sentence in words(app)
        assert card(app)["formula"] == step.formula
        assert step.formula in [formula.value.strip("$\n") for formula in app.latex]
        app.session_state["tree"] = isinstance(step, steps.Landing | steps.Finished)
        click(app, "Next")
    assert "True total" in words(app)
    assert "exact" in words(choose(app, Location.tab, "probabilities"))
    assert "200 samples" in words(click(choose(app, Location.tab, "monte-carlo"), "+100"))
    assert procedure.summary in words(choose(app, Location.tab, "about"))


@pytest.mark.slow
def test_every_kind_of_step_has_a_picture_and_is_used():
    used = {
        type(step)
        for p in sc.procedures()
        for seed in (1, 2)
        for step in design_of(p).draw(seed).steps
    }
    assert used | {steps.TakeAll, steps.Allocation, steps.Subsamples} == PICTURES.keys()


@cache
def skewed(N):
    return sc.generate_population(N, skew=1.5)


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_pictures_stay_small_on_a_large_population(procedure):
    N = 5_000 if procedure.eliminates else 20_000  # its steps stop at 14,000
    for population in (skewed(N), sc.example("mu284")):
        if design := design_or_none(procedure.key, population, 2 if procedure.pairs_only else 12):
            drawn = design.draw(1).steps
            for place in {type(step): place for place, step in enumerate(drawn)}.values():
                picture = PICTURES[type(drawn[place])](
                    drawn[place], Scene.after(population, drawn[: place + 1])
                )
                assert len(picture.to_json() if isinstance(picture, Figure) else picture) < 150_000


@pytest.mark.parametrize("key", ["poisson", "multinomial", "rao-hartley-cochran"])
@pytest.mark.slow
def test_every_monte_carlo_panel(key):
    app = open_page(
        "poisson" if key == "poisson" else "draw_by_draw", proc=key, pop="mu284", tab="monte-carlo"
    )
    app.multiselect[0].select("ratio/hansen-hurwitz")
    click(sound(app.run()), "+1")
    for count, panel in enumerate(
        ("intervals", "coverage", "variance", "probabilities", "sizes", "estimates"), 1
    ):
        assert f"{101 + 100 * count} samples" in words(
            click(choose(app, MonteCarlo.panel, panel), "+100")
        )
    assert "1 sample<" in words(click(app, "Reset"))


@pytest.mark.slow
def test_the_live_run_equals_the_shown_code():
    app = open_page("rejective", tab="monte-carlo", seed=9)
    for label in ("+1", "Resume", "Pause", "+10,000", "+100"):
        click(app, label)
    namespace = {}
    exec(shown_code(app), namespace)
    assert (
        namespace["result"]
        .summary()
        .equals(state(app)[Live.run.of("workbench", 0)][1].result().summary())
    )


@pytest.mark.parametrize(
    "address",
    [
        {"pop": "mu284", "n": 12},
        {"pop": "generated", "gen_N": 30, "gen_shape": "gamma"},
        {
            "pop": "typed",
            "sizes": "1.5,2,3,9",
            "labels": 'a\'\n"b"\n```\nc\\',
            "y": "modelled",
            "n": 2,
        },
    ],
)
@pytest.mark.slow
def test_the_shown_code_draws_the_shown_sample(address):
    app = open_page("systematic", order="size", seed=77, numbers="0:0.25", **address)
    namespace = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(shown_code(app), namespace)
    shown = state(app)[Steps.sample][1].get(pytest.fail)
    assert [step.sentence for step in namespace["sample"].steps] == [
        step.sentence for step in shown.steps
    ]


def test_the_learner_types_a_number_or_chooses_a_unit():
    app = open_page("draw_by_draw", pop="book-4")
    assert "0.01 lands on unit 1" in words(sound(field(app, "own number").input("1%").run()))
    assert "lands on unit 4" in words(sound(field(app, "own outcome").select("Unit 4").run()))
    sound(field(app, "own number").input("7").run())
    assert "'7' is not a number from 0" in words(app)
    assert field(app, "own number").value == "7"
    assert not state(click(app, "Undo my choices")).overrides


@pytest.mark.slow
def test_stepping_on_and_on_reuses_a_bounded_set_of_fields():
    app, keys = open_page("draw_by_draw", pop="book-4"), set()
    for label in ["Next", "Back"] * 40:
        keys.add(field(click(app, label), "own number").key)
    assert 2 < len(keys) < 80
    assert not state(app).overrides


def test_a_procedure_that_does_not_apply_offers_an_example_and_a_way_back():
    app = open_page("draw_by_draw", proc="midzuno", pop="typed", sizes="1,2,3,4", n=2)
    assert "needs every πk ≥ 0.333" in words(app)
    assert "Step 1 of" in words(click(app, "Show an example on which it works"))
    assert link(click(app, "Back to your own population"))["sizes"] == "1,2,3,4"
    assert "needs every πk" in words(click(app, "See it break down"))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1, -2, 3", "unit 2 is negative"),
        ("1, , 3", "unit 2 is missing"),
        ("1 inf", "infinite"),
        ("1 2 x", "not a number"),
        ("", "no units"),
    ],
)
@pytest.mark.slow
def test_bad_sizes_are_explained_and_kept(typed, cause):
    app = open_page("systematic", pop="typed", sizes="5,6,7", n=2)
    sound(field(app, "typed sizes").input(typed).run())
    assert cause in words(app)
    assert field(sound(app.switch_page("pages/rejective.py").run()), "typed sizes").value == typed
    assert len(state(app).source.population) == 3


def test_too_large_an_n_is_explained_and_kept():
    app = sound(field(open_page("systematic"), "n").set_value(99).run())
    assert "only 9 units" in words(app)
    assert field(app, "n").value == 99


def test_without_y_the_rest_works_and_a_modelled_one_is_offered():
    app = click(
        open_page("systematic", pop="typed", sizes="5,6,7,8", n=2, tab="monte-carlo"), "+100"
    )
    assert "200 samples" in words(app)
    assert "modelled y" in words(click(app, "Use a modelled y"))
    assert button(app, "Run")


def test_your_own_q():
    app = open_page("q_sampling", pop="book-4", q="-0.05,0.25,0.3,0.5")
    assert "sum to 1" in words(sound(field(app, "own q").input("1 2 3 4").run()))
    assert "not a number" in words(sound(field(app, "own q").input("1 2 x").run()))
    assert field(app, "own q").value == "1 2 x"
    assert link(sound(field(app, "own q").input("0.1 0.2 0.3 0.4").run()))["q"] == "0.1,0.2,0.3,0.4"


@pytest.mark.slow
def test_permanent_random_numbers_decide_the_sample_whatever_the_seed():
    address = {"pop": "typed", "sizes": "2,3,4,5", "prn": "0.01,0.02,0.9,0.9", "n": 2}
    for seed in (1, 2):
        app, namespace = open_page("sequential_poisson", seed=seed, **address), {}
        exec(shown_code(app), namespace)
        assert (
            state(app)[Steps.sample][1].get(pytest.fail).units.tolist()
            == namespace["sample"].units.tolist()
            == [0, 1]
        )


def test_editing_the_sizes_keeps_the_labels_and_an_example_does_not_replace_them():
    app = open_page("systematic", pop="typed", sizes="5,6,7", labels="a\nb\nc", n=2, tab="about")
    click(sound(field(app, "typed sizes").input("5 6 8").run()), "See a pair that never meets")
    population = state(sound(field(app, "population").select("typed").run())).source.population
    assert (population.labels, population.size.tolist()) == (("a", "b", "c"), [5, 6, 8])


def test_the_whole_sample_page_opens_with_its_warning():
    app = open_page("whole_sample", pop="mu284", step=10**6)
    assert "high-entropy" in words(app)
    choose(app, Location.tab, "monte-carlo")
    table = next(e.proto.body for e in click(app, "+100").get("html") if "Coverage" in e.proto.body)
    assert "high-entropy" in table


def test_the_advised_estimator_comes_with_the_link():
    app = open_page("draw_by_draw", pop="mu284", proc="srs", estimator="ratio", step=10**6)
    assert "of the total size that they came from" in words(click(app, "Next"))
    app.session_state["terms"] = True
    assert "(y − Ŷq)/Σq" in words(app.run())
    assert link(app)["estimator"] == "ratio"


def test_about_sets_the_books_verdict_beside_ours():
    said = words(open_page("whole_sample", pop="book-4", proc="jessen-2", tab="about"))
    assert "not always" in said
    assert "no: 3 pairs never meet (exact)" in said


@pytest.mark.slow
def test_columns_go_in_the_link_and_are_dropped_with_their_table():
    app = open_page("newer", pop="mu284", proc="cube", balance="S82,ME84", step=999)
    assert link(app)["balance"] == "S82,ME84"
    assert "balance=['S82', 'ME84']" in shown_code(app)
    assert column_list(link_text(names := ('a, "b"', "c"))) == names
    sound(field(app, "population").set_value("longleaf").run())
    assert "balance" not in link(app)
    assert not app.error


@pytest.mark.slow
def test_the_local_pivotal_method_ends_beside_a_simple_random_sample():
    app = open_page("newer", pop="longleaf", proc="local-pivotal", step=999)
    assert "A simple random sample" in card(app)["chart"]["figure"]
    assert "later than Brewer and Hanif" in words(app)


def test_last_goes_to_the_end_of_the_draw_and_then_to_the_truth():
    app = open_page("draw_by_draw", proc="brewer")
    assert "The sample is complete" in words(click(app, "Last"))
    assert "estimate_step" not in link(app)
    assert "The true total, which a real survey never sees, is 306" in words(click(app, "Last"))
    assert words(open_page("draw_by_draw", **link(app))).count("The true total, which") == 1
    assert link(click(app, "New sample"))["step"] == "1"
    assert "estimate_step" not in link(app)
