"""What a match of exact methods is judged by: time, nodes, and the first and last bounds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean

from cspbench.report.compare.estimates import FEWEST_CASES, Estimate, mean_share, ratio_of_means
from cspbench.report.compare.matches import Match, Runs, Sample, is_proved
from cspbench.report.compare.scores import SHIFT, shifted_geometric_mean
from cspbench.result import Result

NODE_SHIFT = 10
_SHORTEST_TIME = 0.001  # seconds; a ratio needs more than 0
_LP_TOLERANCE = 1e-6  # of the tour's length

Figures = tuple[float, float]  # one for each side
_Bound = Callable[[Result], float | None]


@dataclass(frozen=True)
class Finding:
    """An estimate, with the cases that it rests on and each side's mean over them."""

    estimate: Estimate
    cases: int
    means: Figures


def time_to_proof(match: Match) -> Finding:
    """Compare times over all the cases. A run without a proof counts at the limit."""
    finding = _ratio([_times(sample) for sample in match.samples], SHIFT)
    # Two time-outs are equal only on paper, and must not make an interval look narrow.
    telling = sum(
        any(run.status == "optimal" for runs in sample.runs for run in runs)
        for sample in match.samples
    )
    if telling < FEWEST_CASES:
        return Finding(Estimate(value=finding.estimate.value), finding.cases, finding.means)
    return finding


def nodes(match: Match) -> Finding | None:
    """Compare trees where both sides finished theirs. A proof before the root is one node."""

    def size(runs: Runs) -> float | None:
        counts = [max(run.nodes, 1) for run in runs if run.nodes is not None]
        is_whole = is_proved(runs) and len(counts) == len(runs)
        return shifted_geometric_mean(counts, NODE_SHIFT) if is_whole else None

    sizes = [both for sample in match.samples if (both := _of_both(sample, size))]
    return _ratio(sizes, NODE_SHIFT) if sizes else None


def root_gap_closed(match: Match) -> Finding | None:
    return _gap_closed(match.samples, lambda run: run.root_lp)


def final_gap_closed(match: Match) -> Finding | None:
    """Compare the last bounds where time cannot tell: on the cases that neither side proves."""
    unproved = [sample for sample in match.samples if not any(map(is_proved, sample.runs))]
    return _gap_closed(unproved, lambda run: run.lb or 0)


def _times(sample: Sample) -> Figures:
    limit = sample.limit
    if math.isinf(limit):  # Then an unproved run counts as the case's longest.
        limit = max(run.seconds for runs in sample.runs for run in runs)
    first, second = (
        shifted_geometric_mean(
            max(min(run.seconds, limit) if run.status == "optimal" else limit, _SHORTEST_TIME)
            for run in runs
        )
        for runs in sample.runs
    )
    return first, second


def _gap_closed(samples: Sequence[Sample], bound: _Bound) -> Finding | None:
    """Compare bounds where one leaves a gap. The means are gaps, as shares of the best tour.

    A case's share is the part of the wider gap that the other side closes, negative if that is the
    second. Dividing by the second's gap always would let one tiny gap outweigh all the others.
    """
    every = (_of_both(s, partial(_gap, bound=bound, sample=s)) for s in samples)
    if not (gaps := [both for both in every if both and max(both) > _LP_TOLERANCE]):
        return None
    shares = [(b - a) / max(a, b) if abs(b - a) > _LP_TOLERANCE else 0 for a, b in gaps]
    first, second = map(fmean, zip(*gaps, strict=True))
    return Finding(mean_share(shares), len(gaps), (first, second))


def _gap(runs: Runs, bound: _Bound, sample: Sample) -> float | None:
    found = [value for run in runs if run.status != "error" and (value := bound(run)) is not None]
    if not found or not sample.best_ub:
        return None
    best = sample.best_ub if sample.total is None else sample.total - sample.best_ub
    return max(0, sample.best_ub - fmean(found)) / best if best else None


def _of_both(sample: Sample, figure: Callable[[Runs], float | None]) -> Figures | None:
    first, second = map(figure, sample.runs)
    return None if first is None or second is None else (first, second)


def _ratio(figures: Sequence[Figures], shift: float) -> Finding:
    first, second = zip(*figures, strict=True)
    means = shifted_geometric_mean(first, shift), shifted_geometric_mean(second, shift)
    return Finding(ratio_of_means(first, second, shift), len(figures), means)
