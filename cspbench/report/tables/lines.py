"""A table's lines: one for each case, and one for all the members of a random family."""

from collections.abc import Sequence
from dataclasses import dataclass

from cspbench.report.model.cases import Case
from cspbench.report.model.grid import Grid
from cspbench.report.model.quotes import Quote, family_key


@dataclass(frozen=True, kw_only=True)
class Line:
    """`quotes` are those that are about the line as a whole."""

    name: str
    cases: Sequence[Case]
    quotes: Sequence[Quote]

    @property
    def k(self) -> int | None:
        return self.cases[0].k

    @property
    def is_family(self) -> bool:
        return self.cases[0].family is not None


def lines_of(grid: Grid) -> list[Line]:
    groups: dict[object, list[Case]] = {}
    for case in grid.cases:
        groups.setdefault((case.family, case.k) if case.family else case.key, []).append(case)
    lines = []
    for cases in groups.values():
        first = cases[0]
        quotes = grid.known.get(family_key(first.family, first.k), ()) if first.family else ()
        lines.append(Line(name=first.family or first.name, cases=cases, quotes=quotes))
    return lines
