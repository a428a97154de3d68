"""The answers to "is A better than B?", as listings."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from cspbench.report.compare import measures
from cspbench.report.compare.estimates import LEVEL, holm
from cspbench.report.compare.matches import Match
from cspbench.report.compare.measures import NODE_SHIFT, Finding
from cspbench.report.compare.scores import SHIFT
from cspbench.report.compare.tours import NO_DIFFERENCE, TOO_FEW, by_tours
from cspbench.report.model import wording
from cspbench.report.model.listing import Listing

_CONFIDENCE = f"{1 - LEVEL:.0%}"
_METHOD = (
    "A case is one sample, however many seeds it has. p is from Wilcoxon's signed-rank test, "
    "adjusted by Holm's rule for the pairs of its table. Each interval is for its pair alone. An "
    f"answer needs p below {LEVEL} and an interval on the same side. "
    f'"{NO_DIFFERENCE.capitalize()}" does not mean equal: the interval says what is still possible.'
)


def _ratio(value: float) -> str:
    """Write two decimals, and at least two digits."""
    return wording.rounded(value, max(2, 1 - math.floor(math.log10(value))))


def _share(value: float) -> str:
    return f"{value:z.1%}"


@dataclass(frozen=True, kw_only=True)
class _Measure:
    title: str
    find: Callable[[Match], Finding | None]
    heading: str = "Ratio, A / B"
    write: Callable[[float], str] = _ratio
    better_sign: int = -1
    praise: str
    note: str


_TIME = _Measure(
    title="time to a proof",
    find=measures.time_to_proof,
    praise="is faster",
    note=f"The ratio is of geometric means of the seconds, shifted by {SHIFT} s. A run without a "
    "proof counts at the time limit, so time-outs hide a part of the difference.",
)
_NODES = _Measure(
    title="nodes",
    find=measures.nodes,
    praise="needs fewer",
    note=f"The ratio is of geometric means of the nodes, shifted by {NODE_SHIFT}, on the cases "
    "that both prove.",
)
_ROOT = _Measure(
    title="share of the root gap closed",
    find=measures.root_gap_closed,
    heading="Closed, by A",
    write=_share,
    better_sign=1,
    praise="is tighter",
    note="The mean share of B's gap between root_lp and BestUB that A closes, on the cases where "
    "either leaves one. Where B is tighter, the share of A's gap that it closes counts against A.",
)
_FINAL = _Measure(
    title="share of the final gap closed",
    find=measures.final_gap_closed,
    heading="Closed, by A",
    write=_share,
    better_sign=1,
    praise="is tighter",
    note="The mean share of B's gap between LB and BestUB that A closes, on the cases that neither "
    "proves. Where B is tighter, the share of A's gap that it closes counts against A.",
)
_MEASURES = (_TIME, _NODES, _ROOT, _FINAL)


def head_to_head(
    label: str, matches: Sequence[Match], remarks: Sequence[str] = ()
) -> list[Listing]:
    """Judge the pairs of exact methods by their proofs, and any other by its tours."""
    exact = [match for match in matches if not match.has_heuristic]
    others = [match for match in matches if match.has_heuristic]
    return [*_by_proofs(label, exact, remarks), *by_tours(label, others, remarks)]


def _by_proofs(label: str, matches: Sequence[Match], remarks: Sequence[str]) -> list[Listing]:
    """Return a listing for each measure that the records allow, and one of the figures behind."""
    if not matches:
        return []
    found = {measure: [measure.find(match) for match in matches] for measure in _MEASURES}
    listings = [
        _answers(label, measure, matches, findings, remarks)
        for measure, findings in found.items()
        if any(findings)
    ]
    return [*listings, _figures(label, matches, found)]


def _answers(
    label: str,
    measure: _Measure,
    matches: Sequence[Match],
    findings: Sequence[Finding | None],
    remarks: Sequence[str],
) -> Listing:
    judged = [(match, found) for match, found in zip(matches, findings, strict=True) if found]
    # A pair with too little data is not tested, and so takes no power from the others.
    adjusted = iter(holm([found.estimate.p for _, found in judged if found.estimate.interval]))
    footnotes: dict[str, int] = {}
    rows = []
    for match, finding in judged:
        estimate = finding.estimate
        p = next(adjusted) if estimate.interval else None
        winner = None
        if p is not None and p < LEVEL and estimate.sign:
            winner = 0 if estimate.sign == measure.better_sign else 1
        answer = NO_DIFFERENCE if winner is None else f"{'AB'[winner]} {measure.praise}"
        caveats = [*match.caveats, *(_time_caveats(match, winner) if measure is _TIME else ())]
        caveats += [] if estimate.interval else [TOO_FEW]
        answer += wording.footnoted(caveats, footnotes)
        interval = " to ".join(map(measure.write, estimate.interval or ())) or wording.MISSING
        figures = [str(finding.cases), measure.write(estimate.value), interval, wording.p_value(p)]
        rows.append([*(side.title for side in match.sides), answer, *figures])
    notes = [*(f"[{number}] {text}" for text, number in footnotes.items()), measure.note]
    return Listing(
        title=f"{label}: is A better than B? By {measure.title}",
        headings=["A", "B", "Answer", "Cases", measure.heading, f"Interval, {_CONFIDENCE}", "p"],
        rows=rows,
        notes=[*notes, _METHOD, *remarks] if measure is _TIME else notes,
        text_columns=3,
    )


def _time_caveats(match: Match, winner: int | None) -> Iterator[str]:
    if winner is not None and match.proved[winner] < match.proved[1 - winner]:
        yield "The faster side proves fewer cases."
    for side, count in zip(match.sides, match.count("error", "memory_limit"), strict=True):
        if count:
            runs = wording.counted(count, "run")
            yield f"{side.title} failed or gave a wrong bound in {runs}, counted at the limit."
    for side, count in zip(match.sides, match.count("feasible"), strict=True):
        if count:
            runs = wording.counted(count, "run")
            yield f"{side.title} stopped early without a proof in {runs}, counted at the limit."


def _figures(
    label: str, matches: Sequence[Match], found: dict[_Measure, list[Finding | None]]
) -> Listing:
    rows = [
        [
            *(side.title for side in match.sides),
            _both(map(str, match.proved)),
            _both(map(str, match.count("time_limit"))),
            _means(found[_TIME][index], wording.duration),
            _means(found[_NODES][index], lambda nodes: wording.rounded(nodes, int(nodes < 99.95))),
            _means(found[_ROOT][index], lambda gap: f"{100 * gap:.2f}"),
        ]
        for index, match in enumerate(matches)
    ]
    notes = ["A case is proved if every seed proves it. Each mean is over the cases of its table."]
    if not any(found[_ROOT]):
        notes.append("No share of the root gap: the runs have no root_lp, or it leaves no gap.")
    return Listing(
        title=f"{label}: the figures behind the answers, as A / B",
        headings=["A", "B", "Cases proved", "Runs timed out", "Time (s)", "Nodes", "Root gap (%)"],
        rows=rows,
        notes=notes,
        text_columns=2,
    )


def _means(finding: Finding | None, write: Callable[[float], str]) -> str:
    return _both(map(write, finding.means)) if finding else wording.MISSING


def _both(texts: Iterable[str]) -> str:
    return " / ".join(texts)
