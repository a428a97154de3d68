"""A table with a row for each pair, whether it has costs, walks or who covers whom."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

import numpy as np

from cspbench.errors import InputError
from cspbench.reading.cells.header import Headed
from cspbench.reading.cells.table import cell_at
from cspbench.reading.graph import Reading
from cspbench.reading.headings import columns_headed, layer_of, unit_of
from cspbench.reading.labels import is_summary
from cspbench.reading.links import Links, Side
from cspbench.reading.numbers import Batch, read_costs, read_flags
from cspbench.reading.source import NO_COLUMN, quote
from cspbench.reading.tables.pair_columns import Ends, value_columns

_BATCH_ROWS = 1024


def read_cost_pairs(headed: Headed, ends: Ends, measure: str | None = None) -> Links:
    """Of times and distances take this `measure`. A row may give the way back too."""
    source, headings = headed.table.source, headed.headings
    if not headed.head:
        raise source.error("there are no rows under the header", headed.line)
    columns, units = value_columns(headed, ends, measure), columns_headed(headings, "unit")
    links, batches = read_pairs(headed, ends, columns | ({"unit": units[0]} if units else {}))
    names = {name for _, text in batches.get("unit", ()) for name in text.split("\0")}
    if len(stated := sorted({*map(unit_of, names)} - {""})) > 1:
        raise source.error(f"the costs are in both {stated[0]} and {stated[1]}; use one unit")
    _check_ends(links)
    cells, heading = batches["cost"] + batches.get("back", []), headings[columns["cost"]]
    costs, unit = read_costs(source, cells, headed.table.usual_mark, heading)
    values = np.concatenate(costs)
    if np.isnan(values).all():
        raise source.error(f"the column {quote(heading)} is empty", headed.line)
    if "back" in columns:
        values[values < 0] = np.nan  # So pgRouting marks a direction that is closed.
    for role in {"one_way", "two_way"} & {*columns}:
        try:
            flags = np.concatenate([read_flags(source, batch) for batch in batches[role]])
        except InputError as error:
            fix = source.naming(("back", NO_COLUMN))
            raise InputError(f"{error}; to pass over that column, give {fix}") from None
        values = np.append(values, np.where(flags == (role == "two_way"), values, np.nan))
    reading = replace(links.reading, unit=unit or unit_of(heading) or "".join(stated))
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
        is_a_run = lines[-1] - lines[0] + 1 == len(lines)
        parts[2].append(np.array(np.arange(len(lines)) + lines[0] if is_a_run else lines, np.int32))
        for role, some in zip(columns, cells[2:], strict=True):
            batches[role].append((lines, "\0".join(some)))
    holds = [layer_of(headings[column]) for column in ends]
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
    for labels, codes in sides.values():
        if is_summary(labels[-1]) and codes.argmax() == len(codes) - 1:
            cause = f"{quote(labels[-1])} is no vertex; remove or rename it"
            raise links.source.error(cause, links.line(-1))
    for role, (labels, codes) in sides.items():
        if "" in labels:
            fault = "has an empty cell" if any(labels) else "is empty"
            cause = f"the column {quote(links.reading.used[role] or role)} {fault}"
            raise links.source.error(cause, links.line((codes == labels.index("")).argmax()))


def _batches(headed: Headed, columns: list[int]) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """There may be millions of rows, so they are gone through one by one only after an odd one."""
    table, line = headed.table, headed.line + 1
    odd = {"", headed.headings[columns[0]]}
    for plain in () if table.misfit else table.plain_columns(line, len(headed.headings)):
        if not odd.isdisjoint(map(str.strip, {*plain[columns[0]]})):
            break
        yield range(line, line + len(plain[0])), [plain[column] for column in columns]
        line += len(plain[0])
    is_done = line > table.text.count("\n") + (table.text[-1] != "\n")
    rows = iter(()) if is_done else headed.rows(line)
    while some := [*islice(rows, _BATCH_ROWS)]:
        yield [at for at, _ in some], [[cell_at(row, c) for _, row in some] for c in columns]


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
