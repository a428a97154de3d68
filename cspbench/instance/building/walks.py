"""The walks of an instance, at the rates that its options give."""

from typing import TypeVar

from cspbench.errors import InputError
from cspbench.instance.distances.costs import Pricing
from cspbench.instance.layers.measures import Measures
from cspbench.instance.options import Options
from cspbench.problem.model import Problem
from cspbench.problem.rates import list_walks, with_rates
from cspbench.reading.source import Source

_AnyProblem = TypeVar("_AnyProblem", bound=Problem)


def with_walks(
    problem: _AnyProblem, source: Source, measures: Measures, pricing: Pricing, options: Options
) -> _AnyProblem:
    """Where a format or --decimals defines the distances by rounding, it defines the walks too."""
    reach = measures.reach
    blocks = iter(()) if options.walk_cost is None else reach.to_all()
    defined = pricing.prescribed if pricing.given is None else pricing.given
    if reach is measures.travel and defined is not None:
        blocks = ((rows, reach.rounding(some * 10**defined) / 10**defined) for rows, some in blocks)
    travel = 1 if options.travel_cost is None else options.travel_cost
    try:
        return with_rates(problem, list_walks(problem, blocks), options.walk_cost or 0, travel)
    except InputError as error:
        raise source.error(str(error)) from None
