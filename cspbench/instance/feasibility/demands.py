"""Whom the usable stops cannot serve: leave those out, or refuse in a line that names them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.errors import NoTourError
from cspbench.instance.distances.blocks import Distances, row_blocks
from cspbench.instance.feasibility.parts import connected_parts, exclusive_vertices
from cspbench.label import Label
from cspbench.problem.model import Problem
from cspbench.problem.usable import joined_by_roads, start_of, usable_stops
from cspbench.reading.source import Source, quote

_MOST_NAMED = 5


@dataclass(frozen=True)
class Feasibility:
    """`distances` are those of the cover sets. `left_out` says why some stops have no roads."""

    source: Source
    problem: Problem
    labels: Sequence[Label]
    distances: Distances
    left_out: Mapping[int, str]

    @cached_property
    def usable(self) -> Bools:
        return usable_stops(self.problem)

    @cached_property
    def offered(self) -> Ints:
        """For each vertex, how many usable stops cover it."""
        covers = self.problem.covers
        return np.asarray((covers if self.usable.all() else covers[self.usable]).sum(0, np.int32))

    @property
    def unreachable(self) -> list[int]:
        return list(np.flatnonzero(self.offered < self.problem.demands).tolist())

    def check(self, demands: Ints, *, can_skip: bool) -> None:
        """Raise `NoTourError`. `demands` are those that are left without the unreachable."""
        self._check_required()
        if self.problem.budget is None:
            if not can_skip:
                self._check_demands()
            self._check_parts(demands)

    def _check_required(self) -> None:
        problem = self.problem
        # If the end is out of reach, so is every stop, and the end is the one to name.
        for stop in sorted(problem.required, key=lambda s: (s != problem.end, s != problem.depot)):
            if not self.usable[stop]:
                role = {problem.end: "end", problem.depot: "depot"}.get(stop, "required stop")
                cause = f"the {role} {self._called(stop)} cannot be used: {self._why_not(stop)}"
                raise self._no_tour(cause)
        if problem.max_stops and problem.vehicles:
            others = len({*problem.required} - {problem.depot, problem.end})
            if others > problem.max_stops * problem.vehicles:
                raise self._no_tour(
                    f"--vehicles {problem.vehicles} with --max-stops "
                    f"{problem.max_stops} cannot visit the {others:,} required stops"
                )

    def _check_demands(self) -> None:
        if not (unserved := self.unreachable):
            return
        named = ", ".join(f"{self._called(v)} ({self._reason(v)})" for v in unserved[:_MOST_NAMED])
        rest = f" and {len(unserved) - _MOST_NAMED:,} more" if len(unserved) > _MOST_NAMED else ""
        can_skip = len(unserved) < int(np.count_nonzero(self.problem.demands))
        skip = "; --skip-unreachable leaves them out" * (can_skip and not self.problem.exactly_once)
        raise self._no_tour(f"it cannot serve {named}{rest}; {self._radius_for_all()}{skip}")

    def _check_parts(self, demands: Ints) -> None:
        """A path never returns to a part of the roads that it has left. A round stays in one."""
        problem = self.problem
        if pair := exclusive_vertices(problem, demands):
            one, other = map(self._called, sorted(pair))
            raise self._no_tour(
                f"no path serves both {one} and {other}, as no road leads from a "
                "stop of either to one of the other; --budget serves the most that one path can"
            )
        if problem.required or len(parts := connected_parts(problem)) == 1:
            return
        lacks = (problem.covers[part].sum(axis=0, dtype=np.int32) < demands for part in parts)
        lacking, part = min(zip(lacks, parts, strict=True), key=lambda pair: pair[0].sum())
        if lacking.any():
            raise self._no_tour(
                f"no round that serves {self._called(int(lacking.argmax()))} can "
                f"also reach {self._called(part[0])}, and no part of the roads serves all; "
                "--depot with --skip-unreachable serves what one part can"
            )

    def _no_tour(self, cause: str) -> NoTourError:
        answer = "plan" if self.problem.vehicles else "tour"
        return NoTourError(self.source.message(f"no {answer} exists: {cause}"))

    def _called(self, vertex: int) -> str:
        return quote(self.labels[vertex])

    def _why_not(self, stop: int) -> str:
        if stop in self.left_out:
            return f"it is {self.left_out[stop]}"
        problem = self.problem
        start, (there, back) = self._called(start_of(problem)), joined_by_roads(problem)
        if not there[stop]:
            return f"no road leads to it from {start}"
        if not back[stop]:
            end = f"back to {start}" if problem.end is None else f"to {self._called(problem.end)}"
            return f"no road leads from it {end}"
        limits = [f"--max-stops {problem.max_stops}"] * (problem.max_stops is not None)
        if problem.max_cost is not None:
            limits.append(f"--max-cost {problem.in_user_units(problem.max_cost)}")
        return f"no round within {' and '.join(limits)} reaches it"

    def _reason(self, vertex: int) -> str:
        offered, covering = self.offered[vertex], np.flatnonzero(self.problem.covers[:, vertex])
        if offered:
            kind = "stop" if offered == len(covering) else "usable stop"
            stops = f"1 {kind} covers" if offered == 1 else f"{offered} {kind}s cover"
            return f"its demand is {self.problem.demands[vertex]}, but only {stops} it"
        if vertex < self.problem.stops:
            return self._why_not(vertex)
        if len(covering):
            stop = int(covering[0])
            return f"{self._called(stop)} covers it but cannot be used: {self._why_not(stop)}"
        away = self.distances.between(slice(self.problem.stops), np.array([vertex]))[:, 0]
        if away.min() == np.inf:
            return "no stop covers it, or has a distance to it"
        nearest = self._called(int(away.argmin()))
        return f"no stop covers it, and the nearest, {nearest}, is {away.min():.6g} away"

    def _radius_for_all(self) -> str:
        """Give the least radius that serves all, rounded up so that it works as it is printed."""
        stops, demands = np.flatnonzero(self.usable), self.problem.demands
        if demands.max() > len(stops):
            return f"no radius would serve all, as a demand is above the {len(stops)} stops"
        wanting, radius = np.flatnonzero(demands), 0.0
        for some in row_blocks(len(wanting), len(stops)):
            vertices = wanting[some]
            away = np.sort(self.distances.between(stops, vertices).T)
            radius = max(radius, away[np.arange(len(vertices)), demands[vertices] - 1].max())
            if radius == np.inf:
                return "no radius would serve all"
        least = Decimal(max(0.0, radius - self.distances.noise / 2))
        rounded = Context(prec=6, rounding=ROUND_CEILING).normalize(least)
        return f"a radius of {rounded:f} would serve all"
