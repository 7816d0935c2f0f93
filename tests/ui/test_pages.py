import contextlib
import io

import pytest

from sampling_ui.site_map import TITLES, script
from tests.ui.driving import ROOT, choose, click, open_page, shown_code, words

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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "view"), [(page, view) for page, views in VIEWS.items() for view in views]
)
def test_a_view_opens_and_its_code_runs(page, view):
    app = open_page(page, view=view)
    assert not app.error
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(shown_code(app), {})
    assert printed.getvalue()


@pytest.mark.slow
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
        assert "200 samples" in words(choose(app, "panel", panel))
