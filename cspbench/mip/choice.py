"""The choice of a MIP solver. A solver's library is imported only when it is asked for."""

import warnings
from importlib import import_module
from typing import cast

from cspbench.errors import InputError, unknown_name
from cspbench.mip.interface import Solver

SOLVERS = ("scip", "gurobi")


def load_solver(name: str) -> Solver:
    if name not in SOLVERS:
        raise InputError(unknown_name("solver", name, SOLVERS))
    try:
        return cast(Solver, import_module(f"cspbench.mip.{name}"))
    except ModuleNotFoundError as error:
        raise InputError(f"solver {name} is not installed; pip install {error.name}") from error


def solver_version(name: str) -> str:
    return load_solver(name).version()


def users_parameters(engine: str) -> str:
    """Return what the user's own file changes in the search of a MIP solver or another engine."""
    return load_solver(engine).users_parameters() if engine in SOLVERS else ""


def check_solver(name: object) -> str:
    spelling = str(name).strip().casefold()
    if spelling not in ("auto", *SOLVERS):
        raise InputError(unknown_name("solver", str(name), ("auto", *SOLVERS)))
    return spelling


def choose_solver(requested: str, variables: int) -> str:
    """Return the solver for models of up to this many variables.

    "auto" is Gurobi where its licence admits them, and otherwise SCIP.
    """
    name = check_solver(requested)
    if name == "auto":
        try:
            return choose_solver("gurobi", variables)
        except InputError:
            return "scip"
    if refusal := load_solver(name).refusal(variables):
        raise InputError(refusal)
    if changed := users_parameters(name):
        warnings.warn(
            f"{name}.env in the current folder changes the search ({changed}), "
            "so these runs do not compare with others",
            stacklevel=2,
        )
    return name
