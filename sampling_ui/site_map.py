"""The pages. A page's address is its file name."""

from sampling_core import procedure as families

FAMILY_PAGES = {
    "systematic": families.SYSTEMATIC,
    "draw_by_draw": families.DRAW_BY_DRAW,
    "rejective": families.REJECTIVE,
    "whole_sample": families.WHOLE_SAMPLE,
    "poisson": families.OTHERS,
    "sequential_poisson": families.SEQUENTIAL_POISSON,
    "q_sampling": families.Q_SAMPLING,
    "newer": families.NEWER,
}
PAGE_OF_FAMILY = {family: page for page, family in FAMILY_PAGES.items()}

SECTIONS = {
    "Start here": {
        "home": "Home",
        "lessons": "Lessons",
        "practice": "Practice",
        "classroom": "Classroom",
        "glossary": "Glossary",
    },
    "Your own data": {
        "population": "Population",
        "plan": "Plan a survey",
        "compare": "Compare designs",
    },
    "Procedures": {"catalogue": "Catalogue", **FAMILY_PAGES},
    "Laboratories": {
        "lab_sequential_poisson": "Sequential Poisson lab",
        "lab_coordination": "Coordination and rotation",
        "lab_q_sampling": "q-sampling lab",
        "lab_joint": "Approximating πkl",
        "published": "Published results",
    },
}
FOLDED = ("Procedures", "Laboratories")
"""The menu opens these only on their own pages."""
TITLES = {page: title for pages in SECTIONS.values() for page, title in pages.items()}
UNLISTED = {"join": "Join the class"}
"""Pages that no menu leads to."""

_ALL = ("population", "n", "seed")
# By page, or by page and view. A view of "" is the one that the page opens on.
_CONTROLS: dict[str | tuple[str, str], tuple[str, ...]] = {
    "home": ("seed",),
    "lessons": (),
    "glossary": (),
    "classroom": (),
    "published": (),
    "practice": ("seed",),
    ("practice", "own"): _ALL,
    ("practice", "homework"): (),
    ("practice", "homework own"): ("population", "n"),
    "catalogue": ("population", "n"),
    "population": ("population", "n"),
    "plan": ("population",),
    ("plan", "draw"): ("population", "seed"),
    ("compare", "advice"): ("population", "n"),
    ("compare", "precision"): ("population",),
    ("compare", "pairs"): ("population", "n"),
    ("lab_sequential_poisson", "gap"): ("population", "n"),
    **{("lab_coordination", view): ("population", "seed") for view in ("", "real")},
    ("lab_coordination", "rotation"): ("seed",),
    ("lab_q_sampling", "orders"): ("population", "n"),
    ("lab_q_sampling", "study"): ("seed",),
    ("lab_joint", "groups"): (),
    ("lab_joint", "sweep"): ("population",),
}


def sidebar_controls(page: str, view: str) -> tuple[str, ...]:
    """Those that the view does not ignore."""
    return _CONTROLS.get((page, view), _CONTROLS.get(page, _ALL))


def script(page: str) -> str:
    return "app.py" if page == "home" else f"pages/{page}.py"
