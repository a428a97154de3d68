"""The part of an instance that a record keeps, to draw its tour from."""

from dataclasses import replace

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.records.drawing import NO_DEMAND, UNREACHABLE, UNSERVED, Drawing, degree_of_longitude
from cspbench.writing.assignment import assign, first_of_each
from cspbench.writing.coverage import coverage
from cspbench.writing.route import cost_of, name_of

_DIGITS = 6


def make_drawing(instance: Instance, tour: list[int]) -> Drawing | None:
    """Return what a record keeps. People pass records on, so it has no home."""
    drawing = drawing_with_homes(instance, tour)
    return drawing and drawing.without_homes()


def drawing_with_homes(instance: Instance, tour: list[int]) -> Drawing | None:
    if instance.coordinates is None:
        return None
    points, stretch = instance.coordinates[:, :2], 1.0
    if instance.on_globe:
        points = np.column_stack([_in_one_piece(points[:, 0]), points[:, 1]])
        stretch = degree_of_longitude(points[:, 1].min(), points[:, 1].max())
    flat = points * (stretch, 1)
    radii = [np.linalg.norm(flat[instance.covers[v]] - flat[v], axis=1).max() for v in tour]
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    decimals = max(0, _DIGITS - 1 - int(np.floor(np.log10(extent))))

    def short(value: float) -> float:
        rounded = round(float(value), decimals)
        return int(rounded) if rounded.is_integer() else rounded

    drawing = Drawing(
        points=[(short(x), short(y)) for x, y in points.tolist()],
        tour=tour,
        radii=[short(radius) for radius in radii],
        on_globe=instance.on_globe,
        depot=instance.depot,
    )
    is_textbook = instance.is_plain and not instance.on_globe
    return drawing if is_textbook else _for_a_planner(drawing, instance)


def _for_a_planner(drawing: Drawing, instance: Instance) -> Drawing:
    found = coverage(instance, drawing.tour)
    served_by = np.select([found.unserved, found.unreachable], [UNSERVED, UNREACHABLE], NO_DEMAND)
    for vertex, service in first_of_each(assign(instance, drawing.tour)).items():
        served_by[vertex] = service.stop
    names = [name_of(instance, stop) for stop in drawing.tour]
    return replace(
        drawing,
        stops=instance.stops,
        is_path=instance.is_path,
        names=names if any(names) else None,
        served_by=served_by.tolist(),
        tally=[int(flags.sum()) for flags in found],
        costs=[cost_of(instance, stops) for stops in rounds_of(instance, drawing.tour)],
        budget=None if instance.budget is None else instance.in_user_units(instance.budget),
        unit=instance.reading.unit,
    )


def _in_one_piece(longitudes: Floats) -> Floats:
    """Join a region that lies on both sides of the meridian at which longitudes start again."""
    around_the_first = (longitudes - longitudes[0] + 180) % 360 - 180 + longitudes[0]
    is_cut = np.ptp(around_the_first) < 180 < np.ptp(longitudes)
    return np.asarray(around_the_first) if is_cut else longitudes
