"""--roads: the drives and the walks, routed on an OpenStreetMap extract."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.building.amounts import amount_in
from cspbench.instance.building.sites import Sites
from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options
from cspbench.reading.graph import Addition, Reading
from cspbench.reading.source import quote
from cspbench.streets.roads import Roads


class Router:
    def __init__(self, vertices: Vertices, options: Options) -> None:
        source = vertices.places.source
        if options.travel is not None and (options.reach is not None or options.cover is not None):
            raise source.error("the other files give every distance, so leave out --roads")
        if options.travel is None and options.travel_unit not in (None, "s"):
            raise source.error("--roads gives its travel in s, so leave out --travel-unit")
        if vertices.degrees is None:
            raise source.error(
                "--roads needs longitudes and latitudes, or a map with a known system; "
                "if x and y are degrees, give --distance great-circle"
            )
        self._vertices, self._options, self._roads = vertices, options, Roads(str(options.roads))
        self._places, self._stops = vertices.degrees, vertices.degrees[: vertices.stops]
        self.left_out: dict[int, str] = {}

    def travel(self, sites: Sites) -> tuple[Floats, Addition]:
        source, most_moved = self._vertices.places.source, self._options.max_snap
        metres = amount_in(source, "--max-snap", 100 if most_moved is None else most_moved, "m")
        driving = self._roads.driving(self._stops, float(metres))
        self.left_out = driving.left_out()
        if len(self.left_out) == len(self._stops):
            raise source.error(
                f"no stop is on the roads of {self._options.roads}, and "
                f"{quote(self._vertices.labels[0])} is {self.left_out[0]}; check the extract's "
                "region, and which column is the longitude"
            )
        for stop, where in self.left_out.items():
            if sites.is_required[self._vertices.order[stop]]:
                raise source.error(
                    f"{quote(self._vertices.labels[stop])} must be visited, but it is {where}; "
                    "move it to where the vehicle stops, or take a larger extract"
                )
        return driving.seconds, self._addition("s", "by car")

    def reach(self, sites: Sites) -> tuple[Sparse, Addition]:
        vertices, k = self._vertices, self._options.k
        # Beside a file of homes, a stop that needs no cover walks nowhere.
        is_idle = (sites.demands == 0) & (np.arange(vertices.n) < vertices.places.first_home)
        walkers = np.flatnonzero(~is_idle[vertices.order] | (vertices.places.homes is None))
        places, radii = self._places[walkers], sites.radii_in("m")
        stops, ends, metres = np.arange(0), np.arange(0), np.zeros(0)
        if k:
            stops, ends, metres = self._roads.walks_to_nearest(self._stops, places, int(k) + 1)
        elif k is None:
            radius = np.inf if radii is None else float(radii.max())
            stops, ends, metres = self._roads.walks_within(self._stops, places, radius)
        kept = ~np.isin(stops, [*self.left_out])
        reach = Sparse.of(
            vertices.stops, vertices.n, stops[kept], walkers[ends[kept]], metres[kept]
        )
        return reach, self._addition("m", f"{len(reach.keys) - vertices.stops:,} pairs on foot")

    def _addition(self, unit: str, outcome: str) -> Addition:
        reading = Reading(f"its streets, by {self._roads.engine_name}", unit=unit)
        return Addition(str(self._options.roads), reading, outcome)
