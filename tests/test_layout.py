"""The rules of the layout that import-linter cannot see."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES

ROOT = Path(__file__).parents[1]
CORE, UI = ROOT / "sampling_core", ROOT / "sampling_ui"


TREES = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for package in (CORE, UI)
    for path in package.rglob("*.py")
}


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
    users = (
        *(
            CORE / name
            for name in ("estimators", "diagnostics", "inference", "simulation", "planning")
        ),
        UI,
    )
    assert lines_matching(r"(design|selection|plan)\.(frame|plan|law)\b", *users) == []


def nodes_that(is_at_fault):
    return [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if is_at_fault(node)
    ]


def test_no_procedure_estimator_or_strategy_is_told_apart_by_its_key():
    keys = {p.key for p in sc.procedures()} | ESTIMATORS.keys() | VARIANCES.keys()
    constants = {
        "HT",
        "HH",
        "NOMINAL",
        "RHC",
        "RATIO",
        "WEIGHTED_RATIO",
        "REGRESSION",
        "FITTED",
        "SRS",
        "SAMPFORD",
        "TWO_STAGE",
        "ULTIMATE",
        "COLLAPSED",
    }

    def compares_keys(node):
        if not isinstance(node, ast.Compare):
            return False
        right = node.comparators[0]
        if isinstance(node.ops[0], ast.In | ast.NotIn) and isinstance(right, ast.Attribute):
            return False  # it looks up what an entry declares
        named = [one for side in (node.left, right) for one in getattr(side, "elts", [side])]
        if any(getattr(one, "id", None) in constants for one in named):
            return True
        by_key = re.search(r"(\bkey|procedure\.number)$", ast.unparse(node.left))
        return by_key and any(
            getattr(one, "value", None) in keys or type(getattr(one, "value", None)) is int
            for one in named
            if isinstance(one, ast.Constant)
        )

    assert nodes_that(compares_keys) == []


def test_nothing_asks_what_kind_of_scheme_it_has():
    assert (
        lines_matching(
            r"isinstance\(.*\b(SingleStage|Unstratified|Stratified|TwoStage)\b", CORE, UI
        )
        == []
    )


def test_no_files_import_each_other():
    """Imports for type checkers, and those inside functions, count too."""
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in TREES}
    imports = {name: set() for name in modules}
    for name, path in modules.items():
        for node in ast.walk(TREES[path]):
            if isinstance(node, ast.ImportFrom):
                source = resolve_name(
                    "." * node.level + (node.module or ""), name.rpartition(".")[0]
                )
                imports[name] |= {
                    source,
                    *(f"{source}.{one.name}" for one in node.names),
                } & modules.keys()
    assert len(list(TopologicalSorter(imports).static_order())) == len(modules)


def test_a_class_name_has_one_meaning():
    classes = (
        node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    counts = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in counts.items() if count > 1] == []


def test_the_code_is_plain():
    def is_a_trick(node):
        match node:
            case ast.BinOp(op=ast.Mult(), left=ast.JoinedStr() | ast.Constant(value=str())):
                return not isinstance(node.right, ast.Constant | ast.BinOp)  # a count is no flag
            case ast.IfExp():
                return sum(isinstance(one, ast.IfExp) for one in ast.walk(node)) > 1
            case ast.Module():
                rows = [
                    one
                    for one in node.body
                    if isinstance(one, ast.Assign) and isinstance(one.targets[0], ast.Tuple)
                ]
                node.lineno = rows and rows[0].lineno
                return rows
        return False

    assert nodes_that(is_a_trick) == []


def test_streamlits_own_elements_are_selected_in_one_file():
    found = lines_matching(
        r"data-test|st-key-|\.st[A-Z]|katex", UI, suffixes=(".py", ".js", ".css")
    )
    assert {line.split(":")[0] for line in found} == {str(Path("sampling_ui/browser/selectors.py"))}
