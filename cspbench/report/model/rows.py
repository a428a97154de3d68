"""A result beside what else is known of its instance: its gaps, and any contradiction."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from cspbench.records.record import NO_TOUR, Record, has_budget
from cspbench.report.model.published import find_published
from cspbench.report.model.wording import exact, instance_name, run_name
from cspbench.result import Result


def result_row(result: Result, fingerprint: str, best_ub: float | None = None) -> dict[str, Any]:
    """Return the columns that results.csv and `solve --json` share.

    `best_ub` defaults to the better of the result's own tour and the literature's.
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


def best_known(results: Sequence[Result], fingerprint: str) -> float | None:
    """Return the shortest tour of one instance, among these results and the literature."""
    lengths = [result.ub for result in results if result.ub is not None]
    if published := find_published(fingerprint, results[0].n):
        lengths.append(published.best_ub)
    return min(lengths, default=None)


def gap(lb: float | None, best_ub: float | None) -> float | None:
    """Return the gap of the paper's tables, in per cent of the lower bound, if it is finite."""
    return _percent(lb, best_ub, of=lb)


def shown_gap(result: Result, best_ub: float | None) -> float | None:
    """Return the gap for people. Under a budget it is in per cent of `served_bound`.

    The bound on the weight left unserved is often 0, and would make any gap look infinite.
    """
    if has_budget(result):
        return _percent(result.lb, best_ub, of=result.served_bound)
    return gap(result.lb, best_ub)


def as_served(result: Result, unserved: float | None) -> float | None:
    """Turn a weight that is left unserved into that served, by a result under a budget."""
    if unserved is None or not math.isfinite(unserved):
        return None
    for left, served in ((result.ub, result.served), (result.lb, result.served_bound)):
        if left is not None and served is not None:
            total = Decimal(str(left)) + Decimal(str(served))
            return float(total - Decimal(str(unserved)))
    return None


def bounds_over_time(result: Result) -> list[tuple[float, float | None, float | None]]:
    """Return the seconds, the bound and the best tour, to the end. Under a budget: as served."""
    history = [*result.history, (result.seconds, result.lb, result.ub)]
    if not has_budget(result):
        return history
    return [(at, as_served(result, lb), as_served(result, ub)) for at, lb, ub in history]


def _percent(lb: float | None, ub: float | None, *, of: float | None) -> float | None:
    if lb is None or ub is None:
        return None
    if lb == ub:
        return 0.0
    return 100 * (ub - lb) / of if of else None


def result_contradictions(results: Sequence[Result], fingerprint: str) -> list[str]:
    """Return a line for each result on one instance that another, or the paper, disproves.

    Two different optima are a case of this: the greater is a lower bound above the lesser's tour.
    """
    published = find_published(fingerprint, results[0].n)
    tours = [(result.ub, run_name(result)) for result in results if result.ub is not None]
    if published:
        tours.append((published.best_ub, "the literature"))
    shortest, finder = min(tours, default=(None, ""))
    lines = []
    for result in results:
        run = f"{instance_name(result.instance, result.k)}: {run_name(result)}"
        if result.lb is not None and shortest is not None and result.lb > shortest:
            what = "that leaves unserved only" if has_budget(result) else "of length"
            claim = "optimum" if result.status == "optimal" else "lower bound"
            lines.append(
                f"{run} gives the {claim} {exact(result.lb)}, "
                f"above the tour {what} {exact(shortest)} from {finder}"
            )
        if NO_TOUR in result.statistics and shortest is not None:
            lines.append(f"{run} says that no tour exists, but there is one from {finder}")
        if published and result.ub is not None and result.ub < published.best_lb:
            lines.append(
                f"{run} has a tour of length {exact(result.ub)}, "
                f"below the paper's lower bound {published.best_lb}"
            )
    return lines


def contradictions(records: Iterable[Record]) -> list[str]:
    """Return a line for each contradiction among records of any instances."""
    return sorted(
        {
            line
            for fingerprint, group in by_instance(records).items()
            for line in result_contradictions([record.result for record in group], fingerprint)
        }
    )


def by_instance(records: Iterable[Record]) -> dict[str, list[Record]]:
    """Group records by the content of their instance."""
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record.fingerprint, []).append(record)
    return groups
