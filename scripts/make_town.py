"""Write instances/town/, the files of `cspbench example`.

Its places are those of made-up-town.csv. Streets join each two of them that have no third in the
circle between them, and many are one-way for the van. Two homes are added on an island.
"""

import csv
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

INSTANCES = Path(__file__).parent.parent / "instances"
METRES_A_DEGREE = 111_200
METRES_A_MINUTE = 300
ONE_WAY_SHARE = 0.5
LONGEST_WALK = 1000
ISLAND = [("56.50210", "3.07120"), ("56.50150", "3.07290")]


def streets(spots):
    graph = nx.Graph()
    for triangle in Delaunay(spots).simplices.tolist():
        for a, b in zip(triangle, np.roll(triangle, 1).tolist(), strict=True):
            metres = np.linalg.norm(spots[a] - spots[b])
            inside = np.linalg.norm(spots - (spots[a] + spots[b]) / 2, axis=1) < metres / 2 - 0.01
            if not inside.any():
                graph.add_edge(a, b, weight=metres)
    return graph


def made_one_way(graph, random):
    """Close one direction of many streets, but never the last way from one end to the other."""
    roads = graph.to_directed()
    for ends in sorted(graph.edges):
        if random.random() < ONE_WAY_SHARE:
            a, b = random.permutation(ends).tolist()
            roads.remove_edge(a, b)
            if not nx.has_path(roads, a, b):
                roads.add_edge(a, b, **graph[a][b])
    return roads


def write(name, header, rows):
    with (INSTANCES / "town" / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def main():
    random = np.random.default_rng(0)
    with (INSTANCES / "made-up-town.csv").open() as file:
        places = list(csv.DictReader(file))
    degrees = np.array([(place["lon"], place["lat"]) for place in places], float)
    spots = (degrees - degrees[0]) * (np.cos(np.radians(degrees[0, 1])), 1) * METRES_A_DEGREE
    stops = {i: place["name"] for i, place in enumerate(places) if place["visit"] != "never"}
    homes = {i: f"H{i - len(stops) + 1}" for i in range(len(stops), len(places))}
    paths = streets(spots)
    roads = made_one_way(paths, random)

    driving, walking = [], []
    for stop, name in stops.items():
        drives = nx.single_source_dijkstra_path_length(roads, stop)
        walks = nx.single_source_dijkstra_path_length(paths, stop, cutoff=LONGEST_WALK)
        minutes = {to: round(drives[i] / METRES_A_MINUTE, 1) for i, to in stops.items()}
        driving += [(name, to, time) for to, time in minutes.items() if to != name]
        walking += [(home, name, round(walks[i])) for i, home in homes.items() if i in walks]
    addresses = [(places[i]["lat"], places[i]["lon"]) for i in homes] + ISLAND
    people = random.integers(1, 6, len(addresses)).tolist()

    write(
        "stops.csv", "name lat lon", [(stops[i], places[i]["lat"], places[i]["lon"]) for i in stops]
    )
    write(
        "homes.csv",
        "id lat lon people",
        [(f"H{i + 1}", *at, people[i]) for i, at in enumerate(addresses)],
    )
    families = range(0, len(homes), 4)
    pupils = [(f"H{i + 1}", *addresses[i], (people[i] + 1) // 2) for i in families]
    write("pupils.csv", "id lat lon pupils", pupils)
    write("driving.csv", "from to minutes", driving)
    write("walking.csv", "home stop metres", walking)


if __name__ == "__main__":
    main()
