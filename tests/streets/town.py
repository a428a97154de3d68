"""A made-up extract. Places are metres east and north of its corner.

(0, 400) ───── (400, 400)            Mill Lane, at the top, is one-way to the east.
   │     ┆         │                 The footpath ┆ is at x = 200.
(0, 0) ─────── (400, 0)    ──────    Isle Road, from x = 700 to 900, joins nothing.
"""

import numpy as np

METRES_IN_A_DEGREE = 111_000  # within half a percent, at the equator
WAYS = [
    ({"name": "High Street"}, [(0, 400), (0, 0), (200, 0), (400, 0), (400, 400)]),
    ({"name": "Mill Lane", "oneway": "yes"}, [(0, 400), (200, 400), (400, 400)]),
    ({"name": "Isle Road"}, [(700, 0), (900, 0)]),
    ({"highway": "footway"}, [(200, 0), (200, 400)]),
]
BOUNDS = [(-20, -600), (1000, 600)]


def degrees(*places):
    return (np.array(places, float) / METRES_IN_A_DEGREE + (30, 0.01)).round(7)


def write_extract(path, ways=WAYS):
    import osmium

    header = osmium.io.Header()
    header.add_box(osmium.osm.Box(*degrees(*BOUNDS).ravel().tolist()))
    places = dict.fromkeys(place for _, line in ways for place in line)
    ids = {place: number for number, place in enumerate(places, 1)}
    with osmium.SimpleWriter(str(path), header=header) as writer:
        for place, number in ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=degrees(place)[0].tolist()))
        for number, (tags, line) in enumerate(ways, 1):
            nodes, tags = [ids[place] for place in line], {"highway": "residential", **tags}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    return path
