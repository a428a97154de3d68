"""What `cspbench verify` tells of a planner's own route, feasible or not."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cspbench.cli.single_run.summary import (
    Line,
    about_the_served,
    about_the_walks,
    load_of,
    size_of,
)
from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.methods.verify import Proved
from cspbench.problem.budget import unserved_weight
from cspbench.problem.model import NO_ROAD
from cspbench.problem.plan import seats_needed
from cspbench.problem.rounds import joined, rounds_of
from cspbench.problem.seating import choices_of, most_seated
from cspbench.problem.tour import leg_costs, tour_cost
from cspbench.report.model.wording import amount
from cspbench.writing.assignment import in_file_order, to_nearest_stops
from cspbench.writing.boarding import plan_of
from cspbench.writing.coverage import Coverage, coverage
from cspbench.writing.route import called, tidy

Rounds = list[list[int]]


def review(instance: Instance, rounds: Rounds, proved: Proved | None) -> Iterator[Line]:
    """`proved` is in the instance's whole units. A route that visits a home gets no line."""
    if max(joined(rounds)) >= instance.stops:
        return
    listed, rounds = rounds, [_with_its_ends(instance, stops) for stops in rounds]
    found, cost = coverage(instance, joined(rounds)), _cost(instance, rounds)
    yield (
        "cost",
        _shown(instance, cost) + ", with the ends that the file lacks" * (rounds != listed),
    )
    if not found.unserved.any():
        yield from about_the_walks(instance, joined(rounds))
    if instance.has_rounds:
        yield from _about_the_rounds(instance, rounds, found)
    yield from about_the_served(instance, found)
    for subject, flags in (("left out", found.unserved), ("out of reach", found.unreachable)):
        if names := [called(instance, v) for v in in_file_order(instance) if flags[v]]:
            yield subject, f"{len(names):,}: {', '.join(names)}"
    if proved is not None and proved.no_tour:
        kind = _kind(instance)
        yield "can save", f"nothing: the certificate proves that no {kind} does all that is asked"
    elif proved is not None and not instance.objective.serves_all:
        yield (
            "can serve",
            _gain(instance, unserved_weight(instance, list({*joined(rounds)})), proved),
        )
    elif proved is not None and instance.walks is not None and found.unserved.any():
        yield "can save", "unknown, as the walks of those who are left out have no cost"
    elif proved is not None and cost is not None:
        yield "can save", _saving(instance, instance.objective.value(joined(rounds), cost), proved)


def _with_its_ends(instance: Instance, stops: list[int]) -> list[int]:
    """To leave out the depot is a fault, and must not make a route look cheap."""
    first, last = (
        [] if at is None or at in stops else [at] for at in (instance.depot, instance.end)
    )
    return [*first, *stops, *last]


def _about_the_rounds(instance: Instance, rounds: Rounds, found: Coverage) -> Iterator[Line]:
    """Those who are left out take no seat."""
    for_the_served = replace(instance, demands=instance.demands * found.served)
    loads, standing = _loads(for_the_served, rounds), _standing(for_the_served, rounds)
    for number, (stops, load) in enumerate(zip(rounds, loads, strict=True), 1):
        weight = tidy(instance.weight_in_user_units(load))
        people = load_of(instance, weight) or [f"serves {amount(weight)}"]
        facts = [size_of(instance, stops), _shown(instance, _cost(instance, [stops])), *people]
        yield f"round {number}", ", ".join(facts)
    if standing:
        load_left = amount(instance.weight_in_user_units(standing))
        yield "no seat", f"{load_left}, however they board; the loads above go by the nearest stop"


def _loads(instance: Instance, rounds: Rounds) -> list[int]:
    """Seat everybody if that can be done, and otherwise send each to the nearest stop."""
    if instance.capacity is not None and rounds_of(instance, joined(rounds)) == rounds:
        with suppress(CheckError):
            return plan_of(instance, joined(rounds)).loads
    weights = instance.weights if instance.capacity is None else seats_needed(instance)
    comers: list[set[int]] = [set() for _ in rounds]
    for service in to_nearest_stops(instance, rounds):
        comers[(service.round or 1) - 1].add(service.vertex)
    return [int(weights[list(some)].sum()) for some in comers]


def _standing(instance: Instance, rounds: Rounds) -> int:
    """Return the least load that is left without a seat."""
    if instance.capacity is None:
        return 0
    needed, ways = seats_needed(instance), choices_of(instance, rounds).first_for_each_round()
    seated, _ = most_seated(ways.homes, ways.rounds, needed, instance.capacity)
    return int(needed.sum() - seated.sum())


def _cost(instance: Instance, rounds: Rounds) -> int | None:
    if any(np.isin(NO_ROAD, leg_costs(instance, stops)) for stops in rounds):
        return None
    return sum(tour_cost(instance, stops) for stops in rounds)


def _shown(instance: Instance, cost: float | None) -> str:
    if cost is None:
        return "unknown, as a leg has no road"
    return amount(instance.in_user_units(cost), instance.reading.unit)


def _kind(instance: Instance) -> str:
    return "plan" if instance.has_rounds else "tour"


def _saving(instance: Instance, cost: int, proved: Proved) -> str:
    def shown(value: float) -> str:
        return amount(instance.objective.in_user_units(value), instance.reading.unit)

    kind = _kind(instance)
    least = shown(proved.lb) + ("" if instance.walks is None else " with its walks")
    if cost <= proved.lb:
        return f"nothing: no {kind} that does all that is asked costs less than {least}"
    most = f"at most {shown(cost - proved.lb)} ({1 - proved.lb / cost:.1%})"
    if proved.ub is None or proved.ub >= cost:
        return f"{most}: no {kind} costs less than {least}"
    if proved.ub == proved.lb:
        return f"{most}: the best {kind} costs {least}"
    return f"{most}, and at least {shown(cost - proved.ub)} by the certificate's {kind}"


def _gain(instance: Instance, unserved: int, proved: Proved) -> str:
    most = amount(instance.weight_in_user_units(instance.total_weight - proved.lb))
    gain = amount(instance.weight_in_user_units(unserved - proved.lb))
    more = f"at most {gain} more" if unserved > proved.lb else "no more"
    return f"{more}: no tour within the budget serves more than {most}"
