"""The rules of the layout that the check of layers cannot see."""

import ast
from graphlib import TopologicalSorter

import pytest

from tests.conftest import ROOT

PATHS = [path for path in (ROOT / "optarch").rglob("*.py") if path.parent != ROOT / "optarch"]
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PATHS
}


def imports(module):
    """The modules of optarch that it imports anywhere, also lazily or for typing."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield from [name for name in (inner, node.module) if name in TREES][:1]


def test_there_is_no_import_circle():
    TopologicalSorter({module: set(imports(module)) for module in TREES}).prepare()


@pytest.mark.parametrize("module", ["optarch.search", "optarch.results", "optarch.review"])
def test_what_follows_loading_knows_no_kind(module):
    used = {each for name in TREES if name.startswith(module) for each in imports(name)}
    assert {name for name in used if name.startswith("optarch.kinds.")} <= {
        "optarch.kinds.registry"
    }


def test_only_measures_compares_a_measures_name():
    names = {"reliability", "availability", "efficiency"}
    found = [
        f"{module}:{node.lineno}"
        for module, tree in TREES.items()
        if not module.startswith(("optarch.measures", "optarch.inputs"))
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare)
        and any(getattr(each, "value", None) in names for each in (node.left, *node.comparators))
    ]
    assert found == []
