"""A table with a row for each pair, whether it has costs, walks or who covers whom."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

import numpy as np

from cspbench.reading import headings as known
from cspbench.reading.cells.header import Headed
from cspbench.reading.cells.table import cell_at
from cspbench.reading.graph import Reading
from cspbench.reading.headings import columns_headed, heads, is_cost, measure_of, words_of
from cspbench.reading.labels import is_summary
from cspbench.reading.links import Links, Side
from cspbench.reading.numbers import Batch, flag, is_number, read_costs, read_flags
from cspbench.reading.source import NO_COLUMN, Source, quote

Ends = tuple[int, int]

_BATCH_ROWS = 1024


def find_ends(source: Source, headings: list[str]) -> Ends | None:
    """Return the columns that the user named, or that are headed like from and to, or layers."""
    for roles in (("home", "stop"), ("from", "to")):
        if len({*(named := source.named(headings, *roles)).values()}) == 2:
            return named[roles[0]], named[roles[1]]
    names = {
        c: name for c, one in enumerate(headings[:100]) if not (name := known.bare(one)).isdecimal()
    }
    for words in known.ENDS:
        forms = [f"({known.END_KINDS})(?:{word})({known.END_KINDS})" for word in words]
        starts, ends = (
            {m[1] + m[2]: c for c, name in names.items() if (m := re.fullmatch(form, name))}
            for form in forms
        )
        # Where there are both ids and names, the two ends must go by the same.
        if kinds := [kind for kind in starts if kind in ends]:
            return starts[kinds[0]], ends[kinds[0]]
        if len(starts) == len(ends) == 1:
            return min(starts.values()), min(ends.values())
    # A column headed demand is more often a quantity.
    homes = [c for c in names if heads(headings[c], "homes") and not heads(headings[c], "demand")]
    stops = [c for c in names if heads(headings[c], "stops")]
    return (homes[0], stops[0]) if homes and stops else None


def are_pairs(headed: Headed, ends: Ends) -> bool:
    """Say whether two columns name the same vertices, and one of them the same again and again."""
    starts, others = ({*headed.sample(column)} for column in ends)
    fewest = min(len(starts), len(others))
    return fewest < len(headed.head) and (bool(starts & others) or fewest == 1)


def read_cost_pairs(headed: Headed, ends: Ends, measure: str | None = None) -> Links:
    """Of times and distances take this `measure`. A row may give the way back too."""
    source, headings = headed.table.source, headed.headings
    if not headed.head:
        raise source.error("there are no rows under the header", headed.line)
    others = [column for column in range(len(headings)) if column not in ends]
    backs = [column for column in others if _without(known.BACKWARD, headings[column]) is not None]
    columns = {
        "cost": _cost_column(headed, [c for c in others if c not in backs] or others, measure)
    }
    columns |= _back_column(headed, columns["cost"], [c for c in backs if c != columns["cost"]])
    if "back" not in columns and not source.has_no("back"):
        for role in ("two_way", "one_way"):
            found = [
                c
                for c in columns_headed(headings, role)
                if {*map(flag, headed.sample(c))} != {None}
            ]
            columns = {"cost": columns["cost"], role: found[0]} if found else columns
    units = {"unit": found[0]} if (found := columns_headed(headings, "unit")) else {}
    links, batches = read_pairs(headed, ends, columns | units)
    stated = {
        known.unit_of(cell) for _, text in batches.get("unit", ()) for cell in {*text.split("\0")}
    }
    if len(stated := stated - {""}) > 1:
        raise source.error(
            f"the costs are in both {' and '.join(sorted(stated)[:2])}; use one unit"
        )
    _check_ends(links)
    cells = batches["cost"] + batches.get("back", [])
    costs, unit = read_costs(source, cells, headed.table.usual_mark)
    values, heading = np.concatenate(costs), headings[columns["cost"]]
    if np.isnan(values).all():
        raise source.error(f"the column {quote(heading)} is empty", headed.line)
    if "back" in columns:
        values[values < 0] = np.nan  # So pgRouting marks a direction that is closed.
    for role in {"one_way", "two_way"} & {*columns}:
        flags = np.concatenate([read_flags(source, batch) for batch in batches[role]])
        values = np.append(values, np.where(flags == (role == "two_way"), values, np.nan))
    reading = replace(links.reading, unit=unit or known.unit_of(heading) or "".join(stated))
    links = replace(links, values=values, reading=reading)
    return _both_ways(links) if len(columns) > 1 else links


def read_pairs(
    headed: Headed, ends: Ends, columns: Mapping[str, int]
) -> tuple[Links, dict[str, list[Batch]]]:
    """Return links whose values are all 1, and for each role the cells of its column."""
    source, headings = headed.table.source, headed.headings
    codes: list[dict[str, int]] = [defaultdict(count().__next__) for _ in ends]
    parts: list[list[np.ndarray]] = [[np.zeros(0, np.int32)] for _ in range(3)]
    batches: dict[str, list[Batch]] = {role: [] for role in columns}
    for lines, cells in _batches(headed, [*ends, *columns.values()]):
        for part, labels, some in zip(parts, codes, cells, strict=False):
            part.append(np.fromiter(map(labels.__getitem__, some), np.int32, len(lines)))
            source.check_size(len(labels), lines[-1])
        is_range = isinstance(lines, range)
        parts[2].append(
            np.arange(lines[0], lines[-1] + 1, dtype=np.int32)
            if is_range
            else np.array(lines, np.int32)
        )
        for role, some in zip(columns, cells[2:], strict=True):
            batches[role].append((lines, "\0".join(some)))
    holds = [known.layer_of(headings[column]) for column in ends]
    if [*source.named(headings, "home", "stop").values()] == [*ends]:
        holds = ["homes", "stops"]
    rows, others = (
        Side(len(labels), [*map(str.strip, labels)], None if holds[0] == holds[1] else layer)
        for labels, layer in zip(codes, holds, strict=True)
    )
    used = {"from": ends[0], "to": ends[1], **columns}
    reading = Reading.of_columns(f"pairs in {headed.table.format}", headings, used)
    starts, targets, places = map(np.concatenate, parts)
    ones = np.broadcast_to(1.0, len(places))
    return Links(source, reading, "pairs", rows, others, starts, targets, ones, places), batches


def _check_ends(links: Links) -> None:
    """Refuse a row of sums, and one that lacks a label."""
    sides = {"from": (links.rows.labels, links.starts), "to": (links.columns.labels, links.ends)}
    for role, (labels, codes) in sides.items():
        for label in (label for label in labels if not label or is_summary(label)):
            fault = "has an empty cell" if any(labels) else "is empty"
            cause = f"the column {quote(links.reading.used[role] or role)} {fault}"
            cause = f"{quote(label)} is no vertex; remove or rename it" if label else cause
            raise links.source.error(cause, links.line((codes == labels.index(label)).argmax()))


def _batches(headed: Headed, columns: list[int]) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """There may be millions of rows, so they are gone through one by one only after an odd one."""
    table, line = headed.table, headed.line + 1
    odd = {"", headed.headings[columns[0]]}
    for plain in () if table.misfit else table.plain_columns(line, len(headed.headings)):
        if not odd.isdisjoint(map(str.strip, {*plain[columns[0]]})):
            break
        yield range(line, line + len(plain[0])), [plain[column] for column in columns]
        line += len(plain[0])
    rows = (
        headed.rows(line) if line <= table.text.count("\n") + (table.text[-1] != "\n") else iter(())
    )
    while some := [*islice(rows, _BATCH_ROWS)]:
        yield [at for at, _ in some], [[cell_at(row, c) for _, row in some] for c in columns]


def _cost_column(headed: Headed, others: list[int], measure: str | None) -> int:
    source, headings = headed.table.source, headed.headings
    if named := source.named(headings, "cost"):
        return named["cost"]
    if len(others) == 1 and not re.search("id$|rank", known.bare(headings[others[0]])):
        return others[0]
    possible = [
        column for column in others if not heads(headings[column], "no cost", "one_way", "two_way")
    ]
    numeric = [column for column in possible if any(map(is_number, headed.sample(column)))]
    costs = [column for column in numeric if is_cost(headings[column])]
    names = [known.bare(headings[column]) for column in costs]
    if {"networkcost", "totalcost"} <= {*names}:  # QNEAT3 gives the parts beside their sum.
        return costs[names.index("totalcost")]
    if measure and "cost" not in "".join(names):
        costs = [column for column in costs if measure_of(headings[column]) == measure] or costs
    costs = costs or [column for column in possible if is_cost(headings[column])]
    if len(costs) == 1:
        return costs[0]
    if not (costs := costs or numeric):
        advice = "; pairs that only say who covers whom go in --cover" * (source.layer == "reach")
        raise source.error(f"these pairs have no column of costs{advice}", headed.line)
    raise source.error(
        f"the cost may be {' or '.join(quote(headings[c]) for c in costs[:5])}; "
        f"choose, as with {source.naming(('cost', headings[costs[0]]))}",
        headed.line,
    )


def _back_column(headed: Headed, cost: int, backs: list[int]) -> dict[str, int]:
    """Find the like of reverse_cost beside cost."""
    source, headings = headed.table.source, headed.headings
    if (named := source.named(headings, "back")) or source.has_no("back"):
        return named
    backs = [column for column in backs if any(map(is_number, headed.sample(column)))]
    own = _without(known.FORWARD, headings[cost]) or words_of(headings[cost])
    for column in backs:
        if _without(known.BACKWARD, headings[column]) == own:
            return {"back": column}
    for column in backs:
        raise source.error(
            f"{quote(headings[column])} may be the way back for {quote(headings[cost])}; "
            f"give {source.naming(('back', headings[column]))} or "
            + source.naming(("back", NO_COLUMN)),
            headed.line,
        )
    return {}


def _without(pattern: str, heading: str) -> list[str] | None:
    """Return the other words of a heading, if it has such a word."""
    words = words_of(heading)
    others = [word for word in words if not re.fullmatch(pattern, word)]
    return others if len(others) < len(words) else None


def _both_ways(links: Links) -> Links:
    """Add the ways back, whose values follow the others."""
    if links.is_home_first is not None:
        # A walk is to the stop, so only one of the two columns counts.
        return replace(links, values=np.split(links.values, 2)[not links.is_home_first])
    labels = [*dict.fromkeys([*links.rows.labels, *links.columns.labels])]
    codes, side = {label: code for code, label in enumerate(labels)}, Side(len(labels), labels)
    starts = np.array([codes[label] for label in links.rows.labels])[links.starts]
    ends = np.array([codes[label] for label in links.columns.labels])[links.ends]
    return replace(
        links,
        shape="directed",
        rows=side,
        columns=side,
        starts=np.concatenate([starts, ends]),
        ends=np.concatenate([ends, starts]),
        lines=None if links.lines is None else np.tile(links.lines, 2),
    )
