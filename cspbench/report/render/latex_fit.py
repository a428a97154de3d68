"""Choosing the font size, the padding and the panels that fit a table on a landscape page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from cspbench.report.render.latex_text import printed_length
from cspbench.report.render.panels import split_into_panels
from cspbench.report.tables.table import Entry, Group, Table

LONGEST_LINE = 24  # characters of a name, after which it goes on in the next line
# The long side of US Letter is 795 pt, and that of A4 is 845 pt.
_ROOM = 750
# For each font size, largest first: a bold digit's width in Latin Modern, and the least padding.
_SIZES = {9: (5.33, 3.0), 8: (4.90, 2.5), 7: (4.60, 2.0), 6: (4.15, 1.4)}
_MOST_PADDING = 4.0


@dataclass(frozen=True)
class Panel:
    """Groups that fit side by side, with the widest entry of each of their columns."""

    groups: Sequence[Group]
    widest: Sequence[Entry]
    padding: float


@dataclass(frozen=True)
class _Measured:
    group: Group
    widest: Sequence[Entry]
    digits: float


def fit(table: Table) -> tuple[int, list[Panel]]:
    """Return the largest font size that needs no more panels than the smallest, and those."""
    stub, known, *methods = map(_measure, table.groups)
    layouts = []
    for size in _SIZES:
        room = _ROOM - _width(stub, size) - _width(known, size)
        panels = split_into_panels(methods, partial(_width, size=size), room)
        overflow = max(0, *(_width(method, size) - room for method in methods))
        layouts.append(((overflow, len(panels)), size, panels))
    _, size, panels = min(layouts, key=lambda layout: layout[0])
    return size, [_panel([stub, known, *panel], size) for panel in panels]


def _panel(parts: Sequence[_Measured], size: int) -> Panel:
    widest = [entry for part in parts for entry in part.widest]
    spare = max(0, _ROOM - sum(_width(part, size) for part in parts))
    padding = _SIZES[size][1] + spare / (2 * (len(widest) + len(parts)))
    return Panel([part.group for part in parts], widest, min(padding, _MOST_PADDING))


def _measure(group: Group) -> _Measured:
    widest = [max([Entry(s.heading), *s.entries], key=_digits) for s in group.series]
    digits = max(_digits(Entry(group.title)), sum(map(_digits, widest)))
    return _Measured(group, widest, digits)


def _width(part: _Measured, size: int) -> float:
    """Return a group's width in points, with the empty column beside it."""
    digit, padding = _SIZES[size]
    return part.digits * digit + 2 * padding * (len(part.widest) + 1)


def _digits(entry: Entry) -> float:
    """Estimate an entry's width in bold digits. Capitals are wider, and points narrower."""
    text = entry.text[:LONGEST_LINE] + entry.spread
    letters = min(printed_length(entry.text), LONGEST_LINE) + len(entry.spread)
    shapes = 0.5 * sum(map(str.isupper, text)) - 0.42 * (text.count(".") + text.count(","))
    signs = 1.6 * (bool(entry.spread) + len(entry.marks) + bool(entry.marks))
    return (letters + shapes + signs) * (1 if entry.bold else 0.88)
