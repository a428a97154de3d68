"""A result beside what else is known of its instance: its gaps, and any contradiction."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from cspbench.records.record import NO_TOUR, Record, has_budget
from cspbench.report.model.quality import complement, total_weight
from cspbench.report.model.quotes import Known, Quote, bundled_quotes
from cspbench.report.model.vetting import ALTERED
from cspbench.report.model.wording import exact, instance_name, measure, run_name
from cspbench.result import Result


def result_row(result: Result, fingerprint: str, best_ub: float | None = None) -> dict[str, Any]:
    """Return the columns that results.csv and `solve --json` share.

    `best_ub` defaults to the best of the result's own tour, the paper's and the shipped one.
    """
    if best_ub is None:
        best_ub = best_known([result], fingerprint)
    return {
        "instance": result.instance,
        "n": result.n,
        "k": result.k,
        "method": result.method,
        "solver": result.solver,
        "seed": result.seed,
        "status": result.status,
        "lb": result.lb,
        "ub": result.ub,
        "best_ub": best_ub,
        "gap": gap(result.lb, best_ub),
        "gap_ub": _percent(result.lb, best_ub, of=best_ub),
        "seconds": result.seconds,
        "time_limit": result.time_limit,
        "nodes": result.nodes,
        "root_lb": result.root_lb,
        "root_lp": result.root_lp,
        "threads": result.threads,
    }


def best_known(
    results: Sequence[Result], fingerprint: str, known: Sequence[Quote] = ()
) -> float | None:
    """Return the best tour of one instance, among these results and all that is quoted.

    A quoted figure that may be an exact one, rounded, does not replace that.
    """
    tours = [r.ub for r in results] + [q.ub for q in bundled_quotes(fingerprint, results[0].n)]
    best = min((ub for ub in tours if ub is not None), default=None)
    printed = [quote.ub for quote in known if not quote.may_be(best)]
    return min((ub for ub in (best, *printed) if ub is not None), default=None)


def gap(lb: float | None, best_ub: float | None) -> float | None:
    """Return the gap of the paper's tables, in per cent of the lower bound, if it is finite."""
    return _percent(lb, best_ub, of=lb)


def shown_gap(result: Result, best_ub: float | None) -> float | None:
    """Return the gap for people. Under a budget it is that of the run's own tour to its bound.

    The bound on the weight left unserved is often 0, and would make any gap look infinite.
    """
    if has_budget(result):
        return _percent(result.lb, result.ub, of=result.served_bound)
    return gap(result.lb, best_ub)


def bounds_over_time(result: Result) -> list[tuple[float, float | None, float | None]]:
    """Return the seconds, the bound and the best tour, to the end. Under a budget: as served."""
    history = [*result.history, (result.seconds, result.lb, result.ub)]
    if not has_budget(result):
        return history
    total = total_weight(result)
    return [(at, complement(total, lb), complement(total, ub)) for at, lb, ub in history]


def _percent(lb: float | None, ub: float | None, *, of: float | None) -> float | None:
    if lb is None or ub is None:
        return None
    if lb == ub:
        return 0.0
    return 100 * (ub - lb) / of if of else None


def result_contradictions(
    results: Sequence[Result], fingerprint: str, known: Sequence[Quote] = ()
) -> list[str]:
    """Return a line for each result or quote on one instance that another disproves.

    Two different optima are a case of this: the greater is a lower bound above the lesser's tour.
    """
    quotes = [*bundled_quotes(fingerprint, results[0].n), *known]
    terms = _Terms(total_weight(*results), measure(results[0]))
    own = [Quote(source="", origin=run_name(r), ub=r.ub) for r in results]
    tours = (quote for quote in [*quotes, *own] if quote.ub is not None)
    best = min(tours, key=lambda quote: (quote.ub or 0) + quote.ub_rounding, default=None)
    lines = []
    for result, tour in zip(results, own, strict=True):
        faults = [*_false_claims(result, best, terms), *_too_good(tour, quotes, terms)]
        lines += [f"{instance_name(result.instance, result.k)}: {tour.origin} {f}" for f in faults]
    case = instance_name(results[0].instance, results[0].k)
    for quote in known:
        lines += [f"{case}: {quote.origin} {fault}" for fault in _too_good(quote, quotes, terms)]
    return lines


class _Terms(NamedTuple):
    """How a sentence gives one instance's figures: under a budget, as scores out of a `total`."""

    total: float | None
    measure: str

    def value(self, value: float | None) -> str:
        return exact(value if self.total is None else complement(self.total, value))

    def tour(self, ub: float | None) -> str:
        what = f"of {self.measure}" if self.total is None else "that serves"
        return f"tour {what} {self.value(ub)}"

    @property
    def bound(self) -> str:
        return "lower bound" if self.total is None else "upper bound"

    def side(self, *, is_better: bool) -> str:
        return "below" if is_better == (self.total is None) else "above"


def _false_claims(result: Result, best: Quote | None, terms: _Terms) -> Iterator[str]:
    if ALTERED in result.statistics:
        yield "has a record that was changed after the run, so its figures are left out"
    if best is None or best.ub is None:
        return
    if result.lb is not None and result.lb > best.ub + best.ub_rounding:
        claim = "optimum" if result.status == "optimal" else terms.bound
        tour = f"{terms.side(is_better=False)} the {terms.tour(best.ub)}"
        yield f"gives the {claim} {terms.value(result.lb)}, {tour} from {best.origin}"
    if NO_TOUR in result.statistics:
        yield f"says that no tour exists, but there is one from {best.origin}"


def _too_good(tour: Quote, quotes: Sequence[Quote], terms: _Terms) -> Iterator[str]:
    """Name the first quoted bound that a tour beats."""
    longest = math.inf if tour.ub is None else tour.ub + tour.ub_rounding
    for quote in quotes:
        if quote.lb is not None and quote.lb - quote.lb_rounding > longest:
            bound = f"{terms.side(is_better=True)} the {terms.bound} {terms.value(quote.lb)}"
            yield f"has a {terms.tour(tour.ub)}, {bound} from {quote.origin}"
            return


def contradictions(records: Iterable[Record], known: Known | None = None) -> list[str]:
    """Return a line for each contradiction among records of any instances."""
    lines = set()
    for fingerprint, group in by_instance(records).items():
        quotes = (known or {}).get(fingerprint, ())
        lines.update(result_contradictions([r.result for r in group], fingerprint, quotes))
    return sorted(lines)


def by_instance(records: Iterable[Record]) -> dict[str, list[Record]]:
    """Group records by the content of their instance."""
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record.fingerprint, []).append(record)
    return groups
