"""A tour as a TSPLIB `.tour` file."""

from collections.abc import Sequence
from pathlib import Path

from cspbench.atomic import write_atomically
from cspbench.printable import printable
from cspbench.problem.tour import travel_length
from cspbench.reading.formats.names import written
from cspbench.reading.instance import Instance
from cspbench.reading.labels import Label, VertexFinder
from cspbench.reading.source import Source


def write_tour(path: str | Path, instance: Instance, labels: Sequence[Label]) -> None:
    """Write the tour that visits `labels` in order. Text labels are put in double quotes."""
    finder = VertexFinder(Source(path), instance.labels)
    tour = [finder.find(label) for label in labels]
    length = instance.in_user_units(travel_length(instance, tour))
    cover = "" if instance.k is None else f", k = {instance.k}"
    lines = [
        f"NAME : {printable(instance.name)}",
        f"COMMENT : Covering tour of length {length}{cover}",
        "TYPE : TOUR",
        f"DIMENSION : {len(tour)}",
        "TOUR_SECTION",
        *(written(instance.labels[vertex]) for vertex in tour),
        "-1",
        "EOF",
    ]
    write_atomically(path, "\n".join(lines) + "\n")
