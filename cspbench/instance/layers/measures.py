"""Which input gives the costs of a tour, and which the distances that the cover sets go by."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.blocks import Distances
from cspbench.instance.distances.detours import Detours, fill_with_detours
from cspbench.instance.distances.listed import Tabulated
from cspbench.instance.distances.points import Points
from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.layers.reach import read_reach
from cspbench.instance.layers.travel import read_travel
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition, Graph


class Measures(NamedTuple):
    """`one_way` has the costs of `travel` before they were made symmetric, if they were."""

    travel: Distances
    reach: Distances
    one_way: Floats | None
    additions: dict[str, Addition]
    detours: Detours | None


def measure(graph: Graph, vertices: Vertices, options: Options) -> Measures:
    """Without --reach, homes are as far as the instance says, and stops as far as they cost."""
    places, stops, additions = graph.places, vertices.stops, {}

    def own() -> Distances:
        if isinstance(places, Points):
            return places.distances(vertices.order, stops)
        return places.distances(vertices.order[: graph.own], stops, options.symmetric)

    travel: Distances
    if options.travel is None:
        travel = own()
    else:
        travel, additions["travel"] = read_travel(graph.source, vertices, options)
    one_way = detours = None
    if isinstance(travel, Tabulated):
        one_way = travel.matrix[:, :stops].copy() if options.symmetric else None
        travel = travel.merged(options.symmetric)
        if not options.direct_legs:
            detours = fill_with_detours(travel.matrix[:, :stops])
            if one_way is not None:
                fill_with_detours(one_way)

    reach: Distances
    if options.reach is not None:
        reach, additions["reach"] = read_reach(graph.source, vertices, options)
    elif travel.n == vertices.n:
        reach = travel
    elif isinstance(places, Points):
        reach = own()
    elif options.k is None and options.radius is None:
        reach = Sparse.of(stops, vertices.n, np.zeros(0, np.int64), np.zeros(0))
    else:
        raise graph.source.error(
            "this lists its costs, so it does not say how far the homes are; give --reach"
        )
    return Measures(travel, reach, one_way, additions, detours)
