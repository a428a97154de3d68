"""Say what was read, so that a user can see whether it is what they meant."""

from collections.abc import Iterable

import numpy as np

from cspbench.reading.distances.blocks import row_blocks
from cspbench.reading.instance import Instance
from cspbench.reading.source import quote

_MOST_SHOWN = 5


def gist(instance: Instance) -> str:
    reading = instance.reading
    columns = f" ({_columns(instance)})" if reading.used else ""
    sites = "" if instance.is_plain else f"; {_sites(instance)}"
    read = f"{instance.n:,} vertices from {reading.format}{columns}"
    return f"{read}; {_distance(instance)}; {reading.cover}{sites}"


def describe(instance: Instance) -> list[tuple[str, str]]:
    """Return lines, each with its subject. One that goes on with a subject has none."""
    reading = instance.reading
    order = range(instance.n) if instance.file_order is None else instance.file_order
    lines = [
        ("instance", instance.name),
        ("format", reading.format),
        ("columns", _columns(instance)),
        ("ignored", _some(map(quote, reading.ignored), most=30)),
        ("distance", _distance(instance) + ("" if reading.unit else ", in the file's own unit")),
        ("precision", f"{instance.decimals} decimals"),
        ("vertices", f"{instance.n:,}"),
        *(("", _vertex(instance, int(vertex))) for vertex in order[:_MOST_SHOWN]),
        ("costs", _costs(instance)),
        *_cover(instance),
        ("sites", _sites(instance)),
        ("fingerprint", reading.cover and instance.fingerprint),
    ]
    return [(subject, text) for subject, text in lines if text]


def _columns(instance: Instance) -> str:
    used = instance.reading.used.items()
    return ", ".join(f"{role} = {quote(name) if name else 'no heading'}" for role, name in used)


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
        least = min(least, int(block.min()))
    span = _span(instance.in_user_units(least), instance.in_user_units(most))
    return f"{span} {instance.reading.unit}".strip()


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


def _sites(instance: Instance) -> str:
    if instance.is_plain:
        return "none: every vertex is optional, with demand 1 and no visit cost"
    fees, demands = instance.visit_costs / 10**instance.decimals, instance.demands
    required = _some(quote(instance.labels[vertex]) for vertex in instance.required)
    parts = [
        _count(instance.stops, "stop"),
        _count(instance.n - instance.stops, "home"),
        "" if instance.depot is None else f"depot {quote(instance.labels[instance.depot])}",
        f"{len(instance.required):,} required ({required})" if required else "",
        f"demand {_span(demands.min(), demands.max())}",
        f"visit cost {_span(fees.min(), fees.max())}",
        "each cluster exactly once" if instance.exactly_once else "",
    ]
    return ", ".join(filter(None, parts))


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)


def _span(least: float, most: float) -> str:
    return f"{least:.15g}" if least == most else f"{least:.15g} to {most:.15g}"


def _some(names: Iterable[str], most: int = _MOST_SHOWN) -> str:
    listed = list(names)
    return ", ".join(listed[:most]) + ", …" * (len(listed) > most)
