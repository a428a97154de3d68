"""The public `solve`, and the checks on the choices that it takes."""

import math
import warnings
from numbers import Integral, Real

from cspbench.contract import Method
from cspbench.errors import InputError
from cspbench.instance.model import Instance
from cspbench.methods.registry import default_method, find_method
from cspbench.methods.run import Run, Settings
from cspbench.methods.variants import check_applies
from cspbench.mip.choice import check_solver, choose_solver
from cspbench.result import Result

LARGEST_SEED = 2_000_000_000  # the most that Gurobi takes
MOST_THREADS = 1024


def solve(
    instance: Instance,
    method: str | None = None,
    *,
    time_limit: float | None = None,
    solver: str = "auto",
    seed: int = 0,
    certify: bool = False,
    threads: int = 1,
) -> Result:
    """Solve an instance in this process. It touches no file and prints nothing.

    Args:
        instance: From `cspbench.load`, or one of `Instance`'s constructors.
        method: A method's name or short spelling, in any letter case. By default CSP-Priced, or
            CSP-Fleet for an instance with rounds.
        time_limit: In seconds. Without one, the method runs to its end.
        solver: "scip", "gurobi", or "auto" for Gurobi where its licence admits the model. Only
            the paper's methodologies and Compact use it.
        certify: Also return a proof of the lower bound, as `Result.certificate`.
        threads: How many cores to use. A method that has use for only one warns, and takes one.

    Raises:
        InputError: If an argument is wrong, or the method does not solve such an instance.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, such as cspbench.load gives, not {type(instance).__name__}"
        )
    if method is None:
        method = default_method(instance)
    if not isinstance(method, str):
        raise InputError(f"method must be a name, such as 'CSP-Priced', not {method!r}")
    chosen = find_method(method)
    settings = settings_for(
        instance,
        chosen,
        time_limit=time_limit,
        solver=solver,
        seed=seed,
        certify=certify,
        threads=threads,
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
    threads: int,
) -> Settings:
    """Check the choices for a single run, and choose its solver."""
    check_applies(method, instance)
    if certify and not method.certifies:
        raise InputError(f"{method.name} writes no certificate; CSP-Priced and CSP-Fleet do")
    requested = check_solver(solver)
    return Settings(
        seed=check_seed(seed),
        time_limit=None if time_limit is None else check_time_limit(time_limit),
        certify=bool(certify),
        threads=threads_for(method, check_threads(threads)),
        keeps_late=method.is_ours,
        solver=method.engine or choose_solver(requested, model_size(method, instance)),
    )


def threads_for(method: Method, wanted: int) -> int:
    """Return how many threads a method gets, and warn if that is fewer than are wanted."""
    if wanted > 1 and not method.parallel:
        warnings.warn(f"{method.name} runs on one thread, not {wanted}", stacklevel=2)
        return 1
    return wanted


def model_size(method: Method, instance: Instance) -> int:
    """Return how many variables a MIP solver's licence must admit."""
    return 0 if method.variables is None else method.variables(instance.stops)


def check_seed(seed: object) -> int:
    return _check_whole("a seed", seed, 0, LARGEST_SEED)


def check_threads(threads: object) -> int:
    return _check_whole("the number of threads", threads, 1, MOST_THREADS)


def check_time_limit(seconds: object) -> float:
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, Real)
        or not 0 < float(seconds) < math.inf
    ):
        raise InputError(f"a time limit must be a positive number of seconds, not {seconds!r}")
    return float(seconds)


def _check_whole(what: str, value: object, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{what} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)
