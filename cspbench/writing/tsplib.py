"""A tour as a TSPLIB `.tour` file."""

from collections.abc import Sequence
from pathlib import Path

from cspbench.atomic import write_atomically
from cspbench.instance.model import Instance
from cspbench.label import Label
from cspbench.printable import printable
from cspbench.problem.rounds import rounds_of
from cspbench.reading.formats.names import written
from cspbench.reading.labels import VertexFinder
from cspbench.reading.source import Source
from cspbench.writing.route import length_of


def write_tour(path: str | Path, instance: Instance, labels: Sequence[Label]) -> None:
    """Write the tour that visits `labels` in order. Text labels are put in double quotes.

    Several rounds are a collection of tours, each of which ends in -1.
    """
    finder = VertexFinder(Source(path), instance.labels[: instance.stops])
    tour = [finder.find(label) for label in labels]
    kind = "rounds" if instance.has_rounds else "path" if instance.is_path else "tour"
    cover = "" if instance.k is None else f", k = {instance.k}"
    lines = [
        f"NAME : {printable(instance.name)}",
        f"COMMENT : Covering {kind} of length {length_of(instance, tour)}{cover}",
        "TYPE : TOUR",
        f"DIMENSION : {len(tour)}",
        "TOUR_SECTION",
    ]
    for stops in rounds_of(instance, tour):
        lines += [*(written(instance.labels[stop]) for stop in stops), "-1"]
    write_atomically(path, "\n".join([*lines, "EOF"]) + "\n")
