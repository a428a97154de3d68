"""Say what was read, so that a user can see whether it is what they meant."""

from collections.abc import Iterable

import numpy as np

from cspbench.instance.distances.blocks import row_blocks
from cspbench.instance.feasibility.parts import connected_parts
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.problem.usable import usable_stops
from cspbench.reading.graph import Addition, Reading
from cspbench.reading.source import listed, quote

_MOST_SHOWN = 5


def gist(instance: Instance, name: str) -> list[str]:
    """Return a line for each file, and after several, one for what they make together."""
    reading, homes = instance.reading, instance.reading.additions.get("homes")
    read = f"{instance.n:,} vertices" if homes is None else _count(instance.stops, "stop")
    lines = [f"read {name}: {read} from {_format(reading)}"]
    for role, one in reading.additions.items():
        what = one.outcome if one is homes else role
        doubt = ", matched by order, which nothing confirms" * one.is_unchecked
        lines.append(f"read {one.name}: {what} from {_format(one.reading)}{doubt}")
    parts = [
        _distance(instance) + ", one-way" * (_is_one_way(instance)),
        reading.cover,
        _sites(instance, is_brief=homes is not None) if instance.has_sites else "",
        _aim(instance),
        _unusable(instance, _MOST_SHOWN) if instance.roads else "",
        _unreachable(instance),
        "no other stop can be on a tour with the depot" * _is_alone(instance),
    ]
    whole = "; ".join(filter(None, parts))
    return [*lines, f"with {whole}"] if reading.additions else [f"{lines[0]}; {whole}"]


def describe(instance: Instance) -> list[tuple[str, str]]:
    """Return lines, each with its subject. One that goes on with a subject has none."""
    reading = instance.reading
    order = range(instance.n) if instance.file_order is None else instance.file_order
    left_out = _unreachable(instance)
    lines = [
        ("instance", instance.name),
        ("format", reading.format),
        ("columns", _columns(reading)),
        ("ignored", _ignored(reading)),
        *(line for role, one in reading.additions.items() for line in _addition(role, one)),
        ("distance", _distance(instance) + ("" if reading.unit else ", in the file's own unit")),
        ("precision", f"{instance.decimals} decimals"),
        ("vertices", f"{instance.n:,}"),
        *(("", _vertex(instance, int(vertex))) for vertex in order[:_MOST_SHOWN]),
        ("costs", _costs(instance)),
        ("roads", _roads(instance)),
        *_cover(instance),
        ("sites", _sites(instance)),
        ("weights", _weights(instance)),
        ("tour", _aim(instance)),
        ("unusable", _unusable(instance, instance.stops)),
        ("unreachable", left_out and f"{left_out}: {_listed(instance, instance.unreachable)}"),
        ("fingerprint", reading.cover and instance.fingerprint),
    ]
    return [(subject, text) for subject, text in lines if text]


def _format(reading: Reading) -> str:
    return reading.format + (f" ({_columns(reading)})" if reading.used else "")


def _columns(reading: Reading) -> str:
    used = reading.used.items()
    return ", ".join(f"{role} = {quote(name) if name else 'no heading'}" for role, name in used)


def _ignored(reading: Reading) -> str:
    return listed(reading.ignored, most=30)


def _addition(role: str, addition: Addition) -> list[tuple[str, str]]:
    reading = addition.reading
    unit = f", in {reading.unit}" if reading.unit else ""
    return [
        (role, f"{addition.name}: {_format(reading)}{unit}"),
        ("", addition.outcome),
        ("", f"ignored: {_ignored(reading)}" if reading.ignored else ""),
    ]


def _distance(instance: Instance) -> str:
    reading = instance.reading
    return f"{reading.distance} distances" + (f", in {reading.unit}" if reading.unit else "")


def _vertex(instance: Instance, vertex: int) -> str:
    label = str(instance.labels[vertex])
    if instance.coordinates is None:
        return label
    x, y = instance.coordinates[vertex]
    names = ("lon", "lat") if instance.on_globe else ("x", "y")
    return f"{label}: {names[0]} {x:.10g}, {names[1]} {y:.10g}"


def _costs(instance: Instance) -> str:
    if instance.stops == 1:
        return "none, with one stop"
    most = least = int(instance.costs.max())
    for rows in row_blocks(instance.stops, instance.stops):
        block = instance.costs[rows].copy()
        np.fill_diagonal(block[:, rows], most)
        least = min(least, int(block.min(where=block != NO_ROAD, initial=most)))
    span = _span(instance.in_user_units(least), instance.in_user_units(most))
    return f"{span} {instance.reading.unit}".strip()


def _is_one_way(instance: Instance) -> bool:
    return instance.has_roads and bool((instance.costs != instance.costs.T).any())


def _roads(instance: Instance) -> str:
    missing = int((instance.costs == NO_ROAD).sum())
    count = 1 if instance.required else len(connected_parts(instance))
    detours = instance.detours.is_taken[:, : instance.stops].sum() if instance.detours else 0
    legs = instance.stops * (instance.stops - 1)
    parts = [
        "costs differ by direction" * _is_one_way(instance),
        f"{detours:,} of the {legs:,} legs go by way of other stops" * bool(detours),
        f"{missing:,} of the {legs:,} legs have no road" * bool(missing),
        f"the stops fall into {count:,} parts, and a round stays in one" * (count > 1),
    ]
    return "; ".join(filter(None, parts))


def _weights(instance: Instance) -> str:
    weights = instance.weights[instance.demands > 0]
    if not len(weights) or (instance.weight_decimals == 0 and (weights == 1).all()):
        return ""
    least, most, total = map(
        instance.weight_in_user_units, (weights.min(), weights.max(), weights.sum())
    )
    return f"{_span(least, most)}, and {total:,.15g} in all"


def _aim(instance: Instance) -> str:
    def cost(units: int) -> str:
        return f"{instance.in_user_units(units):.15g} {instance.reading.unit}".strip()

    seats, walks = instance.capacity, instance.walks
    parts = [
        "" if instance.end is None else f"ends at {quote(instance.labels[instance.end])}",
        "ends at any stop" * instance.open,
        f"the walks of {_count(len(walks.walkers), 'place')} count too" if walks else "",
        "" if instance.budget is None else f"a budget of {cost(instance.budget)}",
        "" if instance.vehicles is None else f"at most {_count(instance.vehicles, 'round')}",
        "" if instance.max_stops is None else f"{_count(instance.max_stops, 'stop')} to a round",
        "" if instance.max_cost is None else f"a cost of {cost(instance.max_cost)} to a round",
        "" if seats is None else f"{instance.weight_in_user_units(seats):,.15g} seats to a round",
    ]
    return ", ".join(filter(None, parts))


def _is_alone(instance: Instance) -> bool:
    return bool(instance.stops > 1 == usable_stops(instance).sum())


def _unusable(instance: Instance, most: int) -> str:
    others = np.setdiff1d(np.flatnonzero(~usable_stops(instance)), [*instance.left_out])
    unusable = [*instance.left_out, *others.tolist()]
    where = "round within the limits" if instance.has_rounds else "tour that the roads allow"
    why = {stop: f" ({place})" for stop, place in instance.left_out.items()}
    labels = ", ".join(quote(instance.labels[stop]) + why.get(stop, "") for stop in unusable[:most])
    labels += ", …" * (len(unusable) > most)
    return labels and f"{_count(len(unusable), 'stop')} on no {where}: {labels}"


def _unreachable(instance: Instance) -> str:
    if not instance.unreachable:
        return ""
    noun = "home" if min(instance.unreachable) >= instance.stops else "place"
    fate = "left out" if instance.budget is None else "never served"
    return f"{_count(len(instance.unreachable), noun)} out of reach and {fate}"


def _listed(instance: Instance, vertices: Iterable[int], most: int = 20) -> str:
    return listed((instance.labels[vertex] for vertex in vertices), most)


def _cover(instance: Instance) -> list[tuple[str, str]]:
    if not instance.reading.cover:
        return [("cover", "not given; -k, --radius or --cover says what each vertex covers")]
    sizes, offers = (instance.covers.sum(axis, dtype=np.int32) for axis in (1, 0))
    covered = f"{_span(sizes.min(), sizes.max())} of the vertices, {sizes.mean():.1f} on average"
    return [
        ("cover", instance.reading.cover),
        ("", f"a stop covers {covered}"),
        ("", f"a vertex is covered by {_span(offers.min(), offers.max())} of the stops"),
    ]


def _sites(instance: Instance, *, is_brief: bool = False) -> str:
    """In brief, leave out what goes without saying beside a file of homes."""
    if not instance.has_sites:
        return "none: every vertex is optional, with demand 1 and no visit cost"
    fees, demands = instance.visit_costs / 10**instance.decimals, instance.demands
    required = _listed(instance, instance.required, _MOST_SHOWN)
    is_plain = not demands[: instance.stops].any() and demands.max() <= 1
    parts = {
        _count(instance.stops, "stop"): not is_brief,
        _count(instance.n - instance.stops, "home"): not is_brief,
        f"depot {_listed(instance, [instance.depot or 0])}": instance.depot is not None,
        f"{len(instance.required):,} required ({required})": bool(required)
        and not (is_brief and instance.required == (instance.depot,)),
        f"demand {_span(demands.min(), demands.max())}": not (is_brief and is_plain),
        f"visit cost {_span(fees.min(), fees.max())}": not is_brief or fees.any(),
        "each cluster exactly once": instance.exactly_once,
    }
    return ", ".join(part for part, is_said in parts.items() if is_said)


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)


def _span(least: float, most: float) -> str:
    return f"{least:.15g}" if least == most else f"{least:.15g} to {most:.15g}"
