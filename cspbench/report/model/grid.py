"""An experiment's records, arranged by instance and method. Every report is drawn from this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cspbench.printable import printable
from cspbench.records.record import Record
from cspbench.report.model import wording
from cspbench.report.model.cases import Case, Key, cases_of, key_of
from cspbench.report.model.columns import Column, Setup, columns_of, length_of_limit, record_order
from cspbench.report.model.quotes import Known, merged
from cspbench.report.model.rows import contradictions


@dataclass(frozen=True, kw_only=True)
class Grid:
    """`records` has every record in the table's order, also those that another stands for.

    Attributes:
        left_out: The names of the files that could not be read as records.
    """

    label: str
    cases: Sequence[Case]
    columns: Sequence[Column]
    records: Sequence[Record]
    known: Known
    left_out: Sequence[str] = ()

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
            if column.setup.solver not in wording.NO_SOLVER:
                name = wording.solver_name(column.setup.solver)
                solvers.setdefault(name, []).append(column.title)
        usual, *others = sorted(solvers, key=lambda solver: -len(solvers[solver])) or [""]
        if usual and sum(map(len, solvers.values())) < len(self.columns):
            usual += f" for {wording.listed(solvers[usual])}"
        exceptions = [f"{name} for {wording.listed(solvers[name])}" for name in others]
        but = f", but {'; '.join(exceptions)}" if exceptions else ""
        solver = f"; solver {usual}{but}" if usual else ""
        kind = "mixed time limits" if len(self.limits) > 1 else "time limit"
        counts = sorted({column.setup.threads for column in self.columns})
        threads = "" if counts == [1] else f"; {wording.listed(map(str, counts))} threads"
        return f"{kind} {limits}{solver}{threads}"

    def only(self, columns: Sequence[Column]) -> "Grid":
        """Keep these columns, in this order. The others' tours still count for BestUB."""
        setups = {column.setup for column in columns}
        records = [record for record in self.records if Setup.of(record) in setups]
        return replace(self, columns=columns, records=records)


def arrange(label: str, records: Iterable[Record], known: Known | None = None) -> Grid:
    """Arrange an experiment's records, of which there is at least one, whatever their order."""
    groups: dict[Key, list[Record]] = {}
    for record in records:
        groups.setdefault(key_of(record), []).append(record)
    cases = cases_of([record for group in groups.values() for record in group], known or {})
    ordered = [record for case in cases for record in sorted(groups[case.key], key=record_order)]
    return Grid(
        label=printable(label),
        cases=cases,
        columns=columns_of(ordered),
        records=ordered,
        known=known or {},
    )


def pool(grids: Sequence[Grid]) -> Grid:
    """Arrange several experiments as one. A run that two of them hold counts once."""
    if len(grids) == 1:
        return grids[0]
    records = (record for grid in grids for record in grid.records)
    return arrange("all experiments", records, merged(grid.known for grid in grids))


def contradictions_in(grids: Sequence[Grid]) -> list[str]:
    """Check the records of all these against each other, and against what any of them quotes."""
    records = (record for grid in grids for record in grid.records)
    return contradictions(records, merged(grid.known for grid in grids))
