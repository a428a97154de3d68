"""Lengths of time, as spreadsheets and programs write them."""

import re

_SECONDS = r"(?:[.,]\d+)?"
# Python and pandas write days before the hours, and .NET does so with a point.
_CLOCK = re.compile(rf"(?:(\d+)(?: days?,? |\.))?(\d+):([0-5]\d):([0-5]\d{_SECONDS})", re.ASCII)
# ISO 8601's form is that of .ods files.
_ISO = re.compile(rf"P(?:(\d+)D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+{_SECONDS})S)?", re.ASCII)
_TWO_PARTS = re.compile(r"\d+:[0-5]\d")
_SIZES = (86_400, 3_600, 60, 1)


def seconds_in(text: str) -> float | None:
    if not (match := _CLOCK.fullmatch(text) or _ISO.fullmatch(text)):
        return None
    parts = (float(part.replace(",", ".")) for part in match.groups("0"))
    return sum(part * size for part, size in zip(parts, _SIZES, strict=True))


def doubtful_time(text: str) -> str | None:
    """Return the complaint about a time that has only two parts."""
    if not _TWO_PARTS.fullmatch(text):
        return None
    return f"{text[:20]!r} may be hours and minutes, or minutes and seconds; write times as h:mm:ss"
