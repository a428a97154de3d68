"""The searches for rounds of negative reduced cost, from the quick to the exact."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.fleet.columns.pricing.duals import Multipliers, Prizes, prizes_of
from cspbench.fleet.columns.pricing.forgetting import Forgetting
from cspbench.fleet.columns.pricing.labelling import FULL_WIDTH, Labeller, Pass, TooLargeError
from cspbench.fleet.columns.pricing.labels import LENGTH, Duals
from cspbench.fleet.columns.pricing.nearby import NearbySearch
from cspbench.fleet.columns.rows import SetRow, all_in_one
from cspbench.fleet.costs import dearest_plan, most_rounds
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

_EFFORT_TO_TOUCH_ALL = 0.2
# The checker must repeat a search for each leaf. It is slower, above all where cost or load binds.
_CHECKED_EFFORT_BY_STOPS, _CHECKED_EFFORT = 8.0, 2.0
_LONG_ROUND = 6  # stops. For fewer, labels that meet in the middle are the quickest search.
_WIDTHS = (4, 20, 120)
_GUIDED_WIDTH = 8
_NOISE = 1e-9  # in the LP's duals
_STEPS = (0.4, 2.5)  # for each stop of a long round


class Found(NamedTuple):
    rounds: list[Round]  # with a negative reduced cost, the best first
    least: int | None  # the least reduced cost or 0, if the search was exact

    @property
    def settles(self) -> bool:
        return bool(self.rounds) or self.least is not None


class Priced(NamedTuple):
    rounds: list[Round]
    least: int | None  # in the units of the multipliers
    multipliers: Multipliers

    def bound(self, network: RoundNetwork, most_cost: int) -> int:
        """Return the Lagrangian bound on the plans up to a cost."""
        if self.least is None:
            return 0
        total = self.multipliers.base + self.least * most_rounds(network, most_cost)
        return -(-total // self.multipliers.scale)


class RoundPricer:
    """`resource` is the one that ends most rounds."""

    def __init__(self, network: RoundNetwork, progress: FleetProgress, resource: int) -> None:
        self._network = network
        self._progress = progress
        self._most_cost = most_cost = min(network.max_cost, dearest_plan(network))
        self._labeller = labeller = Labeller(network, progress, resource)
        self.nearby = NearbySearch(network, progress, labeller.limits, most_cost)
        checked = _CHECKED_EFFORT_BY_STOPS if resource == LENGTH else _CHECKED_EFFORT
        self._most_effort = checked if progress.certifies else math.inf
        self._forgetting = Forgetting(network.costs)
        # Without a limit that each stop counts towards, a label that forgets goes round and round.
        self._is_limited = (
            labeller.limits.resource != LENGTH or network.max_stops < len(network.stops) - 1
        )
        self._widest = 200  # the most labels of one level at one stop, in the last exact search
        self._narrow = _GUIDED_WIDTH if labeller.limits.resource == LENGTH else 1

    @property
    def labelling_effort(self) -> float:
        return self._labeller.effort

    def price(
        self, rows: Sequence[SetRow], duals: Floats, starts: Sequence[Round], allowance: float
    ) -> Priced | None:
        """Search until rounds are found, first near some. Then perhaps search exactly.

        That is done with an allowance of effort. Returns None if it is too much.
        """
        if (prizes := self.prizes(rows, duals)) is None:
            return None
        try:
            self._labeller.allow(math.inf)
            found = self.quickly(prizes, starts)
            if allowance and not found.settles:
                self._labeller.allow(min(allowance, self._most_effort))
                found = self.exactly(prizes)
        except TooLargeError:
            return None
        if allowance and not found.settles:
            return None
        self.nearby.recent = found.rounds or self.nearby.recent
        return Priced(*found, prizes.multipliers)

    def touching_all(self, demands: Sequence[SetRow]) -> list[Round] | None:
        """Return rounds that touch each row's set: none only if there is none. None if too hard."""
        sizes = all_in_one(demands)
        duals = np.array([row.sign * size for row, size in sizes.items()], float)
        if (prizes := self.prizes(list(sizes), duals * 2 * (self._most_cost + 1))) is None:
            return None
        self._labeller.allow(_EFFORT_TO_TOUCH_ALL)
        try:
            rounds, least = self.meet_in_the_middle(prizes.duals, FULL_WIDTH)
        except TooLargeError:
            return None
        return rounds if rounds or least == 0 else None

    def prizes(self, rows: Sequence[SetRow], duals: Floats) -> Prizes | None:
        return prizes_of(self._network, rows, duals, self._most_cost, self._labeller.levels + 1)

    def quickly(self, prizes: Prizes, starts: Sequence[Round]) -> Found:
        longest = max(map(len, (*starts, *self._progress.rounds)), default=0)
        for steps in _STEPS * (longest >= _LONG_ROUND):
            if rounds := self.nearby.search(prizes, starts, 1 + int(steps * longest)):
                return Found(rounds, None)
        if self._is_limited and longest >= _LONG_ROUND:
            return Found([], None)
        return self.meet_in_the_middle(prizes.duals, _WIDTHS[0])

    def exactly(self, prizes: Prizes) -> Found:
        """The search may end as soon as it has found some rounds."""
        longest = max(map(len, self._progress.rounds), default=_LONG_ROUND)
        if self._is_limited and longest >= _LONG_ROUND:
            return self._tighten(prizes)
        for width in _WIDTHS[1:]:
            if 6 * width < self._widest:
                found = self.meet_in_the_middle(prizes.duals, width)
                if found.settles:
                    return found
        return self.meet_in_the_middle(prizes.duals, FULL_WIDTH)

    def meet_in_the_middle(self, prices: Duals, width: int) -> Found:
        labeller, limits = self._labeller, self._labeller.limits
        most = whole = limits[limits.resource]
        if not self._is_limited and self._progress.rounds and width < FULL_WIDTH:
            # Seats keep real rounds short, though a label sees only its captive riders.
            longest = max(map(len, self._progress.rounds))
            most = min(most, 2 + longest + longest * width // 20)
        half = (most - (limits.resource == LENGTH)) // 2
        back = labeller.label(prices, False, width, half=half)
        out = back._replace(is_outward=True)
        if not labeller.is_symmetric:
            out = labeller.label(prices, True, width, half=half)
        if width == FULL_WIDTH:
            self._widest = back.width
        rounds, least = labeller.join(out, back)
        return _found(prices, rounds, least, out.is_whole and back.is_whole and most == whole)

    def _tighten(self, prizes: Prizes) -> Found:
        """Label from each end in turn with ever more memory, and keep only what may complete."""
        labeller, last = self._labeller, None
        for passes, relaxed in enumerate(self._forgetting.relaxations(prizes)):
            if passes > 1 and (found := self._guided(last, prizes.duals, self._narrow)).settles:
                return found
            made = labeller.label_against(last, relaxed, FULL_WIDTH, needs_gain=False)
            if made.is_whole:
                if not labeller.join(made.unstarted, made)[0]:
                    return Found([], 0)
                last = made
        if last is None:
            return self.meet_in_the_middle(prizes.duals, FULL_WIDTH)
        found = self._guided(last, prizes.duals, self._narrow)
        return found if found.settles else self._guided(last, prizes.duals, FULL_WIDTH)

    def _guided(self, last: Pass | None, prices: Duals, width: int) -> Found:
        """Label from end to end, and forget nothing."""
        labeller = self._labeller
        made = labeller.label_against(last, prices, width)
        rounds, least = labeller.join(made.unstarted, made)
        if rounds:  # Joins in the middle give rounds that differ more.
            far = made
            if not labeller.is_symmetric:
                far = labeller.label_against(made, prices, self._narrow)
            rounds = list(dict.fromkeys([rounds[0], *labeller.join(made, far)[0], *rounds]))
        return _found(prices, rounds, least, made.is_whole)


def _found(prices: Duals, rounds: list[Round], least: int, is_exact: bool) -> Found:
    """A round that only rounding makes negative may be in the LP, and must not end a proof."""
    if is_exact:
        return Found(rounds, least)
    noise = len(prices.prizes) + len(prices.tolls) + _NOISE * np.abs(prices.prizes).sum()
    return Found(rounds if least < -noise else [], None)
