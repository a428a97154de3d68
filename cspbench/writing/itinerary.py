"""A tour as its files tell it: when each stop is reached, by which way, and who comes to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.problem.tour import leg_costs
from cspbench.streets.roads import Roads
from cspbench.writing.assignment import Service, assign
from cspbench.writing.route import directed_legs, finite, tidy

SECONDS_IN = {"s": 1, "min": 60, "h": 3600}


class Visit(NamedTuple):
    """A stop of a round, and the leg that leaves it. The last stop of a path has none.

    Attributes:
        round, order: Both count from 1.
        via: The vertices that the leg passes, because no road joins its ends.
        arrival: In seconds after midnight, if the start is known.
        served, weight: How many vertices come to this stop, and what they weigh.
        load, on_board: With seats, what boards here, and what the round then carries.
    """

    round: int
    order: int
    stop: int
    leg: float | None
    directed_leg: float | None
    via: list[int]
    arrival: float | None
    served: int
    weight: float
    load: float
    on_board: float


class Round(NamedTuple):
    """`finish` is when its last leg ends, in seconds after midnight."""

    number: int
    stops: list[int]
    visits: list[Visit]
    finish: float | None

    @property
    def load(self) -> float:
        return self.visits[-1].on_board


@dataclass(frozen=True)
class Itinerary:
    """Every round begins at `start`, in seconds after midnight, with its visit to the depot.

    A start needs costs in one of the units of `SECONDS_IN`.
    """

    instance: Instance
    tour: Sequence[int]
    start: float | None = None
    roads: Roads | None = None

    @cached_property
    def services(self) -> list[Service]:
        return assign(self.instance, self.tour)

    @cached_property
    def rounds(self) -> list[Round]:
        comers: dict[tuple[int, int], list[Service]] = defaultdict(list)
        for service in self.services:
            if service.round is not None:
                comers[service.round, service.stop].append(service)
        numbered = enumerate(rounds_of(self.instance, self.tour), 1)
        return [self._round(number, stops, comers) for number, stops in numbered]

    @property
    def visits(self) -> list[Visit]:
        return [visit for one in self.rounds for visit in one.visits]

    @cached_property
    def places(self) -> Floats:
        """Where each vertex is: in WGS 84 if that is known. The instance must have coordinates."""
        assert self.instance.coordinates is not None
        degrees = self.instance.degrees
        return (self.instance.coordinates if degrees is None else degrees)[:, :2]

    @cached_property
    def is_on_globe(self) -> bool:
        return self.instance.degrees is not None

    @cached_property
    def lines(self) -> list[list[Floats]]:
        """For each round, the line of each leg among the `places`: along the roads, or straight."""
        return [list(self._lines(one)) for one in self.rounds]

    def whole_line(self, one: Round) -> Floats:
        """Return a round's legs in one piece, which has at least two points."""
        line = np.concatenate(self.lines[one.number - 1] or [self.places[one.stops]])
        line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
        return np.asarray(line if len(line) > 1 else line[[0, 0]])

    def _lines(self, one: Round) -> Iterator[Floats]:
        for visit, following in zip(one.visits, [*one.stops[1:], one.stops[0]], strict=True):
            if visit.leg is not None:
                parts = list(starmap(self._line, pairwise([visit.stop, *visit.via, following])))
                yield np.concatenate([parts[0], *(part[1:] for part in parts[1:])])

    def _line(self, start: int, end: int) -> Floats:
        """Costs that were made symmetric may admit a leg that no road leads along."""
        one_way, ends = self.instance.one_way, self.places[[start, end]]
        if self.roads is None or start == end:
            return ends
        has_road = one_way is None or np.isfinite(one_way[start, end])
        return self.roads.line(*ends) if has_road else ends

    def _round(
        self, number: int, stops: list[int], comers: dict[tuple[int, int], list[Service]]
    ) -> Round:
        instance, in_weight = self.instance, self.instance.weight_in_user_units
        legs = [*map(instance.in_user_units, leg_costs(instance, stops).tolist()), None]
        directed = [*map(finite, directed_legs(instance, stops)), None]
        visits, clock, on_board = [], self.start, 0
        for place, (stop, following) in enumerate(pairwise([*stops, stops[0]])):
            here, leg = comers[number, stop], legs[place]
            load = sum(service.load for service in here)
            on_board += load
            visits.append(
                Visit(
                    round=number,
                    order=place + 1,
                    stop=stop,
                    leg=leg,
                    directed_leg=directed[place],
                    via=[] if leg is None else instance.via(stop, following),
                    arrival=clock,
                    served=len(here),
                    weight=tidy(in_weight(sum(int(instance.weights[s.vertex]) for s in here))),
                    load=tidy(in_weight(load)),
                    on_board=tidy(in_weight(on_board)),
                )
            )
            if clock is not None and leg is not None:
                drive = directed[place]
                stay = instance.in_user_units(int(instance.visit_costs[stop]))
                clock += SECONDS_IN[instance.reading.unit] * (
                    stay + (leg if drive is None else drive)
                )
        return Round(number, stops, visits, clock)


def time_of_day(seconds: float | None) -> str:
    """Write 08:05:30. Past midnight the hours go on from 24, as in a timetable's data."""
    if seconds is None:
        return ""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"
