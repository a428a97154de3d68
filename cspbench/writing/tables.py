"""A tour and its assignment as tables. A column is there only if it has something to say."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cspbench.instance.model import Instance
from cspbench.printable import without_formulas
from cspbench.writing.assignment import in_file_order
from cspbench.writing.coverage import coverage, has_weights
from cspbench.writing.itinerary import Itinerary, time_of_day
from cspbench.writing.route import finite, name_of, tidy

Columns = Mapping[str, Iterable[object]]

_NEEDS_QUOTES = re.compile(r'[,"\r\n]|^\s|\s$')


def tour_columns(itinerary: Itinerary) -> Columns:
    """Return a row for each visit. Its leg leads to the next, so the legs add up to the length."""
    instance, visits = itinerary.instance, itinerary.visits
    stops = [visit.stop for visit in visits]
    columns: dict[str, Iterable[object]] = {
        "order": [visit.order for visit in visits],
        "label": [instance.labels[stop] for stop in stops],
    }
    if instance.coordinates is not None:
        for axis, heading in enumerate(("lon", "lat") if instance.on_globe else ("x", "y")):
            columns[heading] = instance.coordinates[stops, axis].tolist()
    columns["leg"] = [visit.leg for visit in visits]
    if instance.one_way is not None:
        columns["directed_leg"] = [visit.directed_leg for visit in visits]
    if instance.visit_costs.any():
        columns["visit_cost"] = map(instance.in_user_units, instance.visit_costs[stops].tolist())
    if instance.has_rounds:
        columns["round"] = [visit.round for visit in visits]
    columns |= _names(instance, "name", stops)
    if itinerary.start is not None:
        columns["arrival"] = [time_of_day(visit.arrival) for visit in visits]
    if instance.capacity is not None:
        columns["load"] = [visit.load for visit in visits]
        columns["on_board"] = [visit.on_board for visit in visits]
    if any(visit.via for visit in visits):
        columns["via"] = [in_one_cell(map(instance.called, visit.via)) for visit in visits]
    return columns


def assignment_columns(itinerary: Itinerary) -> Columns:
    """Return a row for each service, and one for each vertex that is left out."""
    instance, services = itinerary.instance, itinerary.services
    left_out = coverage(instance, itinerary.tour).left_out()
    rows = [*services, *((vertex, None, np.inf, None, None) for vertex in left_out)]
    places = np.argsort(in_file_order(instance)).tolist()
    rows.sort(key=lambda row: places[row[0]])
    vertices, stops = [row[0] for row in rows], [row[1] for row in rows]
    columns: dict[str, Iterable[object]] = {
        "vertex": [instance.labels[vertex] for vertex in vertices],
        "covered_by": [None if stop is None else instance.labels[stop] for stop in stops],
        "distance": [finite(row[2]) for row in rows],
    }
    if instance.has_rounds:
        columns["round"] = [row[3] for row in rows]
    if has_weights(instance):
        columns["weight"] = map(instance.weight_in_user_units, instance.weights[vertices].tolist())
    if instance.capacity is not None:
        columns["load"] = [tidy(instance.weight_in_user_units(row[4] or 0)) for row in rows]
    if not instance.objective.serves_all or left_out:
        columns["status"] = [left_out.get(vertex, "served") for vertex in vertices]
    return columns | _names(instance, "name", vertices) | _names(instance, "stop_name", stops)


def as_csv(columns: Columns) -> str:
    """Leave a cell of None empty, and keep a spreadsheet from running any text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(without_formulas(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()


def in_one_cell(labels: Iterable[str]) -> str:
    """Join labels as a row of CSV, in which a quote counts only right after its comma."""
    cells = (
        '"' + without_formulas(text).replace('"', '""') + '"'
        if _NEEDS_QUOTES.search(text)
        else f" {text}"
        for text in labels
    )
    return ",".join(cells).removeprefix(" ")


def _names(
    instance: Instance, heading: str, vertices: Sequence[int | None]
) -> dict[str, Iterable[object]]:
    names = ["" if vertex is None else name_of(instance, vertex) for vertex in vertices]
    return {heading: names} if any(names) else {}
