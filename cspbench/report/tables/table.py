"""A table as every format takes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from cspbench.report.model import wording


@dataclass(frozen=True)
class Entry:
    """One figure. Only a `value` competes for bold and counts in the average.

    Attributes:
        spread: What follows a ±: the standard deviation over seeds, or a family's interval.
    """

    text: str = wording.MISSING
    value: float | None = None
    spread: str = ""
    is_interval: bool = False
    marks: str = ""
    bold: bool = False
    underlined: bool = False


@dataclass(frozen=True)
class Series:
    """One printed column: an entry for each line, and then the Avg row's."""

    heading: str
    entries: Sequence[Entry]
    numeric: bool = True


@dataclass(frozen=True)
class Group:
    """Printed columns under one title."""

    title: str
    series: Sequence[Series]


@dataclass(frozen=True, kw_only=True)
class Table:
    """`stub` is Instance and NC. `known` is BestUB. `methods` has a group for each method.

    Attributes:
        formulas: The end of the caption.
        emphasis: What bold and underlined mean, for the formats that have them.
    """

    label: str
    conditions: str
    formulas: str
    emphasis: str
    stub: Group
    known: Group
    methods: Sequence[Group]
    notes: Sequence[str]

    @property
    def caption(self) -> str:
        return f"Experiment {self.label}: {self.conditions}. {self.formulas}".rstrip()

    @property
    def groups(self) -> list[Group]:
        return [self.stub, self.known, *self.methods]

    @property
    def names(self) -> list[str]:
        """The first entry of each row."""
        return [entry.text for entry in self.stub.series[0].entries]
