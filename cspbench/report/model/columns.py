"""The methods of an experiment. Runs share a column only if they are of one and the same method."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cspbench.printable import printable
from cspbench.records.record import Record
from cspbench.report.model import wording
from cspbench.report.model.cases import Case, Key, key_of
from cspbench.report.model.published import paper_methods
from cspbench.report.model.quality import within_limit
from cspbench.result import Result

# A run that ended with one of these statuses says nothing about its method.
VOID = ("interrupted", "error")


class Setup(NamedTuple):
    """What makes runs comparable enough to share a column."""

    method: str
    solver: str
    parameters: str
    threads: int
    version: str

    @classmethod
    def of(cls, record: Record) -> "Setup":
        result, text = record.result, json.dumps(dict(record.parameters), sort_keys=True)
        return cls(result.method, result.solver, text, result.threads, record.method_version)

    @property
    def variant(self) -> tuple[str, str]:
        """What numbers the methods of one name."""
        return self.parameters, self.version


@dataclass(frozen=True, kw_only=True)
class Column:
    """One setup's standing records: for each instance, one for each seed."""

    title: str
    setup: Setup
    cells: Mapping[Key, Sequence[Record]]

    @cached_property
    def records(self) -> list[Record]:
        return [record for cell in self.cells.values() for record in cell]

    @cached_property
    def seeds(self) -> set[int]:
        return {record.result.seed for record in self.records}

    @cached_property
    def is_heuristic(self) -> bool:
        """Whether the method gives no bounds. A tour of value 0 is a proof without one."""
        results = [record.result for record in self.records]
        if any(result.lb or result.root_lb is not None for result in results):
            return False
        # Our own methods are exact, even if every run of one has failed.
        return any(r.lb is None and (r.tour or self.setup.version) for r in results)

    def limit_of(self, result: Result) -> float:
        """A proof stands for longer limits too, up to the shortest of a run that has none.

        Past that, the method would keep its proofs and lose its time-outs.
        """
        limit = length_of_limit(result.time_limit)
        return max(limit, self._shortest_open_limit) if result.status == "optimal" else limit

    @cached_property
    def _shortest_open_limit(self) -> float:
        results = (record.result for record in self.records)
        limits = (r.time_limit for r in results if r.status not in ("optimal", "interrupted"))
        return min(map(length_of_limit, limits), default=math.inf)

    def results(self, case: Case) -> list[Result]:
        return [within_limit(record.result) for record in self.cells.get(case.key, ())]

    def counted(self, case: Case) -> list[Result]:
        return [result for result in self.results(case) if result.status not in VOID]


def columns_of(ordered: Sequence[Record]) -> list[Column]:
    """Seat records that are in `record_order`."""
    seats: dict[Setup, dict[Key, dict[int, Record]]] = {}
    began: dict[tuple[str, str], str] = {}
    for record in ordered:
        setup, date = Setup.of(record), record.provenance.date
        seats.setdefault(setup, {}).setdefault(key_of(record), {})[record.result.seed] = record
        version = setup.method, setup.version
        began[version] = min(began.get(version, date), date)
    setups = sorted(seats, key=lambda s: (_name_order(s.method), began[s.method, s.version], s))
    return [
        Column(
            title=_title(setup, setups),
            setup=setup,
            cells={key: list(cell.values()) for key, cell in seats[setup].items()},
        )
        for setup in setups
    ]


def record_order(record: Record) -> tuple[object, ...]:
    """Order an instance's records. Of those of one setup and seed, the last stands for the rest."""
    result = record.result
    return (
        _name_order(result.method),
        Setup.of(record),
        result.seed,
        result.status == "optimal",
        record.is_finished,
        result.status not in VOID,
        result.status != "error",
        length_of_limit(result.time_limit),
        record.provenance.date,
        record.identity,
    )


def length_of_limit(limit: float | None) -> float:
    return math.inf if limit is None else limit


def _name_order(method: str) -> tuple[object, ...]:
    """Follow the paper, and then the alphabet, with a parameter's values in rising order."""
    known = paper_methods()
    parts = re.split(r"(\d+(?:\.\d+)?(?:e-?\d+)?)", method.casefold())
    words = [float(part) if index % 2 else part for index, part in enumerate(parts)]
    return known.index(method) if method in known else len(known), words, method


def _title(setup: Setup, setups: Sequence[Setup]) -> str:
    namesakes = [other for other in setups if other.method == setup.method]
    title = printable(setup.method)
    if len(variants := list(dict.fromkeys(other.variant for other in namesakes))) > 1:
        title += f" #{variants.index(setup.variant) + 1}"
    remarks = []
    if len({other.solver for other in namesakes}) > 1:
        remarks.append(wording.solver_name(setup.solver))
    if len({other.threads for other in namesakes}) > 1 or (
        setup.threads > 1 and len({other.threads for other in setups}) > 1
    ):
        remarks.append(wording.counted(setup.threads, "thread"))
    return f"{title} ({', '.join(remarks)})" if remarks else title
