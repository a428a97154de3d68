"""Imports go one way, as docs/architecture.md draws them."""

import ast
from pathlib import Path

import pytest

import cspbench

PACKAGE = Path(cspbench.__file__).parent
MAY_IMPORT = {
    "problem": set(),
    "proof": {"problem"},
    "graphs": set(),
    "mip": set(),
    "paper": {"problem", "graphs", "mip"},
    "priced": {"problem", "proof", "graphs"},
    "methods": {"problem", "mip", "paper", "priced"},
    "records": set(),
    "experiment": {"problem", "mip", "methods", "records"},
    "execution": {"problem", "mip", "methods", "records", "experiment"},
    "report": {"problem", "methods", "records"},
    "cli": {"problem", "proof", "mip", "methods", "records", "experiment", "execution", "report"},
}
MOST_FILES = 18


def imports(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_layer_is_listed():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below(layer):
    used = {name.split(".")[1] for name in imports(layer) if name.startswith("cspbench.")}
    assert used & set(MAY_IMPORT) <= MAY_IMPORT[layer] | {layer}


def test_the_checker_uses_no_solver_and_no_compiled_code():
    libraries = {name.split(".")[0] for layer in ("proof", "problem") for name in imports(layer)}
    assert not libraries & {"numba", "gurobipy", "pyscipopt", "highspy"}
    assert not any(name.startswith("cspbench.compiled") for name in imports("proof"))


def test_only_reports_read_the_published_figures():
    readers = [p for p in PACKAGE.rglob("*.py") if "published.csv" in p.read_text(encoding="utf-8")]
    assert {path.relative_to(PACKAGE).parts[0] for path in readers} == {"report"}


def test_reports_import_nothing_that_runs_a_job():
    used = {name for name in imports("report") if name.startswith("cspbench.methods")}
    assert used <= {"cspbench.methods.registry.find_method"}  # for the spellings of a name


def test_each_folder_is_short_and_says_what_it_holds():
    for index in PACKAGE.rglob("__init__.py"):
        assert ast.get_docstring(ast.parse(index.read_text(encoding="utf-8"))), index
        assert len(list(index.parent.glob("*.py"))) <= MOST_FILES, index.parent
