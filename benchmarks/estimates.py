"""How often `cspbench compare` is wrong, on made-up times: `python -m benchmarks.estimates`."""

from itertools import combinations

import numpy as np
from scipy.stats import gmean
from tabulate import tabulate

from cspbench.report.compare.estimates import LEVEL, holm, ratio_of_means
from cspbench.report.compare.scores import SHIFT

TRIALS = 1000
SEEDS = 3
# The logarithm of a typical case's seconds, and the time limit.
SETTINGS = {"About 7 s": (2, 300), "A third time out": (4, 100), "About 0.1 s": (-2, 300)}
RANDOM = np.random.default_rng(0)


def times(factors: list[float], cases: int, typical: float, limit: float) -> np.ndarray:
    """Return each method's mean on each case. Cases, a method's luck on one, and seeds all vary."""
    logs = RANDOM.normal(typical, 1.5, (1, cases, 1))
    logs = logs + RANDOM.normal(0, 0.4, (len(factors), cases, 1))
    logs = logs + RANDOM.normal(0, 0.5, (len(factors), cases, SEEDS))
    seconds = np.minimum(np.exp(logs) * np.reshape(factors, (-1, 1, 1)), limit)
    return gmean(seconds + SHIFT, axis=2) - SHIFT


def two_methods(cases: int, truth: float, typical: float, limit: float) -> list[float]:
    equal, halved = (
        [ratio_of_means(*times([factor, 1], cases, typical, limit), SHIFT) for _ in range(TRIALS)]
        for factor in (1, 0.5)
    )
    return [
        np.mean([found.p < LEVEL and found.sign != 0 for found in equal]),
        np.mean([found.interval[0] <= truth <= found.interval[1] for found in halved]),
        np.mean([found.p < LEVEL and found.sign == -1 for found in halved]),
    ]


def any_false_answer(methods: int, cases: int) -> bool:
    pairs = combinations(times([1] * methods, cases, *SETTINGS["About 7 s"]), 2)
    estimates = [ratio_of_means(a, b, SHIFT) for a, b in pairs]
    adjusted = holm([found.p for found in estimates])
    return any(p < LEVEL and found.sign for p, found in zip(adjusted, estimates, strict=True))


def main() -> None:
    rows = []
    for name, setting in SETTINGS.items():
        first, second = gmean(times([0.5, 1], 400_000, *setting) + SHIFT, axis=1) - SHIFT
        for cases in (6, 12, 48):
            shares = two_methods(cases, first / second, *setting)
            rows.append([name, cases, *(f"{share:.1%}" for share in shares)])
    headers = ["Times", "Cases", "False answers", "Interval holds", "Twice as fast is shown"]
    print(tabulate(rows, headers, tablefmt="github"))
    share = np.mean([any_false_answer(5, 12) for _ in range(TRIALS // 2)])
    print(f"\nAny false answer among five equal methods on 12 cases: {share:.1%}")


if __name__ == "__main__":
    main()
