"""The options as keyword arguments: how a function takes them, and the check of their values."""

import inspect
import os
import sys
import textwrap
from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from cspbench.errors import InputError, unknown_name
from cspbench.instance.options import DECLARED, ROLES, Group, Kind, Options, flag_of
from cspbench.reading.limits import MAX_DECIMALS, MAX_STOPS, MAX_VERTICES
from cspbench.reading.source import Source, quote
from cspbench.reading.units import parse_amount, split_amount

_Function = TypeVar("_Function", bound=Callable[..., Any])

_LAYERS = ("homes", "travel", "reach")
_RANGES = {
    "decimals": (0, MAX_DECIMALS),
    "demand": (0, MAX_VERTICES),
    "max_stops": (1, MAX_STOPS**2),
    "vehicles": (1, MAX_STOPS**2),
}
_WITH_UNITS = ("radius", "budget", "max_cost", "visit_cost", "max_snap")
_NOUNS = {"visit_cost": "the visit cost", "budget": "the budget"}


def takes_options(function: _Function) -> _Function:
    """Spell out `**options` in a function's signature, and `{options}` in its docstring."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    declared = inspect.signature(Options).parameters
    others = [one for name, one in declared.items() if name not in signature.parameters]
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
    values = dict(keywords)
    for name, value in keywords.items():
        if isinstance(value, str) and DECLARED[name].kind is Kind.NUMBER:
            with suppress(InputError):  # What is no amount is refused with the other values.
                values[name] = parse_amount(value)
    if np.iterable(depot := values.get("depot")) and not isinstance(depot, str | tuple):
        values["depot"] = list(depot)
    return Options(k=k, **values)


def checked_source(name: str | Path, options: Options, *, is_file: bool = False) -> Source:
    """Check all that can be checked before the input of this name is read."""
    source = Source(name)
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
    if options.one_way and options.symmetric:
        raise source.error("give --one-way or --symmetric, not both")
    if options.sheet is not None and not is_file:
        raise source.error("--sheet is given, but this is no workbook")
    for layer in ("sites", "cover", *_LAYERS):
        if getattr(options, f"{layer}_sheet") is not None and getattr(options, layer) is None:
            raise source.error(f"{flag_of(layer)}-sheet is given, but no {flag_of(layer)}")
    has_layers = any(getattr(options, layer) is not None for layer in _LAYERS)
    return Source(
        name, layer="stops" * has_layers, sheet=options.sheet, columns=options.columns or {}
    )


def _check_value(source: Source, name: str, value: Any) -> None:
    option = DECLARED[name]
    if name in _RANGES:
        check_whole(source, name, value, *_RANGES[name])
    elif name in ("speed", "no_road"):
        is_none = name == "no_road" and str(value).casefold() == "none"
        if not is_none and not _is_amount(value, has_unit=name == "speed"):
            example = "a speed such as 40km/h" if name == "speed" else "a number, or none"
            raise source.error(f"{flag_of(name)} must be {example}, not {quote(value)}")
    elif option.kind is Kind.NUMBER and not is_length(value):
        if name in _WITH_UNITS and _is_amount(value, has_unit=True):
            return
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


def _is_amount(value: object, *, has_unit: bool) -> bool:
    """One that has a unit is not negative."""
    try:
        number, unit = split_amount(str(value))
    except InputError:
        return False
    return bool(unit) and number >= 0 if has_unit else not unit


def check_whole(
    source: Source, name: str, value: Any, least: int, most: int, reason: str = ""
) -> None:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or not least <= value <= most:
        rule = f"must be a whole number from {least} to {most}{reason}"
        raise source.error(f"{name} {rule}, not {quote(value)}")


def is_length(value: Any) -> bool:
    """Say whether the value is a finite number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return 0 <= (int(value) if isinstance(value, Integral) else float(value)) <= sys.float_info.max
