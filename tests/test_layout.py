"""The rules of the layout that import-linter cannot see."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CORE, UI = ROOT / "sampling_core", ROOT / "sampling_ui"


def lines_matching(pattern, *folders, suffixes=(".py",)):
    return [
        f"{path.relative_to(ROOT)}: {line.strip()}"
        for folder in folders
        for path in folder.rglob("*")
        if path.suffix in suffixes
        for line in path.read_text(encoding="utf-8").splitlines()
        if re.search(pattern, line)
    ]


@pytest.mark.parametrize(("package", "most"), [(CORE, 8), (UI, 2)])
def test_few_modules_lie_at_the_top_and_each_folder_states_its_job(package, most):
    assert len(list(package.glob("[!_]*.py"))) <= most
    for folder in {path.parent for path in package.rglob("*.py")}:
        assert (folder / "__init__.py").read_text(encoding="utf-8").startswith('"""'), folder


def test_nothing_that_takes_any_design_reaches_into_a_single_stage():
    users = (CORE / "estimators", CORE / "simulation", CORE / "planning", UI)
    assert lines_matching(r"(design|selection|plan)\.(frame|plan|law)\b", *users) == []


def test_no_procedure_is_told_apart_by_its_key():
    assert lines_matching(r"procedure\.(key|number) (==|!=|in|not in) [\"(\d]", CORE, UI) == []


def test_streamlits_own_elements_are_selected_in_one_file():
    found = lines_matching(
        r"data-test|st-key-|\.st[A-Z]|katex", UI, suffixes=(".py", ".js", ".css")
    )
    assert {line.split(":")[0] for line in found} == {str(Path("sampling_ui/browser/selectors.py"))}
