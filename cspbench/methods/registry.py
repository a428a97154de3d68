"""Methods by name: ours, and those that other packages register. Each is imported on demand."""

import contextlib
import json
import sys
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points

from cspbench.contract import Method
from cspbench.errors import InputError, unknown_name
from cspbench.method_names import OUR_METHODS, SHORT_SPELLINGS
from cspbench.methods.variants import BY_ATTRIBUTE
from cspbench.problem.model import Problem

ENTRY_POINT_GROUP = "cspbench.methods"


def spellings() -> list[str]:
    """Return every name that `find_method` takes, letter case aside."""
    plugins = [plugin.name for plugins in _plugins().values() for plugin in plugins]
    return [*SHORT_SPELLINGS, *SHORT_SPELLINGS.values(), *plugins]


def registered_as(spelling: str) -> tuple[str, str]:
    """Return a method's name and, for a plugin, its package's version. Nothing is loaded."""
    if name := OUR_METHODS.get(spelling.strip().casefold()):
        return name, ""
    plugin = _plugin(spelling)
    return plugin.name, "unknown" if plugin.dist is None else plugin.dist.version


def default_method(problem: Problem) -> str:
    """Return the name of the method that solves a problem when none is named."""
    return "CSP-Fleet" if problem.has_rounds else "CSP-Priced"


def find_method(name: str) -> Method:
    """Return the method of this name or short spelling, in any letter case."""
    spelling = name.strip().casefold()
    if spelling in OUR_METHODS:
        return _load_ours(OUR_METHODS[spelling])
    return _load_plugin(_plugin(name))


def _plugin(name: str) -> EntryPoint:
    plugins = _plugins().get(name.strip().casefold(), [])
    if not plugins:
        raise InputError(unknown_name("methodology", name, spellings()))
    if len(plugins) > 1:
        packages = " and ".join(sorted(map(_package, plugins)))
        raise InputError(f"the packages {packages} each register a method called {name!r}")
    return plugins[0]


def _load_ours(name: str) -> Method:
    methods: list[Method]
    if name == "CSP-Priced":
        methods = [import_module("cspbench.priced.method").PRICED]
    elif name == "CSP-Fleet":
        methods = [import_module("cspbench.fleet.method").FLEET]
    elif name == "Compact":
        methods = [import_module("cspbench.methods.compact").COMPACT]
    else:
        methods = list(import_module("cspbench.paper.methodologies").PAPER_METHODS)
    return next(method for method in methods if method.name == name)


@cache
def _plugins() -> dict[str, list[EntryPoint]]:
    plugins: dict[str, list[EntryPoint]] = {}
    for plugin in entry_points(group=ENTRY_POINT_GROUP):
        plugins.setdefault(plugin.name.casefold(), []).append(plugin)
    return plugins


def _load_plugin(plugin: EntryPoint) -> Method:
    """Make a method of a function. Its package stands where a record names the solver."""
    try:
        with contextlib.redirect_stdout(sys.stderr):  # Standard output is for our data.
            function = plugin.load()
        if not callable(function):
            raise TypeError(f"{plugin.value} is not a function")
        parameters = json.loads(
            json.dumps(dict(getattr(function, "parameters", {})), allow_nan=False)
        )
        solves = {variant for name, variant in BY_ATTRIBUTE.items() if _flag(function, name)}
        parallel = _flag(function, "parallel")
    except Exception as error:
        raise InputError(
            f"the method {plugin.name!r} of the package {_package(plugin)} does not load: "
            f"{type(error).__name__}: {error}"
        ) from error
    return Method(
        name=plugin.name,
        run=function,
        parameters=parameters,
        engine=_package(plugin),
        solves=frozenset(solves),
        is_ours=False,
        parallel=parallel,
    )


def _flag(function: object, name: str) -> bool:
    if not isinstance(value := getattr(function, name, False), bool):
        raise TypeError(f"its attribute {name!r} must be True or False, not {value!r}")
    return value


def _package(plugin: EntryPoint) -> str:
    return plugin.module if plugin.dist is None else plugin.dist.name
