"""The docs are current, and their examples run."""

import doctest
import importlib
import re
import runpy
from urllib.parse import parse_qsl

import pytest

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.approximations import APPROXIMATE_VARIANCES
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.laws.joint_approximations import APPROXIMATIONS
from tests.ui.driving import ROOT, open_page, words

PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "library.md",
        "planning.md",
        "estimates.md",
        "survey.md",
        "villages.md",
        "waves.md",
        "input.md",
        "architecture.md",
    ],
)
@pytest.mark.slow
def test_the_code_examples_run(name):
    blocks = re.findall(r"```python\n(.*?)```", text(name), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})


@pytest.mark.parametrize(
    "module",
    [
        "",
        ".designs.constructors",
        ".designs.size_strata",
        ".populations.population",
        ".laws.joint_approximations",
        ".planning.advice.search",
        ".planning.sample_size",
        ".inference.from_table",
        ".planning.clusters.plan",
        ".designs.waves.wave",
    ],
)
def test_the_docstring_examples_run(module):
    failed, attempted = doctest.testmod(importlib.import_module(f"sampling_core{module}"))
    assert attempted > failed == 0


def test_the_procedure_table_is_current():
    assert runpy.run_path(ROOT / "docs/procedure_table.py")["page"]() == text("procedures.md")


def test_the_reference_names_everything_public():
    options = [option.key for procedure in sc.procedures() for option in procedure.options]
    for name in (
        *sc.__all__,
        *ESTIMATORS,
        *VARIANCES,
        *APPROXIMATIONS,
        *APPROXIMATE_VARIANCES,
        *options,
    ):
        assert re.search(
            rf"`{name}[`(]", "".join(map(text, ("library.md", "planning.md", "estimates.md")))
        ), name


def test_every_correction_names_a_test_that_exists():
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    named = re.findall(r"`(test_\w+)`", text("corrections.md"))
    assert len(named) > 20
    assert [name for name in named if f"def {name}(" not in tests] == []


def test_links_between_pages_lead_somewhere():
    for name, path in PAGES.items():
        for target in re.findall(r"\]\((?!http)([^)#]+)", text(name)):
            assert (path.parent / target).exists(), target


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query"),
    re.findall(
        r"\(http://127.0.0.1:8501/(\w*)\??(.*?)\)",
        "".join(map(text, ("teaching.md", "survey.md", "villages.md", "waves.md"))),
    ),
)
def test_the_links_in_the_class_plan_open(page, query):
    app = open_page(page or "home", **dict(parse_qsl(query, keep_blank_values=True)))
    assert not app.warning
    assert words(app)
