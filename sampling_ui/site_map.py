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
}
PAGE_OF_FAMILY = {family: page for page, family in FAMILY_PAGES.items()}

SECTIONS = {
    "Learn": {"home": "Home", "lessons": "Lessons", "practice": "Practice", "glossary": "Glossary"},
    "Procedures": {**FAMILY_PAGES, "catalogue": "Catalogue"},
    "Your own data": {"population": "Population", "compare": "Compare designs"},
    "Laboratories": {
        "lab_sequential_poisson": "Sequential Poisson lab",
        "lab_coordination": "Coordination and rotation",
        "lab_q_sampling": "q-sampling lab",
        "lab_joint": "Approximating πkl",
        "published": "Published results",
    },
}
TITLES = {page: title for pages in SECTIONS.values() for page, title in pages.items()}
WITH_OWN_EXAMPLES = ("home", "lessons", "published")


def script(page: str) -> str:
    return "app.py" if page == "home" else f"pages/{page}.py"
