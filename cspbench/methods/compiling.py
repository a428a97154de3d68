"""Compiling all that our methods can need, ahead of any run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from cspbench.errors import InputError
from cspbench.instance.load import load
from cspbench.jit.cache import writable_folder
from cspbench.method_names import OUR_METHODS
from cspbench.methods.registry import find_method
from cspbench.problem.model import Problem


def compile_methods(announce: Callable[[str], None]) -> Path:
    """Return the folder that keeps the code."""
    if (folder := writable_folder()) is None:
        raise InputError("no folder for compiled code can be written; set NUMBA_CACHE_DIR to one")
    for name, kind, problem in _samples():
        announce(f"compiling {name}{kind}")
        find_method(name).warm_up("scip", problem)
    return folder


def _samples() -> Iterator[tuple[str, str, Problem]]:
    """A large instance needs all the code that a small one does."""
    plain, walking = (load("att532", k=7, depot=1, walk_cost=rate) for rate in (None, 1))
    priced = {"": plain, " under a budget": replace(plain, budget=1), " with walks": walking}
    for kind, problem in priced.items():
        yield "CSP-Priced", kind, problem
        yield "CSP-Priced", f"{kind} on roads", replace(problem, open=True)
    yield "CSP-Fleet", "", replace(plain, max_stops=4, capacity=4)
    for name in dict.fromkeys(OUR_METHODS.values()):
        if name not in ("CSP-Priced", "CSP-Fleet"):
            yield name, "", plain
