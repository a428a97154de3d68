"""An exact solver and experiment runner for the covering salesman problem.

The names in `__all__` are the whole public Python interface. They load on first use, so that the
command line starts without importing numpy or a solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cspbench.errors import CheckError, InputError
from cspbench.version import __version__

if TYPE_CHECKING:
    from cspbench.contract import Context, Inequality, Outcome
    from cspbench.instance.load import load
    from cspbench.instance.model import Instance
    from cspbench.methods.solve import solve
    from cspbench.methods.verify import verify
    from cspbench.result import Result

__all__ = [
    "CheckError",
    "Context",
    "Inequality",
    "InputError",
    "Instance",
    "Outcome",
    "Result",
    "__version__",
    "load",
    "solve",
    "verify",
]

_HOMES = {
    "Context": "contract",
    "Inequality": "contract",
    "Instance": "instance.model",
    "Outcome": "contract",
    "Result": "result",
    "load": "instance.load",
    "solve": "methods.solve",
    "verify": "methods.verify",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
