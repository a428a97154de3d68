"""Amounts as people type them, such as 1500m or 40km/h. pint knows the units."""

import math
import re
from fractions import Fraction
from functools import cache
from typing import Any

from cspbench.errors import InputError
from cspbench.reading.source import quote

_AMOUNT = re.compile(
    r"([-+]?(?:\d{1,20}(?:[.,]\d{0,20})?|\.\d{1,20})(?:e[-+]?\d{1,3})?)"
    r"\s*([a-z_]{1,20}(?:/[a-z]{1,20})?)?"
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def split_amount(text: str) -> tuple[Fraction, str]:
    """Return the number exactly as it is written, and the unit if there is one."""
    match = _AMOUNT.fullmatch(text.strip().casefold())
    if not match or not math.isfinite(float(number := match[1].replace(",", "."))):
        raise InputError(f"{quote(text)} is not a number")
    if _THOUSANDS.fullmatch(match[1]):
        raise InputError(
            f"{quote(text)} is ambiguous: write {match[1].replace(',', '')} or {number}"
        )
    return Fraction(number), match[2] or ""


def parse_amount(text: str) -> float | str:
    """Return a bare number, or one with a unit in the plain spelling that `load` takes."""
    number, unit = split_amount(text)
    if unit and _one(unit) is None:
        raise InputError(f"{quote(text)} is not a number, or one with a unit such as 300m or 7h")
    return f"{float(number):.15g}{unit}" if unit else float(number)


def ratio(unit: str, other: str) -> Fraction | None:
    """Return how many of the other make one of this unit, or None if they are not of one kind."""
    if unit == other:
        return Fraction(1)
    one, two = _one(unit), _one(other)
    if one is None or two is None or one.dimensionality != two.dimensionality:
        return None
    return Fraction(one.to(two.units).magnitude)


def _one(unit: str) -> Any:
    import pint  # Slow to import, and only needed for a value that has a unit.

    try:
        return _registry().Quantity(Fraction(1), unit) if unit else None
    except (pint.PintError, ValueError):
        return None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    registry.define("kmh = km / hour")
    return registry
