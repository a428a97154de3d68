"""A tour as a TSPLIB `.tour` file."""

from cspbench.printable import printable
from cspbench.reading.names import written
from cspbench.writing.itinerary import Itinerary, time_of_day
from cspbench.writing.route import length_of


def tour_tsplib(itinerary: Itinerary) -> str:
    """Put text labels in double quotes, and what the format has no place for in comments.

    Several rounds are a collection of tours, each of which ends in -1.
    """
    instance, tour = itinerary.instance, itinerary.tour
    kind = "rounds" if instance.has_rounds else "path" if instance.is_path else "tour"
    cover = "" if instance.k is None else f", k = {instance.k}"
    comments = [f"Covering {kind} of length {length_of(instance, tour)}{cover}"]
    labels = [written(label) for label in instance.labels[: instance.stops]]
    for visit in itinerary.visits:
        facts = [] if visit.arrival is None else [f"arrival {time_of_day(visit.arrival)}"]
        if instance.capacity is not None:
            facts.append(f"load {visit.load}")
        if visit.via:
            passed = (written(instance.labels[vertex]) for vertex in visit.via)
            facts.append(f"then via {' '.join(passed)}")
        if facts:
            comments.append(f"At {labels[visit.stop]}: {', '.join(facts)}")
    lines = [
        f"NAME : {printable(instance.name)}",
        *(f"COMMENT : {printable(comment)}" for comment in comments),
        "TYPE : TOUR",
        f"DIMENSION : {len(tour)}",
        "TOUR_SECTION",
    ]
    for one in itinerary.rounds:
        lines += [*(labels[stop] for stop in one.stops), "-1"]
    return "\n".join([*lines, "EOF"]) + "\n"
