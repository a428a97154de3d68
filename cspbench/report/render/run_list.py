"""The page's list of runs, and the filters over it.

The first runs are plain HTML. The same HTML of the rest is packed, and the page's script unpacks
only what a filter asks for, so that a browser never holds more than it shows.
"""

import base64
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cspbench.printable import printable
from cspbench.records.record import Record
from cspbench.report.model import wording
from cspbench.report.model.cases import Case, key_of
from cspbench.report.model.columns import Setup
from cspbench.report.model.grid import Grid
from cspbench.report.model.quality import seconds_to_best, within_limit
from cspbench.report.model.rows import shown_gap
from cspbench.report.render.maps.sketch import Map, tour_map
from cspbench.report.render.sketches import Chart, bounds_chart
from cspbench.result import Result

MOST_PLAIN_RUNS = 1000
_MOST_PLAIN_CHARACTERS = 8_000_000
_RUNS_A_PACK = 100
_FILTERS = ("Instance", "k", "Method", "Outcome", "Experiment")


@dataclass(frozen=True, kw_only=True)
class RunEntry:
    """One run as the page shows it. `choices` has its option of each filter."""

    choices: Sequence[int]
    case: str
    method: str
    status: str
    outcome: str
    figures: Sequence[str]  # LB, UB and time
    facts: Sequence[tuple[str, str]]
    error: str
    chart: Chart | None
    map: Map | None
    tours: Sequence[tuple[str, str]]  # the tour or each round, and its stops


@dataclass(frozen=True, kw_only=True)
class RunList:
    filters: Sequence[tuple[str, Sequence[str]]]  # a name, and its options
    choices: Sequence[Sequence[int]]  # for each run
    plain: Sequence[str]
    packs: Sequence[str]  # each a JSON list of runs, deflated and in base 64
    runs_a_pack: int = _RUNS_A_PACK


def run_list(
    grids: Sequence[Grid], pooled: Grid, write: Callable[[RunEntry], str], *, with_homes: bool
) -> RunList:
    """List every record, under the names that tell it apart in `pooled`."""
    cases = {case.key: case for case in pooled.cases}
    titles = {column.setup: column.title for column in pooled.columns}
    statuses = {record.result.status for record in pooled.records}
    options = [
        _numbered([case.family or case.name for case in pooled.cases]),
        _numbered([_k(k) for k in sorted({c.k for c in pooled.cases}, key=lambda k: k or 0)]),
        _numbered(list(titles.values())),
        _numbered([word for status, word in wording.OUTCOMES.items() if status in statuses]),
        _numbered([grid.label for grid in grids]),
    ]
    choices = []

    def written() -> Iterator[str]:
        for grid in grids:
            standing = set(map(id, grid.standing))
            has_seeds = len({record.result.seed for record in grid.records}) > 1
            for record in grid.records:
                case, title = cases[key_of(record)], titles[Setup.of(record)]
                outcome = wording.OUTCOMES[record.result.status]
                texts = case.family or case.name, _k(case.k), title, outcome
                chosen = [o[text] for o, text in zip(options, (*texts, grid.label), strict=True)]
                choices.append(chosen)
                title += f", seed {record.result.seed}" if has_seeds else ""
                about = grid.label + ("" if id(record) in standing else "; another run stands")
                yield write(_entry(record, case, title, about, chosen, with_homes))

    runs = written()
    plain, packs = list(_first(runs)), list(_packed(runs))
    filters = list(zip(_FILTERS, map(list, options), strict=True))
    return RunList(filters=filters, choices=choices, plain=plain, packs=packs)


def _entry(
    record: Record, case: Case, title: str, about: str, choices: list[int], with_homes: bool
) -> RunEntry:
    result = record.result
    solver = wording.solver_name(result.solver)
    facts = {
        "Experiment": about,
        "Kind" if result.solver in wording.NO_SOLVER else "Solver": solver,
        "Version": printable(record.method_version) or wording.MISSING,
        "Seed": str(result.seed),
        "Threads": str(result.threads),
        "Time limit": wording.limit(result.time_limit),
        "Best known" if case.has_budget else "BestUB": wording.exact(case.shown(case.best_ub)),
        "Served": wording.exact(result.served),
        "Served bound": wording.exact(result.served_bound),
        "Excess (%)": wording.rounded(case.excess(result.ub)),
        "Time to best (s)": wording.duration(seconds_to_best(result)),
        "After the limit, not counted": wording.exact(case.shown(within_limit(result).late_ub)),
        "Gap (%)": wording.rounded(shown_gap(result, case.best_ub)),
        "Nodes": wording.exact(result.nodes),
        "Root LP": wording.rounded(result.root_lp),
    }
    seconds = f"{wording.duration(result.seconds)} s"
    lb, ub = (wording.exact(case.shown(value)) for value in (result.lb, result.ub))
    if case.has_budget:  # The tour's score is then the lower of the two.
        lb, ub = ub, lb
    drawing = record.drawing if result.tour else None
    return RunEntry(
        choices=choices,
        case=case.title,
        method=title,
        status=result.status,
        outcome=wording.OUTCOMES[result.status],
        figures=(lb, ub, seconds),
        facts=[(name, text) for name, text in facts.items() if text != wording.MISSING],
        error=printable(record.error or ""),
        chart=bounds_chart(result),
        map=tour_map(drawing, result, with_homes=with_homes) if drawing else None,
        tours=[(name, printable(", ".join(map(str, stops)))) for name, stops in _tours(result)],
    )


def _tours(result: Result) -> list[tuple[str, Sequence[object]]]:
    if result.rounds:
        return [(f"Round {number}", stops) for number, stops in enumerate(result.rounds, 1)]
    return [("Tour", result.tour)] if result.tour else []


def _k(k: int | None) -> str:
    return "none" if k is None else str(k)


def _numbered(texts: Sequence[str]) -> dict[str, int]:
    return {text: number for number, text in enumerate(dict.fromkeys(texts))}


def _first(runs: Iterator[str]) -> Iterator[str]:
    room = _MOST_PLAIN_CHARACTERS
    for run in islice(runs, MOST_PLAIN_RUNS):
        yield run
        if (room := room - len(run)) < 0:
            return


def _packed(runs: Iterator[str]) -> Iterator[str]:
    while pack := list(islice(runs, _RUNS_A_PACK)):
        yield base64.b64encode(zlib.compress(json.dumps(pack).encode())).decode()
