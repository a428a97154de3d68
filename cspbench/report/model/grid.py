"""An experiment's records, arranged by instance and method. Every report is drawn from this."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from cspbench.printable import printable
from cspbench.records.record import Record
from cspbench.report.model import wording
from cspbench.report.model.published import Published, find_published, paper_methods
from cspbench.report.model.rows import best_known, by_instance
from cspbench.result import Result

# A run that ended with one of these statuses says nothing about its method.
VOID = ("interrupted", "error")
_SHORT_FINGERPRINT = 6

Key = tuple[str, str, int | None]  # an instance's fingerprint, name and k


def key_of(record: Record) -> Key:
    return record.fingerprint, record.result.instance, record.result.k


@dataclass(frozen=True, kw_only=True)
class Case:
    """One row's instance. `name` is printable and tells it from its namesakes."""

    key: Key
    name: str
    n: int
    k: int | None
    best_ub: float | None
    published: Published | None
    has_namesake: bool = False

    @property
    def fingerprint(self) -> str:
        return self.key[0]

    @property
    def title(self) -> str:
        return wording.instance_name(self.name, self.k)


class Setup(NamedTuple):
    """What makes runs comparable enough to share a column."""

    method: str
    solver: str
    parameters: str
    threads: int

    @classmethod
    def of(cls, record: Record) -> "Setup":
        result, parameters = record.result, dict(record.parameters)
        if result.threads > 1:
            parameters.pop("threads", None)  # They are stored there too, for the run's identity.
        text = json.dumps(parameters, sort_keys=True)
        return cls(result.method, result.solver, text, result.threads)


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
        """Whether the method gives tours and no bounds."""
        results = [record.result for record in self.records]
        return any(r.tour for r in results) and all(r.lb is None for r in results)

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
        return [record.result for record in self.cells.get(case.key, ())]

    def counted(self, case: Case) -> list[Result]:
        return [result for result in self.results(case) if result.status not in VOID]


@dataclass(frozen=True, kw_only=True)
class Grid:
    """`records` has every record in the table's order, also those that another stands for."""

    label: str
    cases: Sequence[Case]
    columns: Sequence[Column]
    records: Sequence[Record]

    @cached_property
    def standing(self) -> list[Record]:
        return [record for column in self.columns for record in column.records]

    @cached_property
    def limits(self) -> list[float | None]:
        """The time limits of the standing records, shortest first."""
        return sorted({record.result.time_limit for record in self.standing}, key=length_of_limit)

    @cached_property
    def cpus(self) -> list[str]:
        return sorted({printable(record.provenance.cpu) for record in self.standing})

    @cached_property
    def conditions(self) -> str:
        """The limits, the solvers and any threads, as a phrase for a caption."""
        limits = wording.listed(map(wording.limit, self.limits))
        solvers: dict[str, list[str]] = {}
        for column in self.columns:
            solvers.setdefault(wording.solver_name(column.setup.solver), []).append(column.title)
        usual, *others = sorted(solvers, key=lambda solver: -len(solvers[solver]))
        exceptions = [f"{name} for {wording.listed(solvers[name])}" for name in others]
        but = f", but {'; '.join(exceptions)}" if exceptions else ""
        kind = "mixed time limits" if len(self.limits) > 1 else "time limit"
        counts = sorted({column.setup.threads for column in self.columns})
        threads = "" if counts == [1] else f"; {wording.listed(map(str, counts))} threads"
        return f"{kind} {limits}; solver {usual}{but}{threads}"


def arrange(label: str, records: Iterable[Record]) -> Grid:
    """Arrange an experiment's records, of which there is at least one, whatever their order."""
    groups: dict[Key, list[Record]] = {}
    cases = []
    for fingerprint, alike in by_instance(records).items():
        best_ub = best_known([record.result for record in alike], fingerprint)
        for record in alike:
            key = key_of(record)
            if key not in groups:
                cases.append(_case(key, record.result.n, best_ub))
            groups.setdefault(key, []).append(record)
    cases = sorted(_tell_apart(cases), key=_case_order)
    ordered = [record for case in cases for record in sorted(groups[case.key], key=_record_order)]
    return Grid(label=printable(label), cases=cases, columns=_columns(ordered), records=ordered)


def pool(grids: Sequence[Grid]) -> Grid:
    """Arrange several experiments as one. A run that two of them hold counts once."""
    if len(grids) == 1:
        return grids[0]
    return arrange("all experiments", (record for grid in grids for record in grid.records))


def _columns(ordered: Sequence[Record]) -> list[Column]:
    seats: dict[Setup, dict[Key, dict[int, Record]]] = {}
    for record in ordered:
        cells = seats.setdefault(Setup.of(record), {})
        cells.setdefault(key_of(record), {})[record.result.seed] = record
    setups = sorted(seats, key=_setup_order)
    return [
        Column(
            title=_title(setup, setups),
            setup=setup,
            cells={key: list(cell.values()) for key, cell in seats[setup].items()},
        )
        for setup in setups
    ]


def _record_order(record: Record) -> tuple[object, ...]:
    """Order an instance's records. Of those of one setup and seed, the last stands for the rest."""
    result = record.result
    return (
        _setup_order(Setup.of(record)),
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


def _case(key: Key, n: int, best_ub: float | None) -> Case:
    fingerprint, name, k = key
    published = find_published(fingerprint, n)
    return Case(key=key, name=printable(name), n=n, k=k, best_ub=best_ub, published=published)


def _tell_apart(cases: Sequence[Case]) -> list[Case]:
    """Add the start of the fingerprint to a name that different instances bear."""
    bearers = Counter((case.name, case.k) for case in cases)
    sizes = Counter(name for name, _ in {(case.name, case.n) for case in cases})
    fingerprints = {case.fingerprint for case in cases}
    digits = _SHORT_FINGERPRINT
    while len({fingerprint[:digits] for fingerprint in fingerprints}) < len(fingerprints):
        digits += 1
    return [
        replace(case, name=f"{case.name} #{case.fingerprint[:digits]}", has_namesake=True)
        if bearers[case.name, case.k] > 1 or sizes[case.name] > 1
        else case
        for case in cases
    ]


def _case_order(case: Case) -> tuple[object, ...]:
    position = case.published.position if case.published else math.inf
    k = -1 if case.k is None else case.k
    return position, case.n, wording.natural_order(case.name), case.name, k, case.fingerprint


def _setup_order(setup: Setup) -> tuple[int, str, Setup]:
    known = paper_methods()
    position = known.index(setup.method) if setup.method in known else len(known)
    return position, setup.method.casefold(), setup


def _title(setup: Setup, setups: Sequence[Setup]) -> str:
    namesakes = [other for other in setups if other.method == setup.method]
    title = printable(setup.method)
    if len(versions := sorted({other.parameters for other in namesakes})) > 1:
        title += f" #{versions.index(setup.parameters) + 1}"
    remarks = []
    if len({other.solver for other in namesakes}) > 1:
        remarks.append(wording.solver_name(setup.solver))
    if len({other.threads for other in namesakes}) > 1 or (
        setup.threads > 1 and len({other.threads for other in setups}) > 1
    ):
        remarks.append(wording.counted(setup.threads, "thread"))
    return f"{title} ({', '.join(remarks)})" if remarks else title
