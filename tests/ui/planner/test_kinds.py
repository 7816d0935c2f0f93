"""The planner's cluster survey and next wave, without a browser."""

import contextlib
import io

import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.populations.examples.made_up import firms_in_two_years
from sampling_core.populations.reading.guesses import guesses
from sampling_core.populations.reading.table import read_table
from sampling_ui.planner.state import Survey
from sampling_ui.visit import sources
from sampling_ui.visit.files import OpenFile
from sampling_ui.visit.state import EARLIER, Location
from tests.ui.driving import click, link, open_page, shown_code, sound, state, words
from tests.ui.planner.test_own_design import code_of, downloads, saved, take
from tests.ui.test_pages import AWKWARD

pytestmark = pytest.mark.slow
VIEWS = ("needs", "options", "size", "draw", "estimate")
VILLAGES = {"pop": "villages", "kind": "villages", "yes": 30, "each": 1}
LAST, THIS = firms_in_two_years()


def upload(population, title="frame.csv"):
    return sources.Source("upload", title, "", population, "population = None", None)


def run(code):
    with contextlib.redirect_stdout(io.StringIO()):
        exec(code, found := {})
    return found


def with_last_year(design, sample, frame=THIS, **asked):
    sc.save(file := io.BytesIO(), design, sample)
    app = open_page("plan", kind="wave", **asked)
    state(app).returned[EARLIER] = OpenFile("old.zip", file.getvalue(), str(id(design)))
    state(app).use(upload(frame))
    return sound(app.run())


def numbered(key="pareto", **options):
    design = sc.design(key, LAST.with_permanent_numbers(1), 100, **options)
    return design, design.draw(1, uniforms=design.population.prn)


@pytest.mark.parametrize("view", VIEWS)
def test_each_step_opens_on_an_example_and_its_code_runs(view):
    assert not open_page("plan", kind="wave", view=view).error
    app = open_page("plan", **VILLAGES, view=view)
    assert not app.error
    assert not app.warning
    assert run(shown_code(app))["plan"].clusters == 100


@pytest.mark.parametrize("population", AWKWARD)
@pytest.mark.parametrize("view", VIEWS)
def test_a_list_that_is_no_list_of_villages_breaks_nothing(population, view):
    assert words(open_page("plan", kind="villages", view=view, **population))


@pytest.mark.parametrize("districts", ["district", "(size)", "(none)"])
def test_the_survey_file_is_the_sample_that_the_code_and_the_link_give(districts):
    app = open_page("plan", **VILLAGES, districts=districts, view="draw", seed=4, reserves=2)
    design, sample = saved(app)
    found = run(shown_code(app))
    assert (
        found["design"].sample_code(found["sample"]) == design.sample_code(sample) == code_of(app)
    )
    assert code_of(open_page("plan", **link(app))) == code_of(app)
    sheet = pd.read_csv(io.BytesIO(downloads(app)["Empty sheet for the answers"].args[2]()))
    estimate = design.estimate(sample, y="answer", collected=sheet.assign(answer=1))
    assert (estimate.total, len(sheet)) == (pytest.approx(35_435), 10 * found["plan"].clusters)


def test_a_change_after_the_download_is_warned_of_and_can_be_undone():
    app = take(open_page("plan", **VILLAGES, view="draw"))
    code = code_of(app)
    app = open_page("plan", **link(app) | {"interviews": "12"})
    assert f"You downloaded sample {code}" in words(app)
    assert code_of(click(app, f"Go back to sample {code}")) == code


def test_the_cheapest_plan_is_one_click_away():
    app = open_page("plan", **VILLAGES, view="size", cluster_cost=200, interview_cost=10)
    assert "grows to ±5.7 points" in words(app)
    click(app, "Take the cheapest plan: 68 clusters of 20, for 27,200")
    assert "This is the cheapest plan" in words(app)


def test_a_list_of_household_counts_is_not_planned_for_in_silence():
    app = open_page("plan", pop="villages", view="options")
    assert "suggests a list of villages" in words(app)
    assert link(click(app, "Yes, plan for households"))["kind"] == "villages"


def test_areas_numbered_anew_in_each_district_are_listed_by_their_numbers():
    table = pd.DataFrame(
        {
            "District": ["A", "B"] * 30,
            "Area": sorted([*range(1, 31)] * 2),
            "Households": range(100, 700, 10),
        }
    )
    table["Households"] += table.Area % 7 * 90
    app = open_page("population", view="upload")
    state(app).file = OpenFile("areas.csv", table.to_csv(index=False).encode(), "areas")
    click(sound(app.run()), "Use these 60 units")
    state(app)[Survey.kind], state(app)[Location.view.of("plan")] = "villages", "draw"
    design, _ = saved(sound(app.switch_page("pages/plan.py").run()))
    assert design.population.roles.items() >= {"size": "Households", "label": "Area"}.items()
    assert list(design.allocation) == ["A", "B"]


def test_step_five_starts_on_the_yes_or_no_question_and_counts_every_yes():
    design, sample = saved(open_page("plan", **VILLAGES, view="draw"))
    sc.save(file := io.BytesIO(), design, sample)
    table = pd.DataFrame(
        {"cluster_number": sorted([*range(1, 101)] * 10), "HH": [*range(1, 11)] * 100}
    )
    table["people"], table["net"] = 4 + table.index % 3, ["Yes", "yes", "Y", "No", "n"] * 200
    app = open_page("plan", view="estimate")
    for name, data in (
        ("survey", file.getvalue()),
        ("answers", table.to_csv(index=False).encode()),
    ):
        state(app).returned[name] = OpenFile(name, data, name)
    assert "Estimated proportion</span><b>60.0%" in words(sound(app.run()))


def test_an_id_is_the_label_where_names_repeat():
    rows = "".join(f"Firm {k % 45},{7 * k + 1000},{k % 9 + 2}\n" for k in range(50))
    assert guesses(read_table(f"name,firm_id,staff\n{rows}".encode()))["label"] == 1


def test_names_in_the_printed_list_stay_text():
    names = [f"<b>{k}</b>" for k in range(40)]
    frame = sc.Population(
        "hh", labels="v", columns={"v": names, "hh": [4, 300] * 20, "<i>zone": ["<u>a", "b"] * 20}
    )
    app = open_page("plan", kind="villages", view="draw", points=25)
    state(app).use(upload(frame, "<s>.csv"))
    page = downloads(sound(app.run()))["List to print"].args[2]().decode()
    assert "Too small for all the interviews: &lt;b&gt;" in page
    assert not any(
        tag in page + words(app).replace("<b>", "") for tag in ("<i>", "<u>", "<s>", "<b>")
    )


def test_a_repeated_plan_saves_its_numbers():
    app = open_page("plan", pop="mu284", view="draw", repeated=1, seed=3)
    design, sample = saved(app)
    assert sorted(design.draw(uniforms=design.population.prn).units) == sorted(sample.units)
    assert sorted(run(shown_code(app))["sample"].units) == sorted(sample.units)
    assert "permanent random number" in words(app)
    assert "population." not in words(open_page("plan", pop="mu284", view="options", repeated=1))
    assert "ignores permanent" in words(
        open_page("plan", pop="mu284", view="draw", repeated=1, strategy="systematic")
    )


def test_the_new_wave_is_the_librarys():
    old = numbered(strata="industry")
    design, sample = saved(with_last_year(*old, view="draw", renew=30))
    expected = sc.next_wave(*old, THIS, renew=0.3, rng=1)
    assert design.table(sample).firm.tolist() == expected[0].table(expected[1]).firm.tolist()


def test_an_old_file_without_numbers_can_go_on_in_one_click():
    design = sc.design("srs", LAST, 100, strata="industry")
    app = with_last_year(design, design.draw(1))
    assert "has no permanent random numbers" in words(app)
    assert "new_numbers" not in words(app)
    click(click(app, "Give them numbers, and go on"), "See what has changed →")
    assert "Births" in words(app)


def test_a_design_that_ignores_the_numbers_leads_to_a_fresh_start():
    app = with_last_year(*numbered("systematic"))
    assert "ignores permanent random numbers" in words(app)
    assert link(click(app, "Start afresh with a repeated survey"))["repeated"] == "1"


def test_a_missing_column_of_strata_is_asked_for():
    frame = sc.Population(
        "staff", labels="firm", columns=THIS.columns.rename(columns={"industry": "nace"})
    )
    app = with_last_year(*numbered(strata="industry"), frame)
    assert "'industry', which the new frame lacks" in words(app)
    (chooser,) = (one for one in app.selectbox if one.label == "This year's strata")
    assert not sound(chooser.select("nace").run()).error


def test_the_laboratory_runs_on_the_visitors_frames():
    app = with_last_year(*numbered())
    sound(app.switch_page("pages/lab_coordination.py").run())
    assert "Last year's frame is sampled" in words(app)
    schools = {"pop": "california-schools", "n": 50}
    assert "MU284" not in words(open_page("lab_coordination", view="changing", **schools))
    app = open_page("lab_coordination", years="column tested", **schools)
    assert "again by 'tested'" in words(app)
    assert run(shown_code(app))["sizes"].shape == (2, 6_157)


def test_a_clash_of_names_is_mended_in_one_click():
    asked = {"pop": "california-schools", "n": 120, "clusters": "district", "proc": "brewer"}
    app = open_page("draw_by_draw", strata="county", **asked)
    assert "clusters=" not in words(app)
    click(app, "Make each district in each county a cluster of its own")
    assert not open_page("draw_by_draw", **link(app)).error
    assert link(app)["clusters"] == "county,district"
    app = open_page("draw_by_draw", cluster_strata=3, **asked)
    assert len(run(shown_code(app))["design"].allocation) == 3
    # A released link may hold a number of strata that was idle.
    assert (
        run(shown_code(open_page("draw_by_draw", size_strata=3, **asked)))["design"].strata is None
    )


def test_step_4_says_when_it_shows_another_sample_than_the_loaded_survey():
    app = open_page("plan", **VILLAGES, view="draw")
    assert "This is an example" in words(app)
    for seed, warned in ((1, False), (2, True)):
        design = saved(app)[0]
        sc.save(file := io.BytesIO(), design, design.draw(seed))
        state(app).returned["survey"] = OpenFile("survey.zip", file.getvalue(), str(seed))
        told = f"This is not sample {design.sample_code(design.draw(seed))}"
        assert (told in words(sound(app.run()))) == warned


@pytest.mark.parametrize("view", VIEWS)
def test_a_district_typed_in_small_letters_is_read_as_the_same(view):
    table = sc.example("villages").columns.astype({"district": object})
    table.loc[0, "district"] = table.district[0].lower()
    app = open_page("plan", kind="villages", each=1, view=view)
    state(app).use(upload(sc.Population("households", labels="village", columns=table)))
    assert not sound(app.run()).error
    assert ("was read as" in words(app)) == (view in ("needs", "size"))
