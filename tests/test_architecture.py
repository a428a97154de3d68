"""Imports go one way, as docs/architecture.md draws them."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import cspbench

PACKAGE = Path(cspbench.__file__).parent
INSTANCES = {"problem", "reading", "streets", "instance", "writing"}
MAY_IMPORT = {
    "jit": set(),
    "problem": set(),
    "reading": set(),
    "streets": set(),
    "instance": {"problem", "reading", "streets"},
    "writing": {"problem", "reading", "streets", "instance"},
    "proof": {"problem"},
    "graphs": {"jit"},
    "mip": set(),
    "paper": {"jit", "problem", "graphs", "mip"},
    "priced": {"jit", "problem", "proof", "graphs"},
    "fleet": {"jit", "problem", "proof", "graphs", "priced"},
    "methods": {*INSTANCES, "jit", "proof", "mip", "paper", "priced", "fleet"},
    "records": set(),
    "known": {"reading", "instance"},
    "experiment": {*INSTANCES, "known", "mip", "methods", "records"},
    "execution": {*INSTANCES, "mip", "methods", "records", "experiment"},
    "report": {*INSTANCES, "known", "records"},
    "tradeoff": {*INSTANCES, "report"},
    "cli": {
        *INSTANCES,
        "mip",
        "methods",
        "records",
        "experiment",
        "execution",
        "report",
        "tradeoff",
    },
}
MOST_TRUSTED_LINES = 2250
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
    assert not any(name.startswith("cspbench.jit") for name in imports("proof"))


def files_loaded_by(module):
    script = f"import sys, {module}\nfor m in sys.modules.values(): print(vars(m).get('__file__'))"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    return [p for p in map(Path, printed.stdout.decode().splitlines()) if PACKAGE in p.parents]


def test_a_referee_has_little_to_read():
    files = files_loaded_by("cspbench.proof.checker")
    assert {path.parent.name for path in files} == {"cspbench", "problem", "proof"}
    assert sum(path.read_bytes().count(b"\n") for path in files) <= MOST_TRUSTED_LINES


@pytest.mark.parametrize("figures", ["published.csv", "best-known.csv"])
def test_only_reports_read_known_bounds(figures):
    readers = [p for p in PACKAGE.rglob("*.py") if figures in p.read_text(encoding="utf-8")]
    assert {path.relative_to(PACKAGE).parts[0] for path in readers} == {"report"}


def test_records_load_no_other_layer_by_any_way():
    folders = {
        path.relative_to(PACKAGE).parts[0] for path in files_loaded_by("cspbench.records.store")
    }
    assert folders & set(MAY_IMPORT) == {"records"}


def test_each_folder_is_short_and_says_what_it_holds():
    for index in PACKAGE.rglob("__init__.py"):
        assert ast.get_docstring(ast.parse(index.read_text(encoding="utf-8"))), index
        assert len(list(index.parent.glob("*.py"))) <= MOST_FILES, index.parent
