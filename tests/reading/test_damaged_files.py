"""However a file is damaged, a reader gives a sound result or one line of our own."""

import gzip
import random
import re

import numpy as np
import pytest

from cspbench.errors import InputError
from cspbench.instance.load import load
from cspbench.problem.model import NO_ROAD
from cspbench.reading.limits import MAX_COST
from cspbench.reading.text import read_text
from cspbench.writing.read_back.rounds import read_rounds

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*DIMENSION is")

ROUNDS = 250
HEAD = "NAME : a\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : "
POINTS = "1 10.5 20\n2 30 40\n3 5 6\n"
INSTANCES = {
    "plane.tsp": f"{HEAD}EUC_2D\nNODE_COORD_SECTION\n{POINTS}EOF\n",
    "globe.txt": f"{HEAD}GEO\nNODE_COORD_SECTION\n{POINTS}GTSP_SET_SECTION\n1 1 2 -1\n2 3 -1\n",
    "matrix.tsp": f"{HEAD}EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n1\n2 3\n",
    "named.csv": 'id,x,y\na,1.5,2\n"b c",3,4\nd,5,6\n',
    "degrees.csv": "Title\nlat;lon\n1,5;2\n3;4\n",
    "bare.txt": POINTS,
    "aligned.txt": "Stop no.   X    Y\nOld Mill   40   50\nFarm       5    68\n",
    "matrix.csv": ",id,a,b,c\n0,a,0,3,4.5\n1,b,3,0,5\n2,c,4.5,5,0\n",
    "triangle.txt": "0\n3 0\n4 5 0\n8 6 7 0\n",
    "pairs.csv": "from,to,km\na,b,3\na,c,4.5\nb,c,5\n",
    "points.json": '{"type": "MultiPoint", "coordinates": [[5.5, 52], [6, 53, 1]]}',
    "areas.json": '{"crs": "EPSG:3857", "geometries": [{"type": "Point", "coordinates": [9, 900]},'
    '{"type": "Polygon", "coordinates": [[[0, 0], [900, 0], [0, 900]]]}]}',
    "areas.csv": 'wkt\nPOINT (5 52)\n"POLYGON ((0 0, 9 0, 0 9, 0 0))"\n',
    "stops.txt": "stop_id,stop_lat,stop_lon,location_type\n1,52,5,0\nS,,,3\n2,53,6,\n",
    "times.csv": "from,to,time\na,b,0:03:58\na,c,25:00:00\nb,c,PT5S\n",
}
PIECES = [
    *'\n\r\t ,;:"#-.0é\0\x1b\u2028٣²',
    *["nan", "inf", "-1", "1e308", "1e-320", "9" * 30, "9" * 5000, "1,000", "x", "id", "z"],
    *["EOF", "DIMENSION:", "\nDISPLAY_DATA_SECTION\n", "FULL_MATRIX", "EXPLICIT", "MAX_3D"],
]


def damaged(text, seed):
    rng = random.Random(seed)
    words = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(words) + 1)
        words[place : place + rng.randint(0, 2)] = rng.choices(PIECES + words, k=rng.randint(0, 2))
    data = "".join(words).encode(rng.choice(["utf-8"] * 5 + ["utf-16", "cp1252"]), "replace")
    data = bytearray(gzip.compress(data, mtime=0) if rng.random() < 0.1 else data)
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def survivors(save, name, text, read):
    results, messages = [], []
    for seed in range(ROUNDS):
        path = save(name, damaged(text, seed))
        try:
            results.append(read(path))
        except InputError as error:
            messages.append(str(error))
    assert all(message.isprintable() and name in message for message in messages)
    assert results
    assert messages
    return results


@pytest.mark.parametrize("name", INSTANCES)
def test_instances(save, name):
    for instance in survivors(save, name, INSTANCES[name], lambda path: load(path, k=1)):
        costs = instance.costs
        assert costs.shape == (len(set(instance.labels)),) * 2
        assert ((costs >= NO_ROAD) & (costs <= MAX_COST)).all()
        assert not costs.diagonal().any()
        assert instance.covers.diagonal().all()
        assert (instance.covers.sum(axis=1) == np.minimum(2, (costs >= 0).sum(axis=1))).all()
        assert instance.coordinates is None or np.isfinite(instance.coordinates).all()


def test_cover_files(save):
    """A stop covers another only if one line of the file has both their names."""
    points, text = save("a.csv", INSTANCES["named.csv"]), 'vertex,covers\na: "b c"\nd,a\n'

    def pairs(path):
        instance, lines = load(points, cover=path), read_text(path).casefold().split("\n")
        found = [[instance.labels[v] for v in pair] for pair in np.argwhere(instance.covers)]
        for one, other in found:
            assert one == other or any(one in line and other in line for line in lines)
        return {(one, other) for one, other in found if one != other}

    assert {("a", "b c"), ("d", "a")} in survivors(save, "cover.txt", text, pairs)


def test_tour_files(save):
    instance, text = load("eil51", 7), "TYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n1\n2 3\n-1\nEOF"
    for tour in survivors(save, "a.tour", text, lambda path: read_rounds(path, instance)[0]):
        assert 0 <= min(tour) <= max(tour) < instance.n
