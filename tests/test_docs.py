"""The docs are current, and their examples run."""

import doctest
import importlib
import re
import runpy
from contextlib import suppress
from urllib.parse import parse_qsl

import numpy as np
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
        "notebooks.md",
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


def anchors(path):
    headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings}


def test_links_between_pages_lead_somewhere():
    for name, path in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text(name)):
            target = path.parent / (file or name)
            assert target.exists(), file
            assert not anchor or anchor in anchors(target), f"{name}: {file}#{anchor}"


def test_the_readme_lists_every_page_of_the_manual():
    listed = re.findall(r"\(docs/(\w+\.md)", text("README.md").partition("## The manual")[2])
    assert sorted([*listed, "README.md"]) == sorted(PAGES)


@pytest.mark.slow
def test_beyond_the_matrix_pairs_are_exact_for_the_procedures_that_the_manual_names():
    sizes, exact = 5 + np.arange(3_001) % 7, set()
    for procedure in sc.procedures():
        with suppress(sc.SamplingError):
            design = sc.design(procedure, sizes, 2 if procedure.pairs_only else 5)
            design.joint_inclusion("exact", units=[0, 1])
            exact.add(procedure.number or procedure.key)
    assert exact == {1, 5, 11, 12, 14, 15, 27, 28, 29, 30, 31, 38, "tille"}
    assert "Procedures 1, 5, 11, 12, 14, 15, 27–31 and 38, and `tille`" in text("library.md")
    assert f"only [{len(exact)} procedures]" in text("README.md")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query"),
    re.findall(
        r"\(http://127.0.0.1:8501/(\w*)\??(.*?)\)",
        "".join(
            map(
                text,
                ("teaching.md", "course.md", "website.md", "survey.md", "villages.md", "waves.md"),
            )
        ),
    ),
)
def test_the_links_in_the_class_plan_open(page, query):
    app = open_page(page or "home", **dict(parse_qsl(query, keep_blank_values=True)))
    assert not app.warning
    assert words(app)
