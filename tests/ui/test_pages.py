import contextlib
import io
import re

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.practice.topics import TOPICS
from sampling_core.studies import coordination, ohlsson
from sampling_ui.site_map import TITLES, UNLISTED, script
from sampling_ui.visit.state import Location
from sampling_ui.workbench.state import MonteCarlo
from tests.ui.driving import ROOT, choose, click, open_page, shown_code, sound, state, words

VIEWS = {
    "home": [""],
    "catalogue": ["list", "map"],
    "population": ["examples", "columns", "generate", "edit", "paste", "upload"],
    "plan": ["needs", "options", "size", "draw", "estimate"],
    "compare": ["table", "advice", "precision", "pairs"],
    "lab_sequential_poisson": ["lines", "gap", "scope", "tables"],
    "lab_coordination": ["real", "changing", "surveys", "rotation"],
    "lab_q_sampling": ["q", "orders", "why", "study"],
    "lab_joint": ["fit", "groups", "sweep"],
    "published": ["table-3.1", "table-3.2", "table-3.4", "jessen-3", "bueno-1"],
    "practice": [""],
}
AWKWARD = [
    {"pop": "typed", "sizes": "5", "n": 1},
    {"pop": "typed", "sizes": "1,0,3,4", "y": "0,0,0,0", "n": 3},
    {"pop": "typed", "sizes": ",".join(["2"] * 21 + ["0"]), "y": ",".join(["4"] * 22), "n": 1},
    {"pop": "generated", "gen_N": 24, "n": 24},
]


def printed_by(app):
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(shown_code(app), {})
    return printed.getvalue()


def test_the_site_map_is_the_pages_folder():
    assert {script(page) for page in TITLES | UNLISTED} == {
        "app.py",
        *(f"pages/{path.name}" for path in (ROOT / "pages").glob("*.py")),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "view"), [(page, view) for page, views in VIEWS.items() for view in views]
)
def test_a_view_opens_and_its_code_runs(page, view):
    app = open_page(page, view=view)
    assert not app.error
    assert printed_by(app)


@pytest.mark.slow
@pytest.mark.parametrize("address", AWKWARD, ids=["one unit", "zeros", "no variance", "census"])
def test_awkward_populations_break_no_view(address):
    for page, views in VIEWS.items():
        if page not in ("published", "home"):
            app = open_page(page, **address)
            for view in views:
                assert choose(app, Location.view.of(page), view).title
    app = open_page("rejective", step=99, **address)
    choose(app, Location.tab, "probabilities")
    click(choose(app, Location.tab, "monte-carlo"), "+100")
    for panel in ("intervals", "variance", "probabilities"):
        assert "200 samples" in words(choose(app, MonteCarlo.panel, panel))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "address"),
    [
        *(("practice", {"topic": topic}) for topic in TOPICS),
        ("lab_coordination", {"view": "rotation", "way": "oldest"}),
        ("lab_coordination", {"view": "rotation", "way": "strata"}),
        ("lab_coordination", {"view": "real", "permanent": 0, "procedure": "collocated"}),
    ],
)
def test_the_code_of_other_settings_runs(page, address):
    assert printed_by(open_page(page, **address))


@pytest.mark.slow
@pytest.mark.parametrize("key", coordination.KEYS)
def test_the_code_of_a_history_prints_the_laboratorys_samples(key):
    held = coordination.histories(key, coordination.real_periods(), 40, 1, 1, permanent=True)[:, 0]
    printed = printed_by(open_page("lab_coordination", procedure=key))
    assert list(map(int, re.findall(r"\d+", printed))) == (np.nonzero(held)[1] + 1).tolist()


@pytest.mark.slow
def test_the_code_of_the_net_sample_prints_it():
    towns = sc.example("mu284")
    net = ohlsson.net_sample(towns, 40, ohlsson.numbers_for(towns, 1), [15])
    app = open_page("lab_sequential_poisson", pop="mu284", view="scope", out=15)
    assert printed_by(app).strip() == str(net.units.tolist())


@pytest.mark.slow
@pytest.mark.parametrize("pages", [("classroom", "plan"), ("plan", "classroom")])
def test_the_classroom_and_the_planners_last_step_keep_their_state_apart(pages):
    app = open_page("glossary")
    state(app)[Location.view.of("plan")] = "estimate"
    for page in (*pages, *pages):
        shown = {"classroom": "30 simulated students", "plan": "this is a dry run"}[page]
        assert shown in words(sound(app.switch_page(script(page)).run()))
