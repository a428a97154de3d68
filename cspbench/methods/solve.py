"""The public `solve`, and the checks on the choices that it takes."""

import math
from numbers import Integral, Real

from cspbench.contract import Method
from cspbench.errors import InputError
from cspbench.methods.registry import find_method
from cspbench.methods.run import Run, Settings
from cspbench.mip.choice import check_solver, choose_solver
from cspbench.problem.instance import Instance
from cspbench.result import Result

LARGEST_SEED = 2_000_000_000  # the most that Gurobi takes


def solve(
    instance: Instance,
    method: str = "CSP-Priced",
    *,
    time_limit: float | None = None,
    solver: str = "auto",
    seed: int = 0,
    certify: bool = False,
) -> Result:
    """Solve an instance in this process. It touches no file and prints nothing.

    Args:
        instance: From `cspbench.load`, or one of `Instance`'s constructors.
        method: A method's name or short spelling, in any letter case.
        time_limit: In seconds. Without one, the method runs to its end.
        solver: "scip", "gurobi", or "auto" for Gurobi where its licence admits the model. Only
            the paper's methodologies and Compact use it.
        certify: Also return a proof of the lower bound, as `Result.certificate`.

    Raises:
        InputError: If an argument is wrong.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, such as cspbench.load gives, not {type(instance).__name__}"
        )
    if not isinstance(method, str):
        raise InputError(f"method must be a name, such as 'CSP-Priced', not {method!r}")
    chosen = find_method(method)
    settings = settings_for(
        instance, chosen, time_limit=time_limit, solver=solver, seed=seed, certify=certify
    )
    return Run(instance, chosen, settings).execute()


def settings_for(
    instance: Instance,
    method: Method,
    *,
    time_limit: float | None,
    solver: str,
    seed: int,
    certify: bool,
) -> Settings:
    """Check the choices for a single run, and choose its solver."""
    if certify and not method.certifies:
        raise InputError(f"{method.name} writes no certificate; CSP-Priced does")
    requested = check_solver(solver)
    return Settings(
        seed=check_seed(seed),
        time_limit=None if time_limit is None else check_time_limit(time_limit),
        certify=bool(certify),
        solver=method.engine or choose_solver(requested, model_size(method, instance)),
    )


def model_size(method: Method, instance: Instance) -> int:
    """Return how many variables a MIP solver's licence must admit."""
    return 0 if method.variables is None else method.variables(instance.n)


def check_seed(seed: object) -> int:
    if (
        isinstance(seed, bool)
        or not isinstance(seed, Integral)
        or not 0 <= int(seed) <= LARGEST_SEED
    ):
        raise InputError(f"a seed must be a whole number from 0 to {LARGEST_SEED}, not {seed!r}")
    return int(seed)


def check_time_limit(seconds: object) -> float:
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, Real)
        or not 0 < float(seconds) < math.inf
    ):
        raise InputError(f"a time limit must be a positive number of seconds, not {seconds!r}")
    return float(seconds)
