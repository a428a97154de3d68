"""Splitting a table that is too wide into panels, one under the other."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_Part = TypeVar("_Part")


def split_into_panels(
    parts: Sequence[_Part], width: Callable[[_Part], float], room: float
) -> list[Sequence[_Part]]:
    """Return the fewest panels of about equal length that fit. A part that never fits is alone."""
    widths = [width(part) for part in parts]
    for count in range(1, len(parts)):
        length = -(-len(parts) // count)
        starts = range(0, len(parts), length)
        if all(sum(widths[start : start + length]) <= room for start in starts):
            return [parts[start : start + length] for start in starts]
    return [[part] for part in parts]
