"""One HTML file for the driver, with no script and no link to the network. It shows no home."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cspbench.printable import for_markup
from cspbench.report.model.wording import amount, counted
from cspbench.report.render.driver.picture import Stop, View
from cspbench.report.render.driver.streets import Streets
from cspbench.report.render.templating import templates_of
from cspbench.streets.roads import CREDIT
from cspbench.writing.coverage import has_weights
from cspbench.writing.itinerary import SECONDS_IN, Itinerary, Round, Visit
from cspbench.writing.route import colour_of_round, cost_of, name_of

# How many legs one picture shows, along roads and as straight lines.
_LEGS_ON_ROADS, _STRAIGHT_LEGS = 4, 20


class _Row(NamedTuple):
    """A stop, and the way on from it."""

    order: int
    name: str
    label: str
    position: str
    arrival: str
    people: str
    on_board: str
    onward: str


class _Part(NamedTuple):
    view: View | None
    rows: list[_Row]


def driver_page(itinerary: Itinerary) -> str:
    instance = itinerary.instance
    views = [list(_views(itinerary, one)) for one in itinerary.rounds]
    found = []
    if itinerary.roads is not None:
        corners = np.vstack([view.projection.corners for some in views for view in some])
        found = itinerary.roads.streets_around(corners, 0)
    streets = Streets(found)
    rounds = [
        {
            "number": one.number,
            "colour": colour_of_round(one.number),
            "facts": _facts(itinerary, one),
            "overview": some[0] if some else None,
            "parts": _parts(itinerary, one, some[1:], streets),
        }
        for one, some in zip(itinerary.rounds, views, strict=True)
    ]
    page = (
        templates_of("cspbench.report.render.driver")
        .get_template("driver.html")
        .render(
            title=instance.name,
            rounds=rounds,
            streets=streets,
            has_times=itinerary.start is not None,
            has_seats=instance.capacity is not None,
            credit="" if itinerary.roads is None else CREDIT,
        )
    )
    return for_markup(page)


def _legs_in_a_picture(itinerary: Itinerary) -> int:
    return _STRAIGHT_LEGS if itinerary.roads is None else _LEGS_ON_ROADS


def _views(itinerary: Itinerary, one: Round) -> Iterator[View]:
    """Yield one of the whole round, and if that is long, one of each part."""
    instance = itinerary.instance
    if instance.coordinates is None:
        return
    legs, size = itinerary.lines[one.number - 1], _legs_in_a_picture(itinerary)
    ends = {1, len(one.stops) if instance.is_path else 1}
    stops = [Stop(itinerary.places[v.stop], v.order, v.order in ends) for v in one.visits]
    yield View(legs, stops, on_globe=itinerary.is_on_globe)
    for first in range(0, len(legs), size) if len(legs) > size else ():
        shown = [*stops, stops[0]][first : min(first + size, len(legs)) + 1]
        yield View(legs[first : first + size], shown, on_globe=itinerary.is_on_globe)


def _parts(itinerary: Itinerary, one: Round, views: list[View], streets: Streets) -> list[_Part]:
    rows = [_row(itinerary, visit, streets) for visit in one.visits]
    if not itinerary.instance.is_path and len(rows) > 1:
        first = rows[0]._replace(people="", on_board="", onward="")
        rows.append(first._replace(name=f"Back at {first.name}", arrival=_time(one.finish)))
    size = _legs_in_a_picture(itinerary)
    parts = [_Part(view, rows[at * size :][:size]) for at, view in enumerate(views[:-1])]
    return [*parts, _Part(views[-1] if views else None, rows[len(parts) * size :])]


def _row(itinerary: Itinerary, visit: Visit, streets: Streets) -> _Row:
    instance = itinerary.instance
    label = instance.called(visit.stop)
    name = name_of(instance, visit.stop) or label
    people = visit.weight if instance.capacity is None else visit.load
    position = ""
    if itinerary.is_on_globe:
        longitude, latitude = itinerary.places[visit.stop]
        position = f"{latitude:.6f},{(longitude + 180) % 360 - 180:.6f}"
    return _Row(
        order=visit.order,
        name=name,
        label="" if label == name else label,
        position=position,
        arrival=_time(visit.arrival),
        people=amount(people),
        on_board=amount(visit.on_board),
        onward=_onward(itinerary, visit, streets),
    )


def _onward(itinerary: Itinerary, visit: Visit, streets: Streets) -> str:
    instance = itinerary.instance
    if visit.leg is None or len(itinerary.tour) == 1:
        return ""
    words = _length(visit.directed_leg or visit.leg, instance.reading.unit)
    if visit.via:
        words += " via " + ", ".join(name_of(instance, s) or instance.called(s) for s in visit.via)
    if itinerary.roads is not None:
        names = streets.names_along(itinerary.lines[visit.round - 1][visit.order - 1])
        words += f" by {', '.join(names)}" if names else ""
    return words


def _facts(itinerary: Itinerary, one: Round) -> list[str]:
    instance = itinerary.instance
    own = [stop for stop in one.stops if stop not in (instance.depot, instance.end)]
    facts = [
        counted(len(own), "stop"),
        _length(cost_of(instance, one.stops), instance.reading.unit),
    ]
    if itinerary.start is not None:
        facts.append(f"{_time(itinerary.start)} to {_time(one.finish)}")
    if instance.capacity is not None:
        seats = instance.weight_in_user_units(instance.capacity)
        facts.append(f"{amount(one.load)} of {amount(seats)} seats taken")
    else:
        comers = list({way.vertex for way in itinerary.services if way.round == one.number})
        weight = instance.weight_in_user_units(int(instance.weights[comers].sum()))
        homes = f" from {counted(len(comers), 'place')}" if has_weights(instance) else ""
        facts.append(f"serves {amount(weight)}{homes}")
    return facts


def _length(value: float, unit: str) -> str:
    """Round a time as a driver would."""
    if unit not in SECONDS_IN:
        return amount(round(value, 1) or value, unit)
    seconds = round(value * SECONDS_IN[unit])
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{seconds} s" if seconds < 60 else f"{hours} h " * (hours > 0) + f"{minutes} min"


def _time(seconds: float | None) -> str:
    """Round down, as a timetable does, so that nobody comes after the vehicle."""
    if seconds is None:
        return ""
    days, minutes = divmod(round(seconds) // 60, 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f" +{days} d" * (days > 0)
