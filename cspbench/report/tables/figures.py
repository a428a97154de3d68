"""Each figure that a table can give of a method on a case: what it is, and how it is written."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from statistics import fmean
from typing import NamedTuple

from cspbench.errors import InputError
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.quality import primal_integral, seconds_to_best
from cspbench.report.model.quotes import Quote
from cspbench.report.model.rows import gap, shown_gap
from cspbench.result import Result

_DIGITS_OF_A_MEAN = 4  # at least; a tour of the unit square needs more than two decimals


class Kind(Enum):
    VALUE = auto()  # in the instance's own unit, so that it has no mean over instances
    PERCENT = auto()
    SECONDS = auto()
    NUMBER = auto()
    COUNT = auto()  # of runs; a family's is its members' sum


class Amount(NamedTuple):
    """A figure over the seeds, with their sample standard deviation if it is a mean of several."""

    value: float
    deviation: float | None = None


_OfRun = Callable[[Result, Case], float | None]
_OfRuns = Callable[[Sequence[Result], Case], Amount | None]


@dataclass(frozen=True)
class Figure:
    """One heading of a table.

    Attributes:
        of_quote: The same for a quoted method, if such a one can have it.
        budget: It is only for cases with a budget, or only for those without, or for any.
        needs_bound: A heuristic has none.
    """

    heading: str
    kind: Kind
    of_runs: _OfRuns
    of_quote: Callable[[Quote, Case], float | None] = lambda quote, case: None
    budget: bool | None = None
    needs_bound: bool = False
    shows_spread: bool = True

    def suits(self, case: Case) -> bool:
        return self.budget in (None, case.has_budget)

    def write(self, value: float, *, mean: float | None = None) -> str:
        """Write a figure. One that is a `mean`, or its spread, is rounded as that mean needs."""
        if self.kind is Kind.SECONDS:
            return wording.duration(value)
        if self.kind is Kind.PERCENT:
            return "0" if value == 0 else wording.rounded(value)
        if mean is None or self.kind is Kind.COUNT:
            return wording.exact(value)
        digits = math.floor(math.log10(abs(mean))) + 1 if mean and self.kind is Kind.VALUE else 2
        return wording.rounded(value, max(2, _DIGITS_OF_A_MEAN - digits))


def _mean(of_run: _OfRun) -> _OfRuns:
    """A mean over only the seeds that have a bound could pass for a proof by all of them."""

    def of_runs(results: Sequence[Result], case: Case) -> Amount | None:
        values = [value for result in results if (value := of_run(result, case)) is not None]
        if not values or len(values) < len(results):
            return None
        if len(set(values)) == 1:
            return Amount(values[0])
        mean = fmean(values)
        squares = math.fsum((value - mean) ** 2 for value in values)
        return Amount(mean, math.sqrt(squares / (len(values) - 1)))

    return of_runs


def _extreme(choose: Callable[[list[float]], float]) -> _OfRuns:
    """A seed with no tour is the worst."""

    def of_runs(results: Sequence[Result], case: Case) -> Amount | None:
        ub = choose([math.inf if result.ub is None else result.ub for result in results])
        value = case.shown(ub) if math.isfinite(ub) else None
        return None if value is None else Amount(value)

    return of_runs


def _count(holds: Callable[[Result, Case], bool]) -> _OfRuns:
    return lambda results, case: Amount(sum(holds(result, case) for result in results))


def _quoted_gap(quote: Quote, case: Case) -> float | None:
    if not case.has_budget:
        return gap(quote.lb, case.best_ub)
    bound, served = case.shown(quote.lb), case.shown(quote.ub)
    return 100 * (bound - served) / bound if bound and served is not None else None


def _quoted_excess(quote: Quote, case: Case) -> float | None:
    if quote.mean is not None and quote.mean != quote.ub:
        return case.excess(quote.mean)
    return 0 if quote.may_be(case.best_ub) else case.excess(quote.ub)


_BOUND = _mean(lambda run, case: case.shown(run.lb)), lambda quote, case: case.shown(quote.lb)
_TOUR = _mean(lambda run, case: case.shown(run.ub)), lambda quote, case: case.shown(quote.ub)

LB = Figure("LB", Kind.VALUE, *_BOUND, budget=False, needs_bound=True)
BOUND = Figure("Bound", Kind.VALUE, *_BOUND, budget=True, needs_bound=True)
UB = Figure("UB", Kind.VALUE, *_TOUR, budget=False)
SERVED = Figure("Served", Kind.VALUE, *_TOUR, budget=True)
GAP = Figure(
    "Gap",
    Kind.PERCENT,
    _mean(lambda run, case: shown_gap(run, case.best_ub)),
    _quoted_gap,
    needs_bound=True,
)
TIME = Figure(
    "Time", Kind.SECONDS, _mean(lambda run, _: run.seconds), lambda quote, _: quote.seconds
)
ROUNDS = Figure("Rounds", Kind.NUMBER, _mean(lambda run, _: len(run.rounds or ()) or None))
PROVED = Figure(
    "Proved", Kind.COUNT, _count(lambda run, _: run.status == "optimal"), needs_bound=True
)
BEST = Figure("Best", Kind.VALUE, _extreme(min), _TOUR[1])
MEAN = Figure("Mean", Kind.VALUE, _TOUR[0], lambda quote, case: case.shown(quote.mean))
WORST = Figure("Worst", Kind.VALUE, _extreme(max))
EXCESS = Figure(
    "Excess",
    Kind.PERCENT,
    _mean(lambda run, case: case.excess(run.ub)),
    _quoted_excess,
    shows_spread=False,
)
HITS = Figure("Hits", Kind.COUNT, _count(lambda run, case: case.excess(run.ub) == 0))
TO_BEST = Figure(
    "Time to best", Kind.SECONDS, _mean(lambda run, _: seconds_to_best(run)), shows_spread=False
)
INTEGRAL = Figure(
    "Primal integral",
    Kind.NUMBER,
    _mean(lambda run, case: primal_integral(run, case.best_ub)),
    shows_spread=False,
)

_BY_NAME = {
    "best": [BEST],
    "mean": [MEAN],
    "worst": [WORST],
    "excess": [EXCESS],
    "hits": [HITS],
    "seconds_to_best": [TO_BEST],
    "primal_integral": [INTEGRAL],
    "lb": [LB, BOUND],
    "ub": [UB, SERVED],
    "gap": [GAP],
    "seconds": [TIME],
    "proved": [PROVED],
    "rounds": [ROUNDS],
}
_HEADINGS = {"time": "seconds", "time_to_best": "seconds_to_best", "served": "ub", "bound": "lb"}


def named_figures(text: str) -> list[Figure]:
    """Return the figures of a list such as `best,mean`. Their headings will do as names."""
    figures: list[Figure] = []
    for name in text.replace(",", " ").split():
        plain = name.casefold().replace("-", "_")
        if (plain := _HEADINGS.get(plain, plain)) not in _BY_NAME:
            raise InputError(f"--columns: {name!r} is none of {', '.join(_BY_NAME)}")
        figures += _BY_NAME[plain]
    if not figures:
        raise InputError(f"--columns: name any of {', '.join(_BY_NAME)}")
    return list(dict.fromkeys(figures))
