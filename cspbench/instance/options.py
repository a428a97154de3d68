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
from cspbench.reading.source import POINT_ROLES, Source
from cspbench.reading.units import split_amount

File = str | Path
Cover = Mapping[Any, Iterable[Any]] | File
Sites = Mapping[Any, Mapping[str, Any]] | File
Amount = float | str
"""A number in the unit of its table, or text with a unit, such as "300m"."""
Numbers = File | Iterable[Iterable[float | None]]

NO_COVER: Cover = MappingProxyType({})
"""A cover for looking at an input: its own clusters if it has any, and no check for a tour."""

_UNITS = "s|min|h|m|km|mi|ft"
COVER_RULES = ("k", "radius", "cover")
SITE_ROLES = ("visit", "demand", "visit_cost", "weight", "radius")
ROLES = (
    *POINT_ROLES,
    *(f"home_{role}" for role in POINT_ROLES),
    *("from", "to", "cost", "back", "travel", "reach", "home", "stop"),
    *("site", *SITE_ROLES, "required", "depot", "covers", "covered_by"),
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
    radius: Amount | None = _option(
        Kind.NUMBER, "R", Group.COVER, "Or all at most R away, such as 300m."
    )
    cover: Cover | None = _option(Kind.FILE, "FILE", Group.COVER, "Or those that FILE lists.")
    sheet: str | None = _option(
        Kind.TEXT, "NAME", Group.FILES, "The sheet or layer of the instance."
    )
    columns: Mapping[str, str] | None = _option(
        Kind.COLUMNS,
        "ROLE=HEADING",
        Group.FILES,
        f"The column for a role, or none: {', '.join(ROLES)}.",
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
        "euclidean|great-circle|geo",
        Group.FILES,
        "In place of what the file suggests. On the globe, x is the longitude.",
    )
    symmetric: str | None = _option(
        Kind.CHOICE, "min|mean|max", Group.FILES, "Roads go both ways. Make one cost of the two."
    )
    sites: Sites | None = _option(
        Kind.FILE, "FILE", Group.COVER, "A table with visit, demand, visit_cost, weight, radius."
    )
    sites_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "Likewise for --sites.")
    cover_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "Likewise for --cover.")
    homes_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "Likewise for --homes.")
    travel_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "Likewise for --travel.")
    reach_sheet: str | None = _option(Kind.TEXT, "NAME", Group.FILES, "Likewise for --reach.")
    depot: Label | Iterable[Label] | None = _option(
        Kind.LABELS, "LABEL", Group.TOUR, "It starts here. Any further depot is a required stop."
    )
    end: Label | None = _option(Kind.TEXT, "LABEL", Group.TOUR, "It ends here, with no leg back.")
    open: bool = _option(Kind.FLAG, "", Group.TOUR, "It ends at any stop, with no leg back.")
    demand: int | None = _option(
        Kind.WHOLE, "D", Group.COVER, "How many visited stops must cover each. Default: 1."
    )
    visit_cost: Amount | None = _option(Kind.NUMBER, "C", Group.COSTS, "What each visit costs.")
    exactly_once: bool = _option(Kind.FLAG, "", Group.TOUR, "Visit each cluster once and no more.")
    skip_unreachable: bool = _option(
        Kind.FLAG, "", Group.COVER, "Leave out each home that no usable stop can serve."
    )
    budget: Amount | None = _option(
        Kind.NUMBER, "B", Group.LIMITS, "Serve as much weight as a tour of cost B can."
    )
    max_stops: int | None = _option(
        Kind.WHOLE, "P", Group.LIMITS, "Plan rounds of at most P stops besides the depot."
    )
    max_cost: Amount | None = _option(
        Kind.NUMBER, "C", Group.LIMITS, "Plan rounds that each cost at most C, such as 7h."
    )
    vehicles: int | None = _option(Kind.WHOLE, "M", Group.LIMITS, "Plan at most M rounds.")
    decimals: int | None = _option(
        Kind.WHOLE, "N", Group.FILES, "How many decimals of each cost to keep."
    )
    direct_legs: bool = _option(
        Kind.FLAG, "", Group.FILES, "A pair with no road is never a leg by way of other stops."
    )
    one_way: bool = _option(
        Kind.FLAG, "", Group.FILES, "A pair that is listed once goes only that way."
    )
    no_road: float | str | None = _option(
        Kind.TEXT, "VALUE", Group.FILES, "The number that marks a missing pair, or none."
    )
    speed: str | None = _option(
        Kind.TEXT, "V", Group.COSTS, "Turns lengths into minutes, such as 40km/h."
    )
    weight: float | None = _option(
        Kind.NUMBER, "W", Group.COVER, "The weight of each home that has none. Default: 1."
    )
    capacity: float | None = _option(
        Kind.NUMBER,
        "Q",
        Group.LIMITS,
        "Plan rounds that each carry at most Q of the homes' weight.",
    )
    travel_unit: str | None = _option(
        Kind.CHOICE, _UNITS, Group.FILES, "The unit of the travel, if its file does not say."
    )
    reach_unit: str | None = _option(Kind.CHOICE, _UNITS, Group.FILES, "Likewise for the reach.")
    by_order: bool = _option(
        Kind.FLAG, "", Group.FILES, "A table's labels only count the places in their file's order."
    )
    partial: bool = _option(
        Kind.FLAG, "", Group.FILES, "A table may lack some of the stops, and have other places."
    )
    max_snap: Amount | None = _option(
        Kind.NUMBER,
        "D",
        Group.FILES,
        "How far an engine may move a place to a road. Default: 500m, or 100m with --roads.",
    )
    roads: File | None = _option(
        Kind.FILE, "FILE", Group.COSTS, "An OpenStreetMap extract, to drive and to walk on."
    )
    walk_cost: float | None = _option(
        Kind.NUMBER, "W", Group.COSTS, "Add W × weight × each home's walk to a stop."
    )
    travel_cost: float | None = _option(
        Kind.NUMBER, "T", Group.COSTS, "Multiply the travel by T. Default: 1."
    )

    @property
    def rules(self) -> list[str]:
        """The names of the cover rules that are given."""
        return [name for name in COVER_RULES if getattr(self, name) is not None]

    @property
    def depots(self) -> list[Any]:
        if isinstance(self.depot, list | tuple):
            return list(self.depot)
        return [] if self.depot is None else [self.depot]

    @property
    def weighs(self) -> bool:
        """Whether the weights decide the answer."""
        return (self.budget, self.capacity, self.walk_cost) != (None, None, None)

    @property
    def road_mark(self) -> float | None:
        """The number that `no_road` names, if it names one."""
        text = str(self.no_road)
        return None if text.casefold() == "none" else float(split_amount(text)[0])

    def source_of(self, layer: str) -> Source:
        """Return the file of the homes, the sites or the like, with the columns that are for it."""
        columns = dict(self.columns or {})
        if layer == "homes":
            own = {r.removeprefix("home_"): h for r, h in columns.items() if r.startswith("home_")}
            columns |= own
        elif layer in columns:
            columns["cost"] = columns[layer]
        sheet = getattr(self, f"{layer}_sheet")
        taken = [str(one) for one in (self.sheet, self.travel_sheet, self.reach_sheet) if one]
        return Source(getattr(self, layer), layer=layer, sheet=sheet, columns=columns, taken=taken)


DECLARED: Mapping[str, Option] = {one.name: one.metadata["option"] for one in fields(Options)}


def flag_of(name: str) -> str:
    """Return how the command line spells an option."""
    return "--column" if name == "columns" else f"--{name.replace('_', '-')}"


def files_named(values: Mapping[str, Any]) -> list[str]:
    """Return the files that these values of the options name. No output may replace one."""
    given = (values.get(name) for name, option in DECLARED.items() if option.kind is Kind.FILE)
    return [os.fspath(value) for value in given if isinstance(value, str | os.PathLike)]
