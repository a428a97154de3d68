"""Paired statistics. Each takes one figure a case from either side, and draws no random number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cspbench.arrays import Floats

LEVEL = 0.05
# With fewer, even a clean sweep has a two-sided p above the level: 2 / 2^5.
FEWEST_CASES = 6
_MOST_FOR_EXACT_TEST = 50
_DECIMALS = 9  # beyond them, a difference comes from rounding


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A figure with its confidence interval, and the p-value for there being no difference.

    `sign` is 1 or -1 if the interval and the ranks both put the first side higher or lower, else 0.
    """

    value: float
    interval: tuple[float, float] | None = None
    p: float = 1.0
    sign: int = 0


def ratio_of_means(first: Sequence[float], second: Sequence[float], shift: float) -> Estimate:
    """Estimate the ratio of the shifted geometric means of positive figures.

    The interval is Student's, around the ratio's logarithm and with its jackknife error. A
    percentile bootstrap is too narrow at a dozen cases.
    """
    logs = np.log(np.array([first, second], dtype=float) + shift)
    count = logs.shape[1]

    def log_ratio(means: Floats) -> Floats:
        above, below = np.log(np.exp(means) - shift)
        return np.asarray(above - below)

    centre = float(log_ratio(logs.mean(axis=1)))
    if count < FEWEST_CASES:
        return Estimate(value=math.exp(centre))
    without_each = log_ratio((logs.sum(axis=1, keepdims=True) - logs) / (count - 1))
    low, high = _student(centre, float(without_each.std()) * math.sqrt(count - 1), count)
    p, sign = _test(logs[0] - logs[1], low, high)
    return Estimate(
        value=math.exp(centre), interval=(math.exp(low), math.exp(high)), p=p, sign=sign
    )


def mean_share(shares: Sequence[float]) -> Estimate:
    """Estimate the mean of differences that lie between -1 and 1."""
    values = np.array(shares, dtype=float)
    centre = float(values.mean())
    if len(values) < FEWEST_CASES:
        return Estimate(value=centre)
    low, high = _student(centre, float(values.std(ddof=1)) / math.sqrt(len(values)), len(values))
    p, sign = _test(values, low, high)
    return Estimate(value=centre, interval=(max(low, -1), min(high, 1)), p=p, sign=sign)


def signed_ranks(differences: Sequence[float] | Floats) -> tuple[float, int]:
    """Return the p-value of Wilcoxon's signed-rank test, and the sign that the ranks favour."""
    untied = np.round(differences, _DECIMALS)
    untied = untied[untied != 0]
    if not len(untied):
        return 1.0, 0
    # What "auto" does with a small sample depends on scipy's version.
    method = "exact" if len(untied) <= _MOST_FOR_EXACT_TEST else "auto"
    lean = np.sign(np.sign(untied) @ stats.rankdata(abs(untied)))
    return float(stats.wilcoxon(untied, method=method).pvalue), int(lean)


def friedman(cases: Sequence[Sequence[float]]) -> tuple[list[float], float, float | None]:
    """Return the mean ranks of three or more sides, and Friedman's statistic and its p-value."""
    figures = np.array(cases, dtype=float)
    ranks = stats.rankdata(figures, axis=1).mean(axis=0).tolist()
    if len(figures) < FEWEST_CASES:
        return ranks, 0.0, None
    if not np.ptp(figures, axis=1).any():  # The correction for ties would divide by zero.
        return ranks, 0.0, 1.0
    statistic, p = stats.friedmanchisquare(*figures.T)
    return ranks, float(statistic), float(p)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values so that the chance of any false finding among them is at most the level."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        adjusted[index] = min(1.0, highest)
    return adjusted


def _student(centre: float, error: float, count: int) -> tuple[float, float]:
    reach = float(stats.t.ppf(1 - LEVEL / 2, count - 1)) * error
    return centre - reach, centre + reach


def _test(differences: Floats, low: float, high: float) -> tuple[float, int]:
    """Return the p-value, and the side that both the ranks and the interval take."""
    p, lean = signed_ranks(differences)
    return p, int(low > 0 and lean > 0) - int(high < 0 and lean < 0)
