"""The options as keyword arguments: how a function takes them, and the check of their values."""

import inspect
import os
import sys
import textwrap
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

from cspbench.errors import unknown_name
from cspbench.instance.options import DECLARED, ROLES, Group, Kind, Options, flag_of
from cspbench.reading.limits import MAX_DECIMALS, MAX_STOPS, MAX_VERTICES
from cspbench.reading.source import Source, quote

_Function = TypeVar("_Function", bound=Callable[..., Any])

_LAYERS = ("homes", "travel", "reach")
_RANGES = {
    "decimals": (0, MAX_DECIMALS),
    "demand": (0, MAX_VERTICES),
    "max_stops": (1, MAX_STOPS**2),
    "vehicles": (1, MAX_STOPS**2),
}
_NOUNS = {"visit_cost": "the visit cost", "budget": "the budget"}


def takes_options(function: _Function) -> _Function:
    """Spell out `**options` in a function's signature, and `{options}` in its docstring."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    others = [one for one in inspect.signature(Options).parameters.values() if one.name != "k"]
    function.__signature__ = signature.replace(parameters=own + others)  # type: ignore[attr-defined]
    lines = (
        f"{name}{f' ({option.metavar})' if option.metavar else ''}: {option.help}"
        for group in Group
        for name, option in DECLARED.items()
        if option.group is group
    )
    text = "\n".join(textwrap.fill(line, 88, subsequent_indent="    ") for line in lines)
    explained = textwrap.indent(text, "    ").lstrip()
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{options}", explained)
    return function


def options_of(k: int | None, keywords: Mapping[str, Any]) -> Options:
    for name in keywords:
        if name not in DECLARED:
            raise TypeError(unknown_name("keyword argument", name, DECLARED))
    return Options(k=k, **keywords)


def checked_source(name: str | Path, options: Options) -> Source:
    """Check all that can be checked before the input of this name is read."""
    has_layers = any(getattr(options, layer) is not None for layer in _LAYERS)
    source = Source(name, has_sites=options.sites is not None, layer="stops" * has_layers)
    if len(options.rules) > 1:
        raise source.error(f"give one of k, radius and cover, not {' and '.join(options.rules)}")
    for keyword in DECLARED:
        if (value := getattr(options, keyword)) is not None:
            _check_value(source, keyword, value)
    if not isinstance(options.cover, Mapping | str | os.PathLike | None):
        raise source.error(
            "cover must map each vertex to those that it covers, or be the path of a cover file"
        )
    if not isinstance(options.sites, Mapping | str | os.PathLike | None):
        raise source.error("sites must map labels to their values, or be the path of a table")
    for layer in _LAYERS:
        if getattr(options, f"{layer}_sheet") is not None and getattr(options, layer) is None:
            raise source.error(f"{flag_of(layer)}-sheet is given, but no {flag_of(layer)}")
    return source


def _check_value(source: Source, name: str, value: Any) -> None:
    option = DECLARED[name]
    if name in _RANGES:
        check_whole(source, name, value, *_RANGES[name])
    elif option.kind is Kind.NUMBER and not is_length(value):
        rule = "must be a finite number that is not negative"
        raise source.error(f"{_NOUNS.get(name, name)} {rule}, not {quote(value)}")
    elif option.kind is Kind.CHOICE and not (isinstance(value, str) and value in option.choices):
        raise source.error(f"{name} must be {' or '.join(option.choices)}, not {quote(value)}")
    elif option.kind is Kind.FLAG and value not in (True, False):
        raise source.error(f"{name} is True or False, not {quote(value)}")
    elif option.kind is Kind.COLUMNS:
        if not isinstance(value, Mapping):
            raise source.error("columns must map roles to headings, as {'x': 'East'} does")
        for role in value:
            if role not in ROLES:
                raise source.error(unknown_name("role of a column", str(role), ROLES))


def check_whole(
    source: Source, name: str, value: object, least: int, most: int, reason: str = ""
) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise source.error(
            f"{name} must be a whole number from {least} to {most}{reason}, not {quote(value)}"
        )


def is_length(value: Any) -> bool:
    """Say whether the value is a finite number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return 0 <= (int(value) if isinstance(value, Integral) else float(value)) <= sys.float_info.max
