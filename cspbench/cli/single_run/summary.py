"""What `cspbench solve` prints, for people or as JSON."""

import json
from collections.abc import Iterator, Sequence

from cspbench.cli.progress import show
from cspbench.instance.model import Instance
from cspbench.printable import printable
from cspbench.report.model.rows import result_row, shown_gap
from cspbench.report.model.wording import amount, counted
from cspbench.result import Result
from cspbench.writing.assignment import farthest
from cspbench.writing.boarding import round_loads
from cspbench.writing.coverage import Coverage, coverage, has_weights, noun_for, weight_of
from cspbench.writing.itinerary import Itinerary, time_of_day
from cspbench.writing.route import called, cost_of, directed_length, finite, length_of, six_digits
from cspbench.writing.walks import walk_unit, walks_of

Line = tuple[str, str]  # a subject, and what there is to say of it

_SHORTEST_PROVED = "shortest_proved"


def summary_json(
    instance: Instance, result: Result, tour: list[int] | None, *, is_directed: bool
) -> str:
    row = result_row(result, instance.fingerprint)
    row["length"] = None if tour is None else length_of(instance, tour)
    walks = None if tour is None else walks_of(instance, tour)
    row["walk"] = None if walks is None else walks.total
    if is_directed:
        row["directed_length"] = None if tour is None else finite(directed_length(instance, tour))
    row |= {
        "tour": result.tour,
        "rounds": result.rounds,
        "loads": round_loads(instance, tour) if tour and instance.capacity else None,
        "served": result.served,
        "served_bound": result.served_bound,
        "shortest_proved": result.statistics.get(_SHORTEST_PROVED),
        "unreachable": [instance.labels[vertex] for vertex in instance.unreachable],
    }
    return json.dumps(row)


def summary_text(instance: Instance, result: Result, itinerary: Itinerary | None) -> str:
    lines = list(_about_the_run(instance, result))
    if itinerary is None:
        lines.append(("tour", "-"))
    else:
        if not instance.is_plain:
            lines += [*_about_the_cost(instance, itinerary.tour), *_about_the_people(itinerary)]
        lines += _about_the_route(itinerary)
    return aligned(lines)


def aligned(lines: Sequence[Line]) -> str:
    width = max(len(subject) for subject, _ in lines) + 1
    return "\n".join(printable(f"{subject:<{width}} {text}") for subject, text in lines)


def _about_the_run(instance: Instance, result: Result) -> Iterator[Line]:
    cover = "" if result.k is None else f", k = {result.k}"
    threads = f", {result.threads} threads" if result.threads > 1 else ""
    yield "instance", f"{instance.name}, n = {result.n}{cover}"
    yield "method", f"{result.method} on {result.solver}{threads}"
    yield "status", result.status
    if instance.objective.serves_all:
        yield from (("lb", show(result.lb)), ("ub", show(result.ub)))
    else:
        yield from (("served", show(result.served)), ("served bound", show(result.served_bound)))
    percent = shown_gap(result, result.ub)
    yield "gap", "-" if percent is None else f"{percent:.3g}%"
    if (is_shortest := result.statistics.get(_SHORTEST_PROVED)) is not None:
        yield (
            "shortest",
            "proved" if is_shortest else "not proved: a cheaper tour may serve as much",
        )
    yield "seconds", f"{result.seconds:.2f}"
    yield "nodes", show(result.nodes)


def _about_the_cost(instance: Instance, tour: Sequence[int]) -> Iterator[Line]:
    unit = instance.reading.unit
    yield "length" if instance.walks is None else "drive", amount(length_of(instance, tour), unit)
    yield from about_the_walks(instance, tour)
    if instance.visit_costs.any():
        yield (
            "visit costs",
            amount(instance.in_user_units(int(instance.visit_costs[list(tour)].sum()))),
        )
    if instance.budget is not None:
        budget = amount(instance.in_user_units(instance.budget), unit)
        yield "budget", f"{amount(cost_of(instance, tour))} of {budget} spent"
    yield "stops", f"{len(set(tour)):,} of {instance.stops:,}"


def about_the_walks(instance: Instance, tour: Sequence[int]) -> Iterator[Line]:
    if walks := walks_of(instance, tour):
        yield "mean walk", amount(six_digits(walks.mean), walk_unit(instance))
        yield "longest walk", amount(six_digits(walks.longest), walk_unit(instance))


def about_the_served(instance: Instance, found: Coverage) -> Iterator[Line]:
    noun = noun_for(instance, found)
    if found.wanted.any():
        yield "serves", f"{found.served.sum():,} of {found.wanted.sum():,} {noun}"
    if has_weights(instance):
        served, wanted = (amount(weight_of(instance, f)) for f in (found.served, found.wanted))
        yield "weight", f"{served} of {wanted}"


def _about_the_people(itinerary: Itinerary) -> Iterator[Line]:
    instance = itinerary.instance
    found = coverage(instance, itinerary.tour)
    yield from about_the_served(instance, found)
    if reasons := list(_left_out(found)):
        yield "left out", ", ".join(reasons)
    worst = farthest(instance, itinerary.services)
    if worst and worst.vertex != worst.stop:
        way = amount(six_digits(worst.distance), walk_unit(instance))
        who, stop = (called(instance, vertex) for vertex in (worst.vertex, worst.stop))
        kind = "home" if worst.vertex >= instance.stops else "vertex"
        yield f"farthest {kind}", f"{who}, {way} from {stop}"


def _left_out(found: Coverage) -> Iterator[str]:
    for flags, why in ((found.unserved, "beyond the budget"), (found.unreachable, "out of reach")):
        if flags.any():
            yield f"{flags.sum():,} {why}"


def _about_the_route(itinerary: Itinerary) -> Iterator[Line]:
    instance, unit = itinerary.instance, itinerary.instance.reading.unit
    if instance.one_way is not None:
        length = finite(directed_length(instance, itinerary.tour))
        none = "none: a leg has a road in the other direction only"
        yield "directed length", none if length is None else amount(length, unit)
    for one in itinerary.rounds:
        words = [called(instance, visit.stop) for visit in one.visits]
        are_codes = all(word.isdigit() or len(word) == 1 for word in words)
        loads = [f" +{amount(visit.load)}" if visit.load else "" for visit in one.visits]
        stops = (" " if are_codes and not any(loads) else ", ").join(map(str.__add__, words, loads))
        span = f"{time_of_day(itinerary.start)} to {time_of_day(one.finish)}"
        times = [] if itinerary.start is None else [span]
        if instance.has_rounds:
            cost = amount(cost_of(instance, one.stops), unit)
            facts = [size_of(instance, one.stops), cost, *times, *load_of(instance, one.load)]
            yield f"round {one.number}", f"{', '.join(facts)}: {stops}"
        else:
            yield from (("time", text) for text in times)
            yield "path" if instance.is_path else "tour", stops


def size_of(instance: Instance, stops: Sequence[int]) -> str:
    """Count a round's own stops."""
    return counted(sum(stop not in (instance.depot, instance.end) for stop in stops), "stop")


def load_of(instance: Instance, load: float) -> list[str]:
    if instance.capacity is None:
        return []
    return [f"load {amount(load)} of {amount(instance.weight_in_user_units(instance.capacity))}"]
