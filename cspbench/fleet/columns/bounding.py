"""The bound of one node: by columns and cuts, and then proved as closely as is worth while."""

from collections.abc import Callable

from cspbench.fleet.columns.cuts import RoundSeparator
from cspbench.fleet.columns.generation import ROUGH, RoundGenerator, RoundNode
from cspbench.fleet.columns.master import Master, RoundMix
from cspbench.fleet.columns.pricing.labels import COST
from cspbench.fleet.columns.pricing.pricer import RoundPricer
from cspbench.fleet.columns.proving import RoundProver
from cspbench.fleet.columns.rows import SetRow
from cspbench.fleet.columns.too_far import TooFarSearch
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

_MILESTONE = 0.02  # the least margin of a proof while cuts are still found
_LONG_ROUND = 10  # stops. Shorter ones are priced so quickly that splits do as well as these cuts.
_EFFORT_BEFORE_MILESTONES = 0.5
_FARTHEST_TOP = 1.5  # of a gap, over its bound, so that a bound comes also without a good plan


class RoundBounder:
    def __init__(self, network: RoundNetwork, progress: FleetProgress, resource: int) -> None:
        self._progress = progress
        pricer = RoundPricer(network, progress, resource)
        is_long = resource == COST and max(map(len, progress.rounds), default=0) >= _LONG_ROUND
        too_far = TooFarSearch(network, progress, pricer) if is_long else None
        self.master = Master(network, progress)
        self.separator = RoundSeparator(network, progress, too_far)
        self.generator = RoundGenerator(network, progress, self.master, pricer)
        self.prover = RoundProver(progress, self.generator)
        self._last_proved = 0.0
        self.cuts = 0
        self.promise = 0.0  # the value of the last LP that the quick searches could not lower

    @property
    def value(self) -> float:
        return self.generator.value

    @property
    def pricings(self) -> int:
        return self.generator.pricings

    def raise_bound(self, node: RoundNode, on_rise: Callable[[], None]) -> RoundMix | None:
        """Return the LP's last point, unless the node is closed or cannot be solved."""
        generator = self.generator
        self.master.enter(node.branches)
        self.master.add_rounds(node.rounds)
        while generator.generate(node, ROUGH) and node.bound < self._progress.cost:
            self.promise = self.value
            cuts = self._separate(generator.point)
            if not cuts or self._is_milestone(node):
                point, is_last = generator.point, not cuts
                is_proved = self.prover.prove(node, 0 if is_last else _MILESTONE, on_rise)
                if not is_proved or node.bound >= self._progress.cost:
                    break
                self._last_proved = self.value
                if generator.point.rounds != point.rounds:
                    cuts = self._separate(generator.point)
                if is_last and not cuts:
                    return generator.point
            self.cuts += self.master.add_rows(cuts)
        return None

    def estimate(self, node: RoundNode, row: SetRow, pricings: int) -> float:
        """Return the LP's value with one more branch, after a few quick searches."""
        self.master.enter((*node.branches, row))
        return self.generator.estimate(pricings)

    def _is_milestone(self, node: RoundNode) -> bool:
        """Whether to prove the root's bound now, as exact pricing gets harder with each row.

        That is done each time that it would halve the gap.
        """
        progress, aim = self._progress, self.value * (1 - _MILESTONE)
        if node.branches or progress.effort < _EFFORT_BEFORE_MILESTONES:
            return False
        top = min(progress.cost, _FARTHEST_TOP * aim)
        return (max(self._last_proved, progress.bound) + top) / 2 < aim < progress.cost

    def _separate(self, point: RoundMix) -> list[SetRow]:
        if self.value >= self._progress.cost:
            return []
        self._progress.offer(_disjoint(point))
        known = set(self.master.rows)
        return [row for row in self.separator.separate(point) if row not in known]


def _disjoint(point: RoundMix) -> list[Round]:
    """Take the most used rounds that share no stop. They are a plan if nothing is fractional."""
    rounds, taken = [], set[int]()
    for stops in point.rounds:
        if taken.isdisjoint(stops):
            rounds.append(stops)
            taken.update(stops)
    return rounds
