"""Numbers, durations and sizes as people type them, in a config or on the command line."""

import math
import re

from cspbench.errors import InputError
from cspbench.reading.source import quote

_SECONDS = {
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
_MEGABYTES = {
    **dict.fromkeys(("m", "mb", "mib"), 1),
    **dict.fromkeys(("g", "gb", "gib"), 2**10),
    **dict.fromkeys(("t", "tb", "tib"), 2**20),
}
_NUMBER = r"[-+]?(?:\d{1,20}(?:[.,]\d{0,20})?|\.\d{1,20})(?:e[-+]?\d{1,3})?"


def parse_number(text: str) -> float:
    """Read a finite number, with a decimal point or an unambiguous decimal comma."""
    plain = text.strip().casefold()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            f"{quote(text)} is ambiguous: write {plain.replace(',', '')} "
            f"or {plain.replace(',', '.')}"
        )
    if not re.fullmatch(_NUMBER, plain) or not math.isfinite(float(plain.replace(",", "."))):
        raise InputError(f"{quote(text)} is not a number")
    return float(plain.replace(",", "."))


def parse_whole(text: str) -> int:
    if not re.fullmatch(r"\+?\d{1,18}(\.0+)?", text.strip()):
        raise InputError(f"{quote(text)} is not a whole number of 0 or more")
    return int(text.split(".")[0])


def parse_duration(text: str) -> float:
    """Return a time limit in seconds."""
    return _parse_quantity(text, _SECONDS, "a positive time, such as 3600, 90s, 10m or 1h")


def parse_memory(text: str) -> float:
    """Return a memory limit in MB of 2^20 bytes."""
    return _parse_quantity(text, _MEGABYTES, "a positive size with a unit, such as 500MB or 2GB")


def format_duration(seconds: float) -> str:
    """Word a span of time in its two largest units, rounded up."""
    if seconds <= 119:
        return f"{math.ceil(seconds)} s"
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    if hours >= 48:
        days, hours = divmod(math.ceil(seconds / 3600), 24)
        return f"{days} d {hours} h"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def _parse_quantity(text: str, units: dict[str, int], wanted: str) -> float:
    match = re.fullmatch(rf"({_NUMBER})\s*([a-z]*)", text.strip().casefold())
    if match and match[2] in units:
        amount = round(parse_number(match[1]) * units[match[2]], 9)
        if 0 < amount < 1e15:
            return amount
    raise InputError(f"{quote(text)} is not {wanted}")
