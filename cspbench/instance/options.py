"""The options that make an instance of a file or of objects.

Each is declared here and nowhere else. The command line, a config's keys, and the keywords of
`load` and of the constructors are derived from `DECLARED`.
"""

# ruff: noqa: RUF009  (`_option` is `field`, with a declaration)

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, StrEnum, auto
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from cspbench.label import Label

File = str | Path
Cover = Mapping[Any, Iterable[Any]] | File
Sites = Mapping[Any, Mapping[str, Any]] | File
Numbers = File | Iterable[Iterable[float | None]]

NO_COVER: Cover = MappingProxyType({})
"""A cover for looking at an input: its own clusters if it has any, and no check for a tour."""

COVER_RULES = ("k", "radius", "cover")
POINT_ROLES = ("id", "x", "y", "z", "lat", "lon")
SITE_ROLES = ("visit", "demand", "visit_cost")
ROLES = (
    *POINT_ROLES,
    *(f"home_{role}" for role in POINT_ROLES),
    *("from", "to", "cost", "travel", "reach", "home", "stop"),
    *("site", *SITE_ROLES, "weight", "covers", "covered_by"),
)


class Kind(Enum):
    """What a user types for an option."""

    WHOLE = auto()
    NUMBER = auto()
    FLAG = auto()
    CHOICE = auto()
    TEXT = auto()
    LABELS = auto()
    FILE = auto()
    COLUMNS = auto()


class Group(StrEnum):
    """The question that an option answers, which heads it in `--help`."""

    COVER = "Who must be served, and from how far?"
    TOUR = "Where must the tour go?"
    COSTS = "What does it cost?"
    LIMITS = "What limits it?"
    FILES = "How are the files read?"


class Option(NamedTuple):
    """`metavar` stands for the value in `help`. That of a choice lists the choices."""

    kind: Kind
    metavar: str
    group: Group
    help: str

    @property
    def choices(self) -> list[str]:
        return self.metavar.split("|")


def _option(kind: Kind, metavar: str, group: Group, help: str) -> Any:
    default = False if kind is Kind.FLAG else None
    return field(default=default, metadata={"option": Option(kind, metavar, group, help)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The values of the options. The names of a config's runs list them in this order."""

    k: int | None = _option(Kind.WHOLE, "K", Group.COVER, "Each stop covers its K nearest.")
    radius: float | None = _option(Kind.NUMBER, "R", Group.COVER, "Or all at most R away.")
    cover: Cover | None = _option(Kind.FILE, "FILE", Group.COVER, "Or those that FILE lists.")
    sheet: str | None = _option(
        Kind.TEXT, "NAME", Group.FILES, "The sheet or layer of the instance."
    )
    columns: Mapping[str, str] | None = _option(
        Kind.COLUMNS, "ROLE=HEADING", Group.FILES, f"The column for a role: {', '.join(ROLES)}."
    )
    homes: Numbers | None = _option(
        Kind.FILE, "FILE", Group.COVER, "The points to serve. The instance's are then the stops."
    )
    travel: Numbers | None = _option(
        Kind.FILE, "FILE", Group.COSTS, "The costs between the stops, such as driving times."
    )
    reach: Numbers | None = _option(
        Kind.FILE, "FILE", Group.COVER, "The distances between homes and stops, such as walks."
    )
    distance: str | None = _option(
        Kind.CHOICE,
        "euclidean|great-circle",
        Group.COSTS,
        "In place of what the file suggests. On the globe, x is the longitude.",
    )
    symmetric: str | None = _option(
        Kind.CHOICE, "min|mean|max", Group.COSTS, "Make one cost of the two directions."
    )
    sites: Sites | None = _option(
        Kind.FILE, "FILE", Group.COVER, "A table of labels with visit, demand, visit_cost, weight."
    )
    sites_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "That of the sites.")
    cover_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "That of the cover.")
    homes_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "That of the homes.")
    travel_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "That of the travel.")
    reach_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "That of the reach.")
    depot: Label | Iterable[Label] | None = _option(
        Kind.LABELS, "LABEL", Group.TOUR, "A stop that it must visit. It starts at the first."
    )
    end: Label | None = _option(Kind.TEXT, "LABEL", Group.TOUR, "It ends here, with no leg back.")
    open: bool = _option(Kind.FLAG, "", Group.TOUR, "It ends at any stop, with no leg back.")
    demand: int | None = _option(
        Kind.WHOLE, "D", Group.COVER, "How many visited stops must cover each. Default: 1."
    )
    visit_cost: float | None = _option(Kind.NUMBER, "C", Group.COSTS, "What each visit costs.")
    exactly_once: bool = _option(Kind.FLAG, "", Group.TOUR, "Visit each cluster once and no more.")
    skip_unreachable: bool = _option(
        Kind.FLAG, "", Group.COVER, "Leave out each home that no usable stop can serve."
    )
    budget: float | None = _option(
        Kind.NUMBER, "B", Group.LIMITS, "Serve as much weight as a tour of cost B can."
    )
    max_stops: int | None = _option(
        Kind.WHOLE, "P", Group.LIMITS, "Plan rounds of at most P stops besides the depot."
    )
    max_cost: float | None = _option(
        Kind.NUMBER, "C", Group.LIMITS, "Plan rounds that each cost at most C."
    )
    vehicles: int | None = _option(Kind.WHOLE, "M", Group.LIMITS, "Plan at most M such rounds.")
    decimals: int | None = _option(
        Kind.WHOLE, "N", Group.COSTS, "How many decimals of each cost to keep."
    )
    direct_legs: bool = _option(
        Kind.FLAG, "", Group.COSTS, "A pair with no road is never a leg, by way of other stops."
    )

    @property
    def rules(self) -> list[str]:
        """The names of the cover rules that are given."""
        return [name for name in COVER_RULES if getattr(self, name) is not None]


DECLARED: Mapping[str, Option] = {one.name: one.metadata["option"] for one in fields(Options)}


def flag_of(name: str) -> str:
    """Return how the command line spells an option."""
    return "--column" if name == "columns" else f"--{name.replace('_', '-')}"


def files_named(values: Mapping[str, Any]) -> list[str]:
    """Return the files that these values of the options name. No output may replace one."""
    given = (values.get(name) for name, option in DECLARED.items() if option.kind is Kind.FILE)
    return [os.fspath(value) for value in given if isinstance(value, str | os.PathLike)]
