"""An instance for other programs: as whole numbers for `scanf`, or as JSON."""

import json
from collections.abc import Iterable
from itertools import chain, pairwise
from typing import Any

import numpy as np

from cspbench.instance.model import Instance
from cspbench.problem.model import Problem
from cspbench.problem.walking import WalkLists

JSON_VERSION = 1


def export_text(problem: Problem) -> str:
    """Return the number of stops, their costs, the set that each covers, and then any keywords."""
    lines = [str(problem.stops), *(_words(row.tolist()) for row in problem.costs)]
    lines += [_words([len(covered), *covered]) for covered in _covered(problem)]
    for keyword, value in _beyond_plain(problem).items():
        numbers = [] if value is True else value if isinstance(value, list) else [value]
        if keyword == "walks":
            lines += [keyword, *(_words([len(own), *chain(*own)]) for own in numbers)]
            continue
        count = [len(numbers)] if keyword == "required" else []
        lines.append(_words([keyword, *count, *numbers]))
    return "\n".join(lines) + "\n"


def export_json(instance: Instance) -> str:
    """Return what the text has, with the labels, the unit and where the stops are."""
    places = instance.coordinates
    content = {
        "version": JSON_VERSION,
        "name": instance.name,
        "n": instance.stops,
        "decimals": instance.decimals,
        "weight_decimals": instance.weight_decimals,
        "objective_decimals": instance.objective.decimals,
        "labels": instance.labels,
        "coordinates": None if places is None else places[: instance.stops].tolist(),
        "costs": instance.costs.tolist(),
        "covers": _covered(instance),
        **_beyond_plain(instance),
    }
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")) + "\n"


def _covered(problem: Problem) -> list[list[int]]:
    return [np.flatnonzero(row).tolist() for row in problem.covers]


def _beyond_plain(problem: Problem) -> dict[str, Any]:
    """Return the sites, ends and limits that the problem has."""
    is_weighed = problem.budget is not None or problem.capacity is not None
    parts = {
        "homes": problem.n - problem.stops or None,
        "demands": problem.demands.tolist() if (problem.demands != 1).any() else None,
        "required": sorted(map(int, problem.required)) or None,
        "visit_costs": problem.visit_costs.tolist() if problem.visit_costs.any() else None,
        "exactly_once": problem.exactly_once or None,
        "depot": problem.depot,
        "end": problem.end,
        "open": problem.open or None,
        "budget": problem.budget,
        "weights": problem.weights.tolist() if is_weighed else None,
        "max_stops": problem.max_stops,
        "max_cost": problem.max_cost,
        "vehicles": problem.vehicles,
        "capacity": problem.capacity,
        "rates": None if problem.walks is None else [*map(int, problem.walks.rates)],
        "walks": None if problem.walks is None else _walks(problem.walks),
    }
    return {keyword: value for keyword, value in parts.items() if value is not None}


def _walks(walks: WalkLists) -> list[list[list[int]]]:
    pairs = np.column_stack((walks.stops, walks.costs)).tolist()
    return [pairs[first:last] for first, last in pairwise(walks.start.tolist())]


def _words(values: Iterable[object]) -> str:
    return " ".join(map(str, values))
