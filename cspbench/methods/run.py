"""One run of a method, in which nothing that the method says is taken unchecked."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from cspbench.contract import Context, Method, Outcome, Prover
from cspbench.errors import CheckError, NoTourError
from cspbench.instance.model import Instance
from cspbench.label import Label
from cspbench.problem.answer import check_answer
from cspbench.problem.rounds import rounds_of
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour, tour_cost
from cspbench.result import Result, Status
from cspbench.writing.route import as_driven

# A floating-point bound may be too high by this much: absolutely, and relative to its size.
_ABSOLUTE_SLACK = 1e-4
_RELATIVE_SLACK = 1e-9
# A method that stops this close to its deadline was stopped by it.
_DEADLINE_MARGIN = 0.05
# A proof that comes later than this after the limit does not count as one within it.
_LATENESS_SECONDS = 0.5
_HISTORY_POINTS = 200
_NO_TOUR = "the search has proved that no order of stops along the roads does all that is asked"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices for a run. `solver` is the method's engine, or a MIP solver already chosen."""

    solver: str
    seed: int = 0
    time_limit: float | None = None
    certify: bool = False
    threads: int = 1


class Run:
    """Keeps the best checked tour and the best bound, so that they outlive an early end.

    `on_progress` is called with the run whenever the method reports.
    """

    def __init__(
        self,
        instance: Instance,
        method: Method,
        settings: Settings,
        on_progress: Callable[["Run"], None] = lambda run: None,
    ) -> None:
        self._instance = instance
        self._method = method
        self._settings = settings
        self._on_progress = on_progress
        self._started: float | None = None
        self._outcome = Outcome()
        self._prover: Prover | None = None
        self._short_length = math.inf
        self._lb: int | None = None
        self._ub: int | None = None
        self._cost = 0
        self._tour: list[int] | None = None
        self._nodes: int | None = None
        self._history: list[tuple[float, float | None, float | None]] = []

    def execute(self) -> Result:
        """Run the method to its end. After any exception, `result` still has what was reached."""
        instance, settings = self._instance, self._settings
        self._method.warm_up(settings.solver, instance)
        self._started = time.monotonic()
        limit = math.inf if settings.time_limit is None else settings.time_limit
        short = None if instance.has_rounds else best_short_tour(instance)
        if short is not None:
            self._short_length = check_tour(instance, short)
            self._report(tour=short, lb=math.inf if instance.stops < 3 else 0)
        if self._method.certifies or not self._is_proved():
            context = Context(
                deadline=self._started + limit,
                seed=settings.seed,
                solver=settings.solver,
                certify=settings.certify,
                report=self._report,
                threads=settings.threads,
                short_tour=short,
                keep_prover=self._keep_prover,
            )
            self._outcome = outcome = self._call(context)
            self._report(tour=outcome.tour, lb=outcome.lb, nodes=outcome.nodes)
        if self._is_proved():
            result = self.result("optimal")
            is_late = result.seconds > limit + _LATENESS_SECONDS
            return replace(result, status="time_limit") if is_late else result
        if self._seconds() >= limit * (1 - _DEADLINE_MARGIN):
            return self.result("time_limit")
        if self._tour is None:
            raise CheckError(f"{self._method.name} ended before its limit without a tour")
        return self.result("feasible")

    def prove(self) -> bytes | None:
        """After an exception, certify the bounds reached, if the method left the means."""
        if self._prover is None or self._tour is None:  # A certificate holds a tour.
            return self._outcome.certificate
        return self._outcome.certificate or self._prover()

    def result(self, status: Status) -> Result:
        """Return what is known now, under the given status."""
        instance = self._instance
        return Result(
            instance=instance.name,
            n=instance.n,
            k=instance.k,
            method=self._method.name,
            solver=self._settings.solver,
            seed=self._settings.seed,
            status=status,
            objective="length" if instance.budget is None else "unserved",
            lb=self._in_user_units(self._lb),
            ub=self._in_user_units(self._ub),
            tour=None if self._tour is None else self._labels(self._tour),
            seconds=self._seconds(),
            time_limit=self._settings.time_limit,
            threads=self._settings.threads,
            nodes=self._nodes,
            root_lb=self._root_bound(self._outcome.root_lb),
            root_lp=self._root_bound(self._outcome.root_lp),
            rounds=list(map(self._labels, rounds_of(instance, self._tour)))
            if instance.has_rounds and self._tour is not None
            else None,
            served=self._served(self._ub),
            served_bound=self._served(self._lb),
            history=list(self._history),
            statistics=self._outcome.statistics,
            certificate=self._outcome.certificate,
        )

    def _call(self, context: Context) -> Outcome:
        try:
            outcome = self._method.run(self._instance, context)
            if outcome.lb == math.inf and outcome.tour is None and self._tour is None:
                raise NoTourError(f"no tour exists: {_NO_TOUR}")
        except NoTourError as error:
            if self._tour is not None:
                raise CheckError(f"{self._method.name} gave a tour, and then: {error}") from None
            raise NoTourError(f"{self._instance.name}: {error}") from None
        return outcome

    def _keep_prover(self, prover: Prover) -> None:
        self._prover = prover

    def _report(
        self,
        *,
        lb: float | None = None,
        tour: Sequence[int] | None = None,
        nodes: int | None = None,
    ) -> None:
        before = self._lb, self._ub
        if tour is not None:
            self._take(tour)
        if lb is not None and lb > -math.inf:
            self._lb = max(self._lb or 0, self._round_up(min(lb, self._short_length)))
        if self._lb is not None and self._ub is not None and self._lb > self._ub:
            wrong, self._lb = self._lb, None
            raise CheckError(
                f"{self._method.name} gave the lower bound {self._in_user_units(wrong)}, "
                f"above a checked tour of length {self._in_user_units(self._ub)}"
            )
        if nodes is not None:
            self._nodes = int(nodes)
        if (self._lb, self._ub) != before:
            self._extend_history()
        self._on_progress(self)

    def _take(self, tour: Sequence[int]) -> None:
        """Keep the better tour, and of two that serve the same weight, the cheaper."""
        instance = self._instance
        objective = check_answer(instance, tour)
        rank = objective, objective if instance.budget is None else tour_cost(instance, tour)
        if self._ub is None or (*rank, len(tour)) < (self._ub, self._cost, len(self._tour or ())):
            (self._ub, self._cost), self._tour = rank, as_driven(instance, tour)

    def _labels(self, tour: Sequence[int]) -> list[Label]:
        return [self._instance.labels[vertex] for vertex in tour]

    def _served(self, unserved: int | None) -> float | None:
        if unserved is None or self._instance.budget is None:
            return None
        return self._in_user_units(self._instance.total_weight - unserved)

    def _root_bound(self, bound: float | None) -> float | None:
        """A method bounds only the tours that it still looks for, so a known one caps its bound."""
        if bound is None:
            return None
        capped = min(bound, math.inf if self._ub is None else self._ub)
        return self._in_user_units(capped) if math.isfinite(capped) else None

    def _round_up(self, bound: float) -> int:
        if isinstance(bound, int):
            return bound
        if not math.isfinite(bound):
            raise CheckError(f"{self._method.name} gave the lower bound {bound}")
        return math.ceil(bound - _ABSOLUTE_SLACK - _RELATIVE_SLACK * abs(bound))

    def _extend_history(self) -> None:
        if len(self._history) >= _HISTORY_POINTS:
            # Drop the point that the next one replaced soonest.
            times = [point[0] for point in self._history]
            del self._history[min(range(1, len(times) - 1), key=lambda i: times[i + 1] - times[i])]
        lb, ub = self._in_user_units(self._lb), self._in_user_units(self._ub)
        self._history.append((round(self._seconds(), 4), lb, ub))

    def _is_proved(self) -> bool:
        return self._ub is not None and self._lb == self._ub

    def _seconds(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def _in_user_units(self, length: float | None) -> float | None:
        return None if length is None else self._instance.objective_in_user_units(length)
