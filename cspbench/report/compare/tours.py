"""Judging methods by their tours alone, as is fair wherever one of them is a heuristic."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from cspbench.report.compare.estimates import FEWEST_CASES, LEVEL, friedman, holm, signed_ranks
from cspbench.report.compare.matches import Match, Sample, Side, sample_of
from cspbench.report.model import wording
from cspbench.report.model.listing import Listing
from cspbench.report.model.quality import excess, primal_integral, seconds_to_best

NO_DIFFERENCE = "no difference shown"
TOO_FEW = f"Too little data: an interval and a test need {FEWEST_CASES} cases that say something."

_WITHOUT_TOUR = 100.0  # per cent
_EXCESS = (
    "Excess is 100 (UB - BestUB) / BestUB, or under a budget 100 (best known - Served) / best "
    f"known. A run with no tour counts as {_WITHOUT_TOUR:.0f}, or the case's worst if that is more."
)


def by_tours(label: str, matches: Sequence[Match], remarks: Sequence[str] = ()) -> list[Listing]:
    """Test each pair, and first all the sides together if one of them meets all the others."""
    if not matches:
        return []
    sides = {id(side.column): side for match in matches for side in match.sides}
    meetings = Counter(id(side.column) for match in matches for side in match.sides)
    overall, p = None, None
    if len(sides) > 2 and max(meetings.values()) == len(sides) - 1:
        overall, p = _ranking(label, list(sides.values()))
    pairs = _pairs(label, matches, remarks, any_differs=p is None or p < LEVEL)
    return [overall, pairs] if overall else [pairs]


def summary(label: str, sides: Sequence[Side]) -> Listing:
    """Return each side's means over its own cases."""
    rows = [_summary_row(side) for side in sides if side.runs]
    return Listing(
        title=f"{label}: the tours of each method",
        headings=[
            *("Method", "Cases", "Excess, best seed", "Excess, mean", "Excess, worst seed"),
            *("Cases hit", "Runs hit", "Time to best (s)", "Primal integral"),
        ],
        rows=rows,
        notes=[
            "Means over each method's own cases. A hit reaches BestUB. The primal integral is "
            f"Berthold's, up to the time limit. {_EXCESS}"
        ],
    )


def _summary_row(side: Side) -> list[str]:
    cases, times, integrals = [], [], []
    for fingerprint, runs in side.runs.items():
        sample = sample_of([side], fingerprint)
        cases += _excesses(sample)
        times += [seconds for run in runs if (seconds := seconds_to_best(run)) is not None]
        every = (primal_integral(run, sample.best_ub) for run in runs)
        integrals += [integral for integral in every if integral is not None]
    hits = [seeds.count(0) for seeds in cases]
    return [
        side.title,
        str(len(cases)),
        *(wording.rounded(fmean(map(of_seeds, cases))) for of_seeds in (min, fmean, max)),
        str(sum(map(bool, hits))),
        f"{sum(hits)} of {sum(map(len, cases))}",
        wording.duration(fmean(times) if times else None),
        wording.rounded(fmean(integrals) if integrals else None, 3),
    ]


def _excesses(sample: Sample) -> list[list[float]]:
    """Return each side's, by seed. A method must not gain by failing where it would do badly."""
    found = [[excess(r.ub, sample.best_ub, sample.total) for r in runs] for runs in sample.runs]
    worst = max([_WITHOUT_TOUR, *(value or 0 for seeds in found for value in seeds)])
    return [[worst if value is None else value for value in seeds] for seeds in found]


def _means(samples: Sequence[Sample]) -> list[list[float]]:
    """Return a row for each case, with each side's mean excess. Sums may differ in the last bit."""
    return [[round(fmean(seeds), 9) for seeds in _excesses(sample)] for sample in samples]


def _ranking(label: str, sides: Sequence[Side]) -> tuple[Listing | None, float | None]:
    shared = [case for case in sides[0].runs if all(case in side.runs for side in sides)]
    if not shared:
        return None, None
    means = _means([sample_of(sides, case) for case in shared])
    ranks, statistic, p = friedman(means)
    excesses = map(fmean, zip(*means, strict=True))
    ranked = sorted(zip(ranks, excesses, (side.title for side in sides), strict=True))
    verdict = TOO_FEW
    if p is not None:
        verdict = (
            f"Friedman's test: chi-square {statistic:.2f} with {len(sides) - 1} degrees of "
            f"freedom, p {'= ' * (p >= 0.001)}{wording.p_value(p)}: "
            f"{'they differ' if p < LEVEL else NO_DIFFERENCE}."
        )
    listing = Listing(
        title=f"{label}: do the methods differ? By the excess of their tours",
        headings=["Method", "Cases", "Mean rank", "Excess"],
        rows=[[title, str(len(shared)), *map(wording.rounded, both)] for *both, title in ranked],
        notes=[verdict, "On each case that all ran, the least mean excess has rank 1."],
    )
    return listing, p


def _pairs(
    label: str, matches: Sequence[Match], remarks: Sequence[str], *, any_differs: bool
) -> Listing:
    means = [_means(match.samples) for match in matches]
    differences = [[a - b for a, b in cases] for cases in means]
    tests = {i: signed_ranks(d) for i, d in enumerate(differences) if len(d) >= FEWEST_CASES}
    adjusted = dict(zip(tests, holm([p for p, _ in tests.values()]), strict=True))
    footnotes: dict[str, int] = {}
    rows = []
    for index, match in enumerate(matches):
        p, answer = adjusted.get(index), NO_DIFFERENCE
        if p is not None and p < LEVEL and any_differs:
            answer = f"{'A' if tests[index][1] < 0 else 'B'} is better"
        caveats = [*match.caveats, *_failures(match), *[TOO_FEW] * (p is None)]
        signs = Counter((difference > 0) - (difference < 0) for difference in differences[index])
        rows.append(
            [
                *(side.title for side in match.sides),
                answer + wording.footnoted(caveats, footnotes),
                str(len(match.samples)),
                " / ".join(wording.rounded(fmean(s)) for s in zip(*means[index], strict=True)),
                f"{signs[-1]} / {signs[0]} / {signs[1]}",
                wording.p_value(p),
            ]
        )
    method = (
        "A case is one sample: the mean excess of its seeds. p is from Wilcoxon's signed-rank test"
        + ", adjusted by Holm's correction for the pairs of this table" * (len(matches) > 1)
        + f". An answer needs p below {LEVEL}, as does any test of all the methods above. "
        f'"{NO_DIFFERENCE.capitalize()}" does not mean equal.'
    )
    return Listing(
        title=f"{label}: is A better than B? By the excess of their tours",
        headings=["A", "B", "Answer", "Cases", "Excess, A / B", "A wins / ties / loses", "p"],
        rows=rows,
        notes=[*(f"[{n}] {text}" for text, n in footnotes.items()), _EXCESS, method, *remarks],
        text_columns=3,
    )


def _failures(match: Match) -> Iterator[str]:
    for side, count in zip(match.sides, match.count("error", "memory_limit"), strict=True):
        if count:
            runs = wording.counted(count, "run")
            yield f"{side.title} failed in {runs}, counted with the tour that each had by then."
