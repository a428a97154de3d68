"""How many passes of solving and separating a node gets."""

from typing import NamedTuple

import numpy as np

from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Relaxation


class _Thoroughness(NamedTuple):
    """Cutting ends once `passes` passes close under `share` of the gap, and no cut is `deep`.

    Of a wide gap only the part counts that a tree could close.
    """

    least: float  # the violation that counts
    passes: int
    share: float
    deep: float
    patience: int  # passes that a slack cut stays in the LP


# By whether the LP is solved exactly, and whether the node is the root.
_THOROUGHNESS = {
    (True, True): _Thoroughness(least=1e-3, passes=10, share=0.01, deep=0.5, patience=3),
    (True, False): _Thoroughness(least=0.02, passes=2, share=0.05, deep=1.0, patience=3),
    (False, True): _Thoroughness(least=0.01, passes=10, share=0.03, deep=1.0, patience=1),
    (False, False): _Thoroughness(least=0.07, passes=1, share=0.3, deep=1.0, patience=3),
}
# An inexact root's gap in mean edges, and the factor on its share. A small tree costs less than
# further passes, and a large one grows so fast with the gap that even a slight gain pays.
_ROOT_GAPS, _ROOT_HASTE = (0.1, 0.3, 0.5, 0.8, 2, 3), (40, 10, 2, 0.25, 0.25, 1)
_LAG = 0.05  # the share of the gap that edges outside the core may keep from a bound
_PASSES_TO_CATCH_UP = 12
# In mean edges: a lag that no pass is worth, a gain that is worth another, and the LP's error.
_SLIGHT_LAG, _LEAP, _PAST = 0.03, 0.05, 0.02


class Passes:
    """They go on until the bound tails off.

    Attributes:
        values: Of the passes so far.
    """

    def __init__(self, incumbent: Incumbent, relaxation: Relaxation, is_root: bool) -> None:
        self.limits = _THOROUGHNESS[relaxation.is_exact, is_root]
        self._is_inexact_root = is_root and not relaxation.is_exact
        self.values: list[float] = []
        self._incumbent, self._relaxation = incumbent, relaxation

    def count(self, prices: Prices) -> None:
        relaxation = self._relaxation
        self.values.append(relaxation.lp_value if relaxation.is_exact else prices.value)

    def want_cuts(self, lacks_edges: bool) -> bool:
        return True

    def are_over(self, cuts: list[Cut], lacks_edges: bool) -> bool:
        if not self._is_tailing_off() or (lacks_edges and self._lags(0)):
            return False
        point, deep = self._relaxation.point, self.limits.deep
        return not cuts or bool(violations(pack(cuts), point()).max() < deep)

    def _is_tailing_off(self) -> bool:
        values, passes = self.values, self.limits.passes
        if len(values) <= passes:
            return False
        gain = max(values[-passes:]) - max(values[:-passes])
        gap, share = self._gap(values[-1]), self.limits.share
        if self._is_inexact_root:
            share *= float(np.interp(gap / self._incumbent.mean_edge, _ROOT_GAPS, _ROOT_HASTE))
        return gain < share * gap

    def _lags(self, slight: float) -> bool:
        """Tell whether edges outside an inexact LP hold its bound back."""
        relaxation, values = self._relaxation, self.values
        if relaxation.is_exact or len(values) >= _PASSES_TO_CATCH_UP:
            return False
        return relaxation.core_bound - values[-1] >= max(slight, _LAG * self._gap(max(values)))

    def _gap(self, value: float) -> float:
        return min(self._incumbent.cutoff - value, self._incumbent.wide_gap)


class FewPasses(Passes):
    """For an inexact LP below the root, where a split gains more than further passes would.

    So mostly one follows the rough ones, and there is no need to separate after it.
    """

    def __init__(self, incumbent: Incumbent, relaxation: Relaxation) -> None:
        super().__init__(incumbent, relaxation, is_root=False)
        self._objectives = [relaxation.lp_value]

    def count(self, prices: Prices) -> None:
        super().count(prices)
        self._objectives.append(self._relaxation.lp_value)

    def want_cuts(self, lacks_edges: bool) -> bool:
        if len(self.values) == 1 and is_past_the_cutoff(self._incumbent, self._relaxation):
            return False
        return self._relaxation.is_whole or not self.are_over([], lacks_edges)

    def are_over(self, cuts: list[Cut], lacks_edges: bool) -> bool:
        (before, now), mean_edge = self._objectives[-2:], self._incumbent.mean_edge
        is_unsettled = now - before > _LEAP * mean_edge or (cuts and self._relaxation.is_whole)
        if is_unsettled and len(self.values) < _PASSES_TO_CATCH_UP:
            return False
        if lacks_edges and self._lags(_SLIGHT_LAG * mean_edge):
            return False
        return now < self._incumbent.cutoff if len(self.values) == 1 else self._is_tailing_off()


def is_past_the_cutoff(incumbent: Incumbent, relaxation: Relaxation) -> bool:
    """Tell whether an inexact LP is likely to close its node with no further cut."""
    return relaxation.lp_value > incumbent.cutoff + _PAST * incumbent.mean_edge
