"""Splitting a table that is too wide into panels, one under the other."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_Part = TypeVar("_Part")


def split_into_panels(
    parts: Sequence[_Part], width: Callable[[_Part], float], room: float
) -> list[Sequence[_Part]]:
    """Return the fewest panels that fit, of equal length if that does. A wider part is alone."""
    filled: list[list[_Part]] = []
    for part in parts:
        if not filled or sum(map(width, [*filled[-1], part])) > room:
            filled.append([])
        filled[-1].append(part)
    length = -(-len(parts) // len(filled))
    even = [parts[start : start + length] for start in range(0, len(parts), length)]
    return even if all(sum(map(width, panel)) <= room for panel in even) else [*filled]
