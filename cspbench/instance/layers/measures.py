"""Which input gives the costs of a tour, and which the distances that the cover sets go by."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.building.amounts import minutes_per_unit, unit_of_table
from cspbench.instance.building.sites import Sites
from cspbench.instance.distances.blocks import Distances, Scaled
from cspbench.instance.distances.detours import Detours, fill_with_detours
from cspbench.instance.distances.listed import Tabulated, merge_directions
from cspbench.instance.distances.network import merged
from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.layers.reach import read_reach
from cspbench.instance.layers.roads import Router
from cspbench.instance.layers.travel import own_costs, read_travel
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition
from cspbench.reading.links import Links


@dataclass(frozen=True, kw_only=True)
class Measures:
    """The travel and the reach, each with its unit if that is known.

    Attributes:
        one_way: The costs of `travel` before they were made symmetric, if they were.
        left_out: For each stop that was given no roads and no walks, why.
    """

    travel: Distances
    unit: str
    reach: Distances
    reach_unit: str
    additions: dict[str, Addition]
    one_way: Floats | None
    detours: Detours | None
    left_out: Mapping[int, str]


def measure(vertices: Vertices, sites: Sites, options: Options) -> Measures:
    """Without --reach, homes are as far as the instance says, and stops as far as they cost."""
    places, stops, additions = vertices.places, vertices.stops, {}
    straight = places.points.distances(vertices.order, stops) if places.points else None
    costs = streets = None
    router = None if options.roads is None else Router(vertices, options)
    if options.travel is not None:
        costs, streets, additions["travel"] = read_travel(vertices, options)
    elif router:
        costs, additions["travel"] = router.travel(sites)
    elif straight is None:
        costs, streets = own_costs(vertices, options)
    unit = additions.get("travel", places.own).reading.unit
    unit = unit_of_table(places.source, "travel", unit, options.travel_unit)

    one_way = detours = None
    if costs is not None:
        is_graph = places.own.is_network and "travel" not in additions
        one_way, detours = _complete(costs, streets, options, is_graph=is_graph)
    travel: Distances | None = straight if costs is None else Tabulated.of(costs)
    assert travel is not None

    reach: Distances = travel
    reach_unit = unit
    if options.reach is not None:
        reach, additions["reach"] = read_reach(vertices, sites, options)
        reach_unit = additions["reach"].reading.unit
    elif router and options.cover is None:
        (reach, additions["reach"]), reach_unit = router.reach(sites), "m"
    elif travel.n < vertices.n and straight is not None:
        reach, reach_unit = straight, places.own.reading.unit
    elif travel.n < vertices.n and options.cover is not None:
        reach = Sparse.of(stops, vertices.n, np.arange(0), np.arange(0), np.zeros(0))
    elif travel.n < vertices.n:
        cause = "this lists its costs, so it does not say how far the homes are; give --reach"
        raise places.source.error(cause)
    reach_unit = unit_of_table(places.source, "reach", reach_unit, options.reach_unit)
    unit = reach_unit if reach is travel else unit

    if options.speed is not None:
        factor = minutes_per_unit(places.source, options.speed, unit)
        travel, unit = Scaled.of(travel, factor), "min"
        one_way = None if one_way is None else one_way * factor
    return Measures(
        travel=travel,
        unit=unit,
        reach=reach,
        reach_unit=reach_unit,
        additions=additions,
        one_way=one_way,
        detours=detours,
        left_out=router.left_out if router else {},
    )


def _complete(
    costs: Floats, streets: Links | None, options: Options, *, is_graph: bool
) -> tuple[Floats | None, Detours | None]:
    """Merge the directions and fill the gaps, in place. Return the costs by direction too."""
    square, detours = costs[:, : len(costs)], None
    if is_graph and not options.direct_legs:  # Its paths are merged, and not its edges.
        detours, streets = fill_with_detours(costs, streets), None
    one_way = square.copy() if options.symmetric else None
    merge_directions(square, options.symmetric)
    if options.direct_legs:
        return one_way, None
    if one_way is not None:
        fill_with_detours(one_way, streets)
    if streets is not None:
        return one_way, fill_with_detours(costs, merged(streets, options.symmetric))
    return one_way, detours or fill_with_detours(square)
