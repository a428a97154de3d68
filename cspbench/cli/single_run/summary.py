"""What `cspbench solve` prints, for people or as JSON."""

import json
from collections.abc import Iterator

from cspbench.cli.progress import show
from cspbench.instance.model import Instance
from cspbench.printable import printable
from cspbench.problem.rounds import rounds_of
from cspbench.report.model.rows import result_row, shown_gap
from cspbench.report.model.wording import amount, counted
from cspbench.result import Result
from cspbench.writing.assignment import assign, farthest
from cspbench.writing.coverage import Coverage, coverage, has_weights, noun_for, weight_of
from cspbench.writing.route import cost_of, directed_length, finite, length_of, name_of

_Line = tuple[str, str]  # a subject, and what there is to say of it


def summary_json(
    instance: Instance, result: Result, tour: list[int] | None, *, is_directed: bool
) -> str:
    row = result_row(result, instance.fingerprint)
    row["length"] = None if tour is None else length_of(instance, tour)
    if is_directed:
        row["directed_length"] = None if tour is None else finite(directed_length(instance, tour))
    row |= {
        "tour": result.tour,
        "rounds": result.rounds,
        "served": result.served,
        "served_bound": result.served_bound,
        "unreachable": [instance.labels[vertex] for vertex in instance.unreachable],
    }
    return json.dumps(row)


def summary_text(instance: Instance, result: Result, tour: list[int] | None) -> str:
    lines = list(_about_the_run(instance, result))
    if tour is None:
        lines.append(("tour", "-"))
    else:
        if not instance.is_plain:
            lines += [*_about_the_cost(instance, tour), *_about_the_served(instance, tour)]
        lines += _about_the_route(instance, tour)
    width = max(len(subject) for subject, _ in lines) + 1
    return "\n".join(printable(f"{subject:<{width}} {text}") for subject, text in lines)


def _about_the_run(instance: Instance, result: Result) -> Iterator[_Line]:
    cover = "" if result.k is None else f", k = {result.k}"
    threads = f", {result.threads} threads" if result.threads > 1 else ""
    yield "instance", f"{instance.name}, n = {result.n}{cover}"
    yield "method", f"{result.method} on {result.solver}{threads}"
    yield "status", result.status
    if instance.budget is None:
        yield from (("lb", show(result.lb)), ("ub", show(result.ub)))
    else:
        yield from (("served", show(result.served)), ("served bound", show(result.served_bound)))
    percent = shown_gap(result, result.ub)
    yield "gap", "-" if percent is None else f"{percent:.3g}%"
    yield "seconds", f"{result.seconds:.2f}"
    yield "nodes", show(result.nodes)


def _about_the_cost(instance: Instance, tour: list[int]) -> Iterator[_Line]:
    unit = instance.reading.unit
    yield "length", amount(length_of(instance, tour), unit)
    if instance.visit_costs.any():
        yield "visit costs", amount(instance.in_user_units(int(instance.visit_costs[tour].sum())))
    if instance.budget is not None:
        budget = amount(instance.in_user_units(instance.budget), unit)
        yield "budget", f"{amount(cost_of(instance, tour))} of {budget} spent"
    yield "stops", f"{len(set(tour)):,} of {instance.stops:,}"


def _about_the_served(instance: Instance, tour: list[int]) -> Iterator[_Line]:
    found = coverage(instance, tour)
    noun = noun_for(instance, found)
    if found.wanted.any():
        yield "serves", f"{found.served.sum():,} of {found.wanted.sum():,} {noun}"
    if has_weights(instance):
        served, wanted = (amount(weight_of(instance, f)) for f in (found.served, found.wanted))
        yield "weight", f"{served} of {wanted}"
    if reasons := list(_left_out(found)):
        yield "left out", ", ".join(reasons)
    worst = farthest(instance, assign(instance, tour))
    if worst and worst.vertex != worst.stop:
        reading = instance.reading
        unit = reading.unit if reading.reach_unit is None else reading.reach_unit
        way = amount(float(f"{worst.distance:.6g}"), unit)
        who, stop = (_called(instance, vertex) for vertex in (worst.vertex, worst.stop))
        kind = "home" if worst.vertex >= instance.stops else "vertex"
        yield f"farthest {kind}", f"{who}, {way} from {stop}"


def _left_out(found: Coverage) -> Iterator[str]:
    for flags, why in ((found.unserved, "beyond the budget"), (found.unreachable, "out of reach")):
        if flags.any():
            yield f"{flags.sum():,} {why}"


def _about_the_route(instance: Instance, tour: list[int]) -> Iterator[_Line]:
    unit = instance.reading.unit
    if instance.one_way is not None:
        length = finite(directed_length(instance, tour))
        none = "none: a leg has a road in the other direction only"
        yield "directed length", none if length is None else amount(length, unit)
    if not instance.has_rounds:
        yield "path" if instance.is_path else "tour", _listed(instance, tour)
        return
    for number, stops in enumerate(rounds_of(instance, tour), 1):
        size, cost = counted(len(stops) - 1, "stop"), amount(cost_of(instance, stops), unit)
        yield f"round {number}", f"{size}, {cost}: {_listed(instance, stops)}"


def _listed(instance: Instance, stops: list[int]) -> str:
    words = [_called(instance, stop) for stop in stops]
    are_codes = all(word.isdigit() or len(word) == 1 for word in words)
    return (" " if are_codes else ", ").join(words)


def _called(instance: Instance, vertex: int) -> str:
    name, label = name_of(instance, vertex), str(instance.labels[vertex])
    return label if name in ("", label) else f"{name} ({label})"
