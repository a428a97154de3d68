"""The options that make an instance of a file or of objects, and their check."""

import os
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypedDict

from cspbench.errors import unknown_name
from cspbench.reading.labels import Label
from cspbench.reading.limits import MAX_DECIMALS, MAX_VERTICES
from cspbench.reading.source import Source, quote

Cover = Mapping[Any, Iterable[Any]] | str | Path
Sites = Mapping[Any, Mapping[str, Any]] | str | Path

NO_COVER: Cover = MappingProxyType({})
"""A cover for looking at an input: its own clusters if it has any, and no check for a tour."""

SITE_ROLES = ("visit", "demand", "visit_cost")
ROLES = (
    *("id", "x", "y", "z", "lat", "lon", "from", "to", "cost"),
    *("site", *SITE_ROLES, "covers", "covered_by"),
)


class SiteOptions(TypedDict, total=False):
    sites: Sites | None
    depot: Label | Iterable[Label] | None
    demand: int | None
    visit_cost: float | None
    exactly_once: bool


@dataclass(frozen=True)
class Options:
    """The arguments of `load`, which explains them."""

    k: int | None = None
    radius: float | None = None
    cover: Cover | None = None
    decimals: int | None = None
    _: KW_ONLY
    distance: str | None = None
    symmetric: str | None = None
    sites: Sites | None = None
    depot: Label | Iterable[Label] | None = None
    demand: int | None = None
    visit_cost: float | None = None
    exactly_once: bool = False
    columns: Mapping[str, str] | None = None
    sheet: str | None = None
    sites_sheet: str | None = None
    cover_sheet: str | None = None

    @property
    def rules(self) -> list[str]:
        """The names of the cover rules that are given."""
        return [name for name in ("k", "radius", "cover") if getattr(self, name) is not None]

    def checked_for(self, name: str | Path) -> Source:
        """Check all that can be checked before the input of this name is read."""
        source = Source(name, has_sites=self.sites is not None)
        if len(self.rules) > 1:
            raise source.error(f"give one of k, radius and cover, not {' and '.join(self.rules)}")
        check_whole(source, "decimals", self.decimals, MAX_DECIMALS)
        check_whole(source, "demand", self.demand, MAX_VERTICES)
        for option, value in (("radius", self.radius), ("the visit cost", self.visit_cost)):
            if value is not None and not is_length(value):
                raise source.error(
                    f"{option} must be a finite number that is not negative, not {quote(value)}"
                )
        _check_choice(source, "distance", self.distance, ("euclidean", "great-circle"))
        _check_choice(source, "symmetric", self.symmetric, ("min", "mean", "max"))
        if self.exactly_once not in (True, False):
            raise source.error(f"exactly_once is True or False, not {quote(self.exactly_once)}")
        if not isinstance(self.cover, Mapping | str | os.PathLike | None):
            raise source.error(
                "cover must map each vertex to those that it covers, or be the path of a cover file"
            )
        if not isinstance(self.sites, Mapping | str | os.PathLike | None):
            raise source.error("sites must map labels to their values, or be the path of a table")
        if not isinstance(self.columns, Mapping | None):
            raise source.error("columns must map roles to headings, as {'x': 'East'} does")
        for role in self.columns or ():
            if role not in ROLES:
                raise source.error(unknown_name("role of a column", str(role), ROLES))
        return source


def check_whole(source: Source, name: str, value: object, most: int, reason: str = "") -> None:
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) <= most
    ):
        raise source.error(
            f"{name} must be a whole number from 0 to {most}{reason}, not {quote(value)}"
        )


def is_length(value: Any) -> bool:
    """Say whether the value is a finite number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return 0 <= (int(value) if isinstance(value, Integral) else float(value)) <= sys.float_info.max


def _check_choice(source: Source, name: str, value: object, choices: Collection[str]) -> None:
    if value is not None and (not isinstance(value, str) or value not in choices):
        raise source.error(f"{name} must be {' or '.join(choices)}, not {quote(value)}")
