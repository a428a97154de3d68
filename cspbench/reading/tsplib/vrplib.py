"""VRPLIB's CVRP: rounds with seats, in which each stop serves only itself."""

from dataclasses import replace

from cspbench.reading.graph import Graph
from cspbench.reading.tsplib.extensions import amounts_by_vertex, stated_amount, stated_depot
from cspbench.reading.tsplib.sections import Sections

LOADS = "DEMAND_SECTION"


def with_loads(file: Sections, graph: Graph) -> Graph:
    if "SERVICE_TIME" in file.keys and stated_amount(file, "SERVICE_TIME"):
        cause = "SERVICE_TIME is not supported: it would count for DISTANCE, but not as a cost"
        raise file.error("SERVICE_TIME", cause)
    if not (capacity := stated_amount(file, "CAPACITY")):
        raise file.error("CAPACITY", "CAPACITY must be above 0")
    presets = {"k": 0, "capacity": capacity, "depot": stated_depot(file, graph.labels)}
    # Files have 0 where they mean no limit.
    if "DISTANCE" in file.keys and (longest := stated_amount(file, "DISTANCE")):
        presets["max_cost"] = longest
    if vehicles := file.count("VEHICLES"):
        presets["vehicles"] = vehicles
    loads = amounts_by_vertex(file, LOADS, "demand", graph.labels)
    return replace(graph, sites={"weight": loads.tolist()}, presets=presets)
