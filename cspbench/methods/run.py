"""One run of a method, in which nothing that the method says is taken unchecked."""

import math
import time
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass

from cspbench.contract import Context, Method, Outcome, Prover
from cspbench.errors import CheckError, NoTourError
from cspbench.instance.model import Instance
from cspbench.label import Label
from cspbench.methods.bounds import Bounds, History
from cspbench.problem.rounds import rounds_of
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour
from cspbench.result import Result, Status
from cspbench.writing.boarding import round_loads

# A method that stops this close to its deadline was stopped by it. A proof needs time.
_DEADLINE_MARGIN, _MARGIN_TO_CERTIFY = 0.05, 0.1
# A method notices its deadline only after it, so what it returns counts for this much longer.
_SECONDS_TO_RETURN = 0.5
_NO_TOUR = "the search has proved that no order of stops along the roads does all that is asked"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices for a run.

    Attributes:
        solver: The method's engine, or a MIP solver already chosen.
        keeps_late: Whether what comes after the limit counts. It does when only the answer
            matters, and not when methods are compared.
    """

    solver: str
    seed: int = 0
    time_limit: float | None = None
    certify: bool = False
    threads: int = 1
    keeps_late: bool = False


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
        self._limit = math.inf if settings.time_limit is None else settings.time_limit
        self._seen = self._counted = Bounds()  # All that was given, and what came in time.
        self._tours = 0  # that the method has given
        self._nodes: int | None = None
        self._history = History()

    def execute(self) -> Result:
        """Run the method to its end. After any exception, `result` still has what was reached."""
        instance, method, settings = self._instance, self._method, self._settings
        method.warm_up(settings.solver, instance)
        self._started = time.monotonic()
        short = None if instance.has_rounds else best_short_tour(instance)
        if not method.is_ours:  # It did not ask for that search, and does not pay for it.
            self._started = time.monotonic()
        if short is not None:
            self._short_length = length = check_tour(instance, short)
            is_best = instance.stops < 3 or length == 0
            self._take(short, length if is_best else None, allowed=math.inf)
            self._tours = 0
        if method.certifies or not self._counted.is_proved:
            context = Context(
                deadline=self._started + self._limit,
                time_limit=self._limit,
                seed=settings.seed,
                solver=settings.solver,
                certify=settings.certify,
                report=self.report,
                parameters=deepcopy(dict(method.parameters)),
                threads=settings.threads,
                short_tour=short,
                keep_prover=self._keep_prover,
            )
            self._outcome = outcome = self._call(context)
            self._take(outcome.tour, outcome.lb, outcome.nodes, allowed=_SECONDS_TO_RETURN)
        return self.result(self._status())

    def report(
        self,
        *,
        lb: float | None = None,
        tour: Sequence[int] | None = None,
        nodes: int | None = None,
    ) -> None:
        """Take the method's progress, or raise `CheckError`."""
        self._take(tour, lb, nodes, allowed=0.0)

    def prove(self) -> bytes | None:
        """After an exception, certify the bounds reached, if the method left the means."""
        return self._outcome.certificate or (None if self._prover is None else self._prover())

    def result(self, status: Status) -> Result:
        """Return what is known now, under the given status."""
        instance, (lb, ub, _, tour) = self._instance, self._counted
        return Result(
            instance=instance.name,
            n=instance.n,
            k=instance.k,
            method=self._method.name,
            solver=self._settings.solver,
            seed=self._settings.seed,
            status=status,
            objective=instance.objective.name,
            lb=self._in_user_units(lb),
            ub=self._in_user_units(ub),
            late_ub=None if self._seen.ub == ub else self._in_user_units(self._seen.ub),
            tour=None if tour is None else self._labels(tour),
            seconds=self._seconds(),
            time_limit=self._settings.time_limit,
            threads=self._settings.threads,
            nodes=self._nodes,
            root_lb=self._root_bound(self._outcome.root_lb),
            root_lp=self._root_bound(self._outcome.root_lp),
            rounds=list(map(self._labels, rounds_of(instance, tour)))
            if instance.has_rounds and tour is not None
            else None,
            loads=None if instance.capacity is None or not tour else round_loads(instance, tour),
            served=self._served(ub),
            served_bound=self._served(lb),
            history=list(self._history.rows),
            statistics=self._outcome.statistics,
            certificate=self._outcome.certificate,
        )

    def _status(self) -> Status:
        seconds = self._seconds()
        if self._counted.is_proved and seconds <= self._limit + _SECONDS_TO_RETURN:
            return "optimal"
        margin = _MARGIN_TO_CERTIFY if self._settings.certify else _DEADLINE_MARGIN
        if seconds >= self._limit * (1 - margin):
            return "time_limit"
        if self._counted.tour is None or not (self._tours or self._method.is_ours):
            raise CheckError(f"{self._method.name} ended before its limit without a tour")
        return "feasible"

    def _call(self, context: Context) -> Outcome:
        outcome = Outcome()
        try:
            outcome = self._method.run(self._instance, context)
            if not isinstance(outcome, Outcome):
                kind = type(outcome).__name__
                raise CheckError(f"{self._method.name} must return a cspbench.Outcome, not {kind}")
            if outcome.lb == math.inf and outcome.tour is None and self._seen.tour is None:
                raise NoTourError(f"no tour exists: {_NO_TOUR}")
        except NoTourError as error:
            if self._seen.tour is not None:
                raise CheckError(f"{self._method.name} gave a tour, and then: {error}") from None
            named = NoTourError(f"{self._instance.name}: {error}")
            if self._settings.certify:
                named.certificate = outcome.certificate or self.prove()
            raise named from None
        return outcome

    def _keep_prover(self, prover: Prover) -> None:
        self._prover = prover

    def _take(
        self,
        tour: Sequence[int] | None,
        lb: float | None,
        nodes: int | None = None,
        *,
        allowed: float,
    ) -> None:
        """Check what is given. It counts if it is no more than `allowed` seconds late."""
        seconds, settings = self._seconds(), self._settings
        # A certificate proves the bounds at the search's end, and its record must have those.
        counts = settings.keeps_late or settings.certify or seconds <= self._limit + allowed
        if lb is not None and self._method.is_ours:
            lb = min(lb, self._short_length)
        if tour is not None:
            given = Bounds.of(self._instance, tour)
            self._tours += 1
            self._seen = self._seen.with_tour(given)
            self._counted = self._counted.with_tour(given) if counts else self._counted
        try:
            self._seen = self._seen.with_bound(self._instance, lb)
        except CheckError as error:
            self._seen, self._counted = (b._replace(lb=None) for b in (self._seen, self._counted))
            raise CheckError(f"{self._method.name} gave {error}") from None
        if counts:
            self._counted = bounds = self._counted.with_bound(self._instance, lb)
            self._nodes = self._nodes if nodes is None else int(nodes)
            self._history.add(seconds, *map(self._in_user_units, (bounds.lb, bounds.ub)))
        self._on_progress(self)

    def _labels(self, tour: Sequence[int]) -> list[Label]:
        return [self._instance.labels[vertex] for vertex in tour]

    def _served(self, unserved: int | None) -> float | None:
        if unserved is None or self._instance.objective.serves_all:
            return None
        return self._in_user_units(self._instance.total_weight - unserved)

    def _root_bound(self, bound: float | None) -> float | None:
        """A method bounds only the tours that it still looks for, so a known one caps its bound."""
        if bound is None:
            return None
        capped = min(bound, math.inf if self._seen.ub is None else self._seen.ub)
        return self._in_user_units(capped) if math.isfinite(capped) else None

    def _seconds(self) -> float:
        return 0.0 if self._started is None else self._method.clock() - self._started

    def _in_user_units(self, length: float | None) -> float | None:
        return None if length is None else self._instance.objective.in_user_units(length)
