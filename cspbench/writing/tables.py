"""A tour and its assignment as CSV files. A column is there only if it has something to say."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cspbench.instance.model import Instance
from cspbench.printable import without_formulas
from cspbench.writing.assignment import assign, in_file_order, rounds_by_stop
from cspbench.writing.coverage import coverage, has_weights
from cspbench.writing.route import finite, name_of, visits

Columns = Mapping[str, Iterable[object]]


def tour_csv(instance: Instance, tour: Sequence[int]) -> str:
    """Return a row for each visit. Its leg leads to the next, so the legs add up to the length."""
    rounds, orders, stops, legs, directed_legs = map(
        list, zip(*visits(instance, tour), strict=True)
    )
    columns: dict[str, Iterable[object]] = {
        "order": orders,
        "label": [instance.labels[stop] for stop in stops],
    }
    if instance.coordinates is not None:
        for axis, heading in enumerate(("lon", "lat") if instance.on_globe else ("x", "y")):
            columns[heading] = instance.coordinates[stops, axis].tolist()
    columns["leg"] = legs
    if instance.one_way is not None:
        columns["directed_leg"] = directed_legs
    if instance.visit_costs.any():
        columns["visit_cost"] = map(instance.in_user_units, instance.visit_costs[stops].tolist())
    if instance.has_rounds:
        columns["round"] = rounds
    return as_csv(columns | _names(instance, "name", stops))


def assignment_csv(instance: Instance, tour: Sequence[int]) -> str:
    """Return a row for each unit of demand that is met, and one for each vertex left out."""
    left_out = coverage(instance, tour).left_out()
    rows: list[tuple[int, int | None, float]] = [*assign(instance, tour)]
    rows += [(vertex, None, np.inf) for vertex in left_out]
    places = np.argsort(in_file_order(instance)).tolist()
    rows.sort(key=lambda row: places[row[0]])
    vertices, stops = [row[0] for row in rows], [row[1] for row in rows]
    columns: dict[str, Iterable[object]] = {
        "vertex": [instance.labels[vertex] for vertex in vertices],
        "covered_by": [None if stop is None else instance.labels[stop] for stop in stops],
        "distance": [finite(distance) for _, _, distance in rows],
    }
    if instance.has_rounds:
        numbers = rounds_by_stop(instance, tour)
        columns["round"] = [None if stop is None else numbers[stop] for stop in stops]
    if has_weights(instance):
        columns["weight"] = map(instance.weight_in_user_units, instance.weights[vertices].tolist())
    if instance.budget is not None or left_out:
        columns["status"] = [left_out.get(vertex, "served") for vertex in vertices]
    columns |= _names(instance, "name", vertices) | _names(instance, "stop_name", stops)
    return as_csv(columns)


def as_csv(columns: Columns) -> str:
    """Leave a cell of None empty, and keep a spreadsheet from running any text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(without_formulas(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()


def _names(
    instance: Instance, heading: str, vertices: Sequence[int | None]
) -> dict[str, Iterable[object]]:
    names = ["" if vertex is None else name_of(instance, vertex) for vertex in vertices]
    return {heading: names} if any(names) else {}
