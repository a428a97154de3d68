"""The variants of the problem, and the refusal of a method that does not take an instance's."""

from collections.abc import Callable, Mapping

from cspbench.contract import Method
from cspbench.errors import InputError
from cspbench.instance.model import Instance


def _roads(instance: Instance) -> str:
    if instance.is_path:
        return "another end than its depot"
    return "one-way or missing roads" * instance.has_roads


def _sites(instance: Instance) -> str:
    # A budget, walks, rounds and a path take their depot for granted.
    has_depot = instance.objective.name != "cost" or instance.has_rounds or instance.is_path
    given = {instance.depot, instance.end} if has_depot else set()
    features = {
        "required vertices": bool(set(instance.required) - given),
        "vertices that must not be visited": instance.stops < instance.n,
        "demands other than 1": (instance.demands != 1).any(),
        "visit costs": instance.visit_costs.any(),
        "exactly one visit to a cluster": instance.exactly_once,
    }
    return ", ".join(feature for feature, is_there in features.items() if is_there)


# For each variant, the words for what an instance has of it. They are empty if it has nothing.
VARIANTS: Mapping[str, Callable[[Instance], str]] = {
    "roads": _roads,
    "budget": lambda instance: "a budget" * (instance.budget is not None),
    "rounds": lambda instance: "several rounds" * instance.has_rounds,
    "seats": lambda instance: "a capacity" * (instance.capacity is not None),
    "walking": lambda instance: "a cost for walking" * (instance.walks is not None),
    "sites": _sites,
}
# The attributes by which a function says that it takes a variant.
BY_ATTRIBUTE = {"general": "sites"} | {name: name for name in VARIANTS}


def check_applies(method: Method, instance: Instance) -> None:
    """Refuse a method that would solve another problem than the instance states."""
    if method.name == "CSP-Fleet" and not instance.has_rounds:
        raise InputError(
            f"{instance.name}: CSP-Fleet plans several rounds, and this instance has no limit on a "
            "round; give --capacity, --max-stops or --max-cost, or use CSP-Priced"
        )
    lacking = {name: words for name in VARIANTS if (words := VARIANTS[name](instance))}
    needed = ", ".join(lacking)
    for name in method.solves:
        lacking.pop(name, None)
    if not lacking:
        return
    remedy = "use CSP-Fleet" if instance.has_rounds else "use CSP-Priced"
    declare = "" if method.is_ours else f"; if {method.name} does, give it `solves: [{needed}]`"
    if lacking.keys() == {"sites"} and not method.solves:
        raise InputError(
            f"{instance.name}: {method.name} solves only the plain covering salesman problem, "
            f"and this instance has {lacking['sites']}; {remedy} or Compact{declare}"
        )
    raise InputError(
        f"{instance.name}: this instance has {next(iter(lacking.values()))}, "
        f"which {method.name} does not solve; {remedy}{declare}"
    )
