"""A tour and its assignment as CSV files."""

import csv
import io
from collections.abc import Iterable, Sequence

from cspbench.printable import without_formulas
from cspbench.reading.instance import Instance
from cspbench.writing.assignment import assign
from cspbench.writing.route import directed_legs, legs, tidy


def tour_csv(instance: Instance, tour: Sequence[int]) -> str:
    """Return a row for each stop. Its leg leads to the next, so the legs add up to the length."""
    columns: dict[str, Iterable[object]] = {
        "order": range(1, len(tour) + 1),
        "label": [instance.labels[stop] for stop in tour],
    }
    if instance.coordinates is not None:
        for axis, heading in enumerate(("lon", "lat") if instance.on_globe else ("x", "y")):
            columns[heading] = instance.coordinates[list(tour), axis].tolist()
    columns["leg"] = legs(instance, tour)
    if instance.one_way is not None:
        columns["directed_leg"] = map(tidy, directed_legs(instance, tour))
    if instance.visit_costs.any():
        columns["visit_cost"] = map(
            instance.in_user_units, instance.visit_costs[list(tour)].tolist()
        )
    return _csv(list(columns), zip(*columns.values(), strict=True))


def assignment_csv(instance: Instance, tour: Sequence[int]) -> str:
    """Return a row for each unit of demand."""
    labels = instance.labels
    rows = ((labels[vertex], labels[stop], way) for vertex, stop, way in assign(instance, tour))
    return _csv(["vertex", "covered_by", "distance"], rows)


def _csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(without_formulas(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()
