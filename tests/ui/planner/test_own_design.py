"""A design from a procedure's page in the planner, and the identity of a drawn sample."""

import io
import json
import re
from unittest import mock
from urllib.parse import parse_qsl

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.planning.sample_size import PrecisionCurve
from sampling_ui.charts.strategies import WARNED, runners_up
from sampling_ui.frames.loading import Loading
from sampling_ui.layout import widgets
from sampling_ui.site_map import PAGE_OF_FAMILY, script
from sampling_ui.visit import sources
from sampling_ui.visit.files import OpenFile
from sampling_ui.visit.state import Location
from tests.compatibility import composed
from tests.ui.driving import choose, click, downloaded, link, open_page, sound, state, words

pytestmark = pytest.mark.slow


def to_the_planner(app):
    """By the address that the button leads to, so that nothing rests on the session."""
    return open_page("plan", **link(click(app, "Plan a survey with this design →")))


def downloads(app):
    with mock.patch.object(widgets, "download") as download:
        sound(app.run())
    return {call.args[0]: call for call in download.call_args_list}


def saved(app):
    return sc.load(io.BytesIO(downloads(app)["Survey file"].args[2]()).getvalue())


def code_of(app):
    return app.subheader[0].value.split()[-1]


def take(app):
    downloads(app)["Survey file"].kwargs["on_taken"]()
    return sound(app.run())


@pytest.mark.parametrize("name", composed.LINKS)
def test_a_composed_design_opens_as_it_is_and_gives_the_same_sample(name):
    page, query = composed.LINKS[name]
    bench = open_page(page, **dict(parse_qsl(query)))
    drawn, app = downloaded(bench, "Sample"), to_the_planner(bench)
    assert app.subheader[0].value.startswith("Your design")
    app = open_page("plan", **link(click(click(app, "Size the sample →"), "Draw the sample →")))
    design, sample = saved(app)
    assert list(design.table(sample).position) == list(drawn.position)
    assert code_of(app) in downloads(app)["One-page report"].args[2]().decode()


@pytest.mark.parametrize("procedure", sc.procedures(), ids=lambda one: one.key)
def test_every_procedure_goes_to_the_field(procedure):
    bench = open_page(PAGE_OF_FAMILY[procedure.family], proc=procedure.key)
    state(bench).try_case(procedure, procedure.example)
    app = to_the_planner(sound(bench.run()))
    for label in ("Size the sample →", "Draw the sample →"):
        assert not app.error
        click(app, label)
    assert saved(app)[0].procedure is procedure


def test_whoever_comes_by_the_menu_is_told_and_can_switch_both_ways():
    app = open_page(
        "rejective", pop="mu284", n=12, proc="rao-sampford", clusters="CL", per_cluster=3
    )
    app.switch_page(script("plan")).query_params.clear()
    assert "does not use the design that you built" in words(sound(app.run()))
    click(click(app, "Use my design"), "See the options →")
    assert "Clusters to draw</span><b>12<" in words(app)
    chooser = next(one for one in app.selectbox if one.label == "Go on with")
    sound(chooser.select("srs").run())
    assert "Units to draw</span><b>36<" in words(app)
    sound(next(one for one in app.selectbox if one.label == "Go on with").select("own").run())
    assert "Clusters to draw</span><b>12<" in words(app)


def test_an_offer_that_was_declined_stays_away():
    app = open_page("rejective", pop="mu284", proc="rao-sampford", strata="REG")
    app.switch_page(script("plan")).query_params.clear()
    click(sound(app.run()), "No, thanks")
    for label in ("See the options →", "Size the sample →", "Draw the sample →"):
        assert "does not use" not in words(click(app, label))
    assert "does not use" not in words(sound(app.run()))


def test_more_hits_than_units_go_to_the_field_too():
    app = to_the_planner(open_page("draw_by_draw", pop="book-9", n=12, proc="multinomial"))
    assert len(saved(open_page("plan", **link(app) | {"view": "draw"}))[1]) == 12


def test_too_few_clusters_for_the_strata_are_mended_in_one_click():
    app = open_page(
        "rejective", pop="us-states", n=3, proc="rao-sampford", strata="region", clusters="state"
    )
    app = to_the_planner(click(app, "Draw two in every stratum"))
    assert "Clusters to draw</span><b>8</b></div><div><span>Units to draw</span><b>8<" in words(app)


def test_more_clusters_than_there_are_are_mended_in_one_click():
    app = open_page("rejective", pop="mu284", n=60, proc="rao-sampford", clusters="CL")
    app = to_the_planner(click(app, "Draw 25 of the 50 clusters"))
    assert "Clusters to draw</span><b>25<" in words(app)


def test_clusters_are_called_cheaper_only_if_the_advised_sample_reaches_more_of_them():
    towns, asked = sc.example("mu284"), {"pop": "mu284", "proc": "rao-sampford"}
    app = to_the_planner(open_page("rejective", n=10, clusters="CL", **asked))
    told = int(re.search(r"scattered over about (\d+) clusters", words(app))[1])
    samples = sc.advise(towns, 40).design.draw_many(500, 1)
    reached = [len(set(towns.table["CL"][units])) for units in samples]
    assert told == pytest.approx(sum(reached) / 500, rel=0.1)
    app = to_the_planner(open_page("rejective", n=8, clusters="REG", **asked))
    assert "cheaper" not in words(app)


def test_a_column_with_blanks_is_named_and_can_be_dropped():
    rows = "".join(f"u{k}\t{k}\t{2 * k + k % 3}\t{'' if k == 7 else k}\n" for k in range(1, 31))
    app = open_page("population", view="paste")
    click(choose(app, Loading.pasted, f"Name\tSize\ty\tOld\n{rows}"), "Use these 30 units")
    sound(app.switch_page(script("plan")).run())
    chooser = next(one for one in app.multiselect if "What will you measure" in one.label)
    sound(chooser.select(chooser.options.index("Old")).run())
    assert re.search(r"'Old' is blank for \D*7", words(app).replace("\\", ""))
    assert not click(click(app, "Plan without Old"), "See the options →").error


def test_a_repeated_survey_goes_to_the_field_by_its_permanent_numbers():
    towns = sc.example("mu284")
    numbers = np.random.default_rng(3).random(284)
    frame = sc.Population(towns.size, towns.table["S82"], prn=numbers)
    app = open_page("plan", view="draw", repeated="1")
    state(app).use(sources.entered(frame), 40)
    design, sample = saved(sound(app.run()))
    assert design.procedure.key == "srs"
    for h in range(len(design.strata.keys)):
        own = design.strata.number_of == h
        drawn = np.isin(np.flatnonzero(own), sample.units)
        assert numbers[own][drawn].max() < numbers[own][~drawn].min(initial=1)


def test_a_design_that_leaves_one_draw_offers_the_size_that_leaves_two():
    app = to_the_planner(
        open_page("rejective", pop="us-states", n=8, proc="rao-sampford", strata="region")
    )
    assert "California" in words(app)
    click(app, next(one.label for one in app.button if "gives a margin" in one.label))
    design, sample = saved(click(click(app, "Size the sample →"), "Draw the sample →"))
    assert design.estimate(sample).variance > 0


@pytest.mark.parametrize(
    "change", [{"seed": "2"}, {"n": "41"}, {"strategy": "pareto"}, {"response": "80"}]
)
def test_a_change_after_a_download_is_told_and_can_be_undone_even_after_a_reload(change):
    app = open_page("plan", pop="mu284", view="draw", ys="3,6")
    assert "different sample" not in words(open_page("plan", **link(app) | change))
    code, before = code_of(app), link(take(app))
    assert "different sample" not in words(app)
    app = open_page("plan", **before | change)
    assert f"This is a different sample, {code_of(app)}" in words(app)
    assert code_of(app) != code
    assert code_of(click(app, f"Go back to sample {code}")) == code
    assert link(app) == before


def test_the_downloaded_sample_needs_no_upload_in_the_same_visit():
    app = open_page("plan", pop="mu284", view="draw")
    code = code_of(take(app))
    click(click(app, "Enter the answers →"), f"Use sample {code}, which you downloaded")
    assert f"This is sample {code}, with 40 units" in words(app)
    state(app).seed += 1
    choose(app, Location.view.of("plan"), "draw")
    assert f"not from survey-{code}.zip" in words(app).replace("\\", "")


def test_a_sample_size_starts_where_the_precision_left_it():
    app = open_page("plan", pop="mu284", view="size", goal="margin", margin="2.0", response="80")
    units = int(re.search(r"Units to draw</span><b>(\d+)", words(app))[1])
    start = next(one for one in app.get("button_group") if one.label == "Start from")
    sound(start.set_value("n").run())
    assert "goal" not in link(app)
    assert units > 60
    assert int(re.search(r"Units to draw</span><b>(\d+)", words(app))[1]) == pytest.approx(
        units, abs=1
    )


def test_but_one_that_was_chosen_is_kept():
    app = open_page("plan", pop="mu284", view="size", n=33)
    for goal in ("margin", "n"):
        start = next(one for one in app.get("button_group") if one.label == "Start from")
        sound(start.set_value(goal).run())
    assert "Units to draw</span><b>33<" in words(app)


def test_an_n_from_another_page_that_the_design_cannot_take_can_be_undone():
    app = to_the_planner(
        open_page("rejective", pop="mu284", n=12, proc="rao-sampford", clusters="CL")
    )
    state(app).n = 120
    assert "Clusters to draw</span><b>12<" in words(click(sound(app.run()), "Go back to n = 12"))


def test_answers_that_are_marked_as_another_sample_are_warned_of():
    app = open_page("plan", pop="mu284", view="draw", strategy="srs")
    answers = downloads(app)["Sample as CSV"].args[2]()
    app = open_page("plan", pop="mu284", view="draw", strategy="srs:ratio")
    survey = downloads(app)["Survey file"].args[2]()
    click(app, "Enter the answers →")
    state(app).returned |= {
        "survey": OpenFile("s.zip", survey, "1"),
        "answers": OpenFile("a.csv", answers, "2"),
    }
    assert "The answers are marked as sample" in words(sound(app.run()))


@pytest.mark.parametrize(
    "damage",
    [
        {"design": "proc=brewr&n=3"},
        {"design": "proc=srs&n=3&strata=No"},
        {"kept": "code=<b>&n=3&seed=1"},
        {"share": "nan"},
    ],
)
def test_a_damaged_link_says_so(damage):
    assert "could not be read" in words(
        open_page("plan", pop="mu284", view="draw", strategy="own", **damage)
    )


def test_where_the_advice_carries_a_warning_no_rival_as_precise_passes_for_having_none():
    advice = sc.advise(
        sc.example("mu284"),
        241,
        ["RMT85", "REV84"],
        response_rate=0.7,
        strategies=["rao-sampford", "sequential-poisson", "carroll-hartley"],
    )
    assert advice.strategy in advice.warned
    rows = {name: one for name, one in runners_up(advice).items() if not one.strategy.is_baseline}
    assert len(rows) == 3
    assert all(name.startswith(WARNED) for name in rows)


def test_a_time_limit_ends_on_buttons_that_lead_somewhere():
    with mock.patch.object(PrecisionCurve, "least", side_effect=OutOfTime("stopped")):
        app = open_page(
            "plan",
            pop="mu284",
            view="size",
            goal="margin",
            strategy="own",
            design="proc=brewer&n=30",
        )
        assert "The time ran out" in words(app)
        assert "Units to draw</span><b>30<" in words(click(app, "Start from a sample size"))


@pytest.mark.parametrize(
    "asked",
    [
        {"n": "41"},
        {"goal": "cv"},
        {"goal": "margin", "ys": "3,6", "response": "80"},
        {"ys": "3,6"},
        {"ys": ""},
        {"ys": "", "share": "30.0"},
    ],
)
def test_the_charts_order_agrees_with_its_numbers_and_the_headline(asked):
    app = open_page("plan", pop="mu284", view="options", **asked)
    traces = json.loads(json.loads(app.get("bidi_component")[0].proto.json)["figure"])["data"]
    captions = [
        words
        for _, words in sorted(
            one for trace in traces for one in zip(trace["y"], trace["text"], strict=True)
        )
    ]
    figures = [float(re.search(r"[\d.]+", caption)[0]) for caption in captions]
    assert figures == sorted(figures)
    (advised,) = (caption for caption in captions if "advised" in caption)
    if "×" not in advised:
        assert f"<b>{advised.removesuffix(' <b>advised</b>').strip(' ≈')}</b>" in words(app)


def test_the_trade_is_stated_at_step_two_and_not_again():
    app = open_page("plan", pop="mu284", view="options", **{"by-hand": "1"})
    assert words(app).count("cannot measure its own error") == 1
    for label in ("Size the sample →", "Draw the sample →", "Enter the answers →"):
        assert not re.search("own error|Rao-Sampford", words(click(app, label)))
