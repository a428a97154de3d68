"""How closely a node's bound is proved.

A margin is a share of the LP's value that is given up. Less makes exact pricing far harder.
"""

from collections.abc import Callable

from cspbench.fleet.columns.generation import RoundGenerator, RoundNode
from cspbench.fleet.progress import FleetProgress

_FIRST_MARGIN, _WIDEST_MARGIN, _TINY_MARGIN = 0.06, 0.3, 0.002
# Where less than this share of the LP's gap is unproved, a split gains more than a closer proof.
_IF_EASY, _IF_HARD, _WIDEST_GAP = 0.1, 0.5, 0.08
_SLIGHT_EFFORT, _MARGIN_BY_EFFORT = 0.3, 0.4
_LEAST_ALLOWANCE, _ATTEMPTS = 2.0, 3


class RoundProver:
    def __init__(self, progress: FleetProgress, generator: RoundGenerator) -> None:
        self._progress = progress
        self._generator = generator
        self._easy: float | None = None  # the margin at which a proof should take a slight effort

    def is_due(self, node: RoundNode, least: float = 0.0) -> bool:
        """Whether a proof is worth making, with at least that margin."""
        return node.bound < self._generator.aim(self._margin(node, least))

    def prove(self, node: RoundNode, least: float, on_rise: Callable[[], None]) -> bool:
        """Prove ever more closely, up to the first proof that is hard. Return False on failure."""
        effort = 0.0
        while effort <= _SLIGHT_EFFORT and self.is_due(node, least):
            before, margin = (node.bound, self._generator.value), self._margin(node, least)
            effort, is_proved = self._attempt(node, margin)
            on_rise()
            if not is_proved:
                return False
            if margin <= self._floor(least) or before == (node.bound, self._generator.value):
                break
        return True

    def _attempt(self, node: RoundNode, margin: float) -> tuple[float, bool]:
        """Widen the margin if a search would more than double all the effort so far."""
        generator, total = self._generator, -self._generator.labelling_effort
        for _ in range(_ATTEMPTS):
            before = generator.labelling_effort
            allowance = max(_LEAST_ALLOWANCE, self._progress.effort)
            is_proved = generator.generate(node, margin, allowance)
            ease = ((generator.labelling_effort - before) / _SLIGHT_EFFORT) ** _MARGIN_BY_EFFORT
            ease = min(ease, 0.5) if ease < 1 else ease
            self._easy = min(max(margin, _TINY_MARGIN) * ease, _WIDEST_MARGIN)
            if is_proved:
                break
            unproved = 1 - node.bound / max(generator.value, 1)
            margin = min(2 * margin + _TINY_MARGIN, (margin + unproved) / 2)
        return total + generator.labelling_effort, is_proved

    def _margin(self, node: RoundNode, least: float) -> float:
        margin, floor = self._easy, self._floor(least)
        if margin is None:
            margin = _FIRST_MARGIN * (self._progress.effort > 2 * _SLIGHT_EFFORT)
        unproved = 1 - max(node.bound, self._progress.bound) / max(self._generator.value, 1)
        if unproved > _IF_HARD * self._gap():
            margin = min(margin, unproved / 2)
        return margin if margin > floor + _TINY_MARGIN else floor

    def _floor(self, least: float) -> float:
        return max(least, _IF_EASY * self._gap())

    def _gap(self) -> float:
        return min(max(self._progress.cost / max(self._generator.value, 1) - 1, 0), _WIDEST_GAP)
