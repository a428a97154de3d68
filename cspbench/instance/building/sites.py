"""Sites: for each vertex, whether a tour visits it, its demand, cost, weight and radius."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import unknown_name
from cspbench.instance.building.amounts import amount_in, factor
from cspbench.instance.keywords import is_length
from cspbench.instance.layers.places import Places
from cspbench.instance.layers.vertices import StopsFirst
from cspbench.instance.options import SITE_ROLES, Options
from cspbench.reading.labels import VertexFinder
from cspbench.reading.limits import MAX_VERTICES
from cspbench.reading.numbers import flag
from cspbench.reading.source import Source, quote

_VISITS = {
    "depot": "depot|base|start",
    "required": "required?|req|must|mustvisit|mustbevisited|mandatory|always|compulsory|obligatory"
    "|forced?|fixed|visit",
    "optional": "optional|opt|may|mayvisit|maybe|can|canvisit|candidate|allowed|possible|free|stop"
    "|notrequired",
    "never": "never|skip|avoid|not|cannot|cant|mustnot|(?:donot|dont|never|no|cannot)visit"
    "|notallowed|forbidden|barred|banned|prohibited|excluded?|home|coveronly",
}


class Sites:
    """The values of each vertex, in the order of the input.

    Attributes:
        amounts: For visit_cost, weight and radius, what each was given, or NaN.
        units: Where a file says in what unit some of those are: their role, the file, their
            heading, the unit, and whose they are.
        depots: The required vertices that a tour may be written from, the leading one first.
    """

    def __init__(self, places: Places, options: Options) -> None:
        n = len(places.labels)
        self._places, self._options = places, options
        self.is_home = np.arange(n) >= places.first_home
        self.is_required = np.zeros(n, bool)
        self.demands = np.full(n, 1 if options.demand is None else options.demand, np.int64)
        self.demands[: places.first_home if places.homes else 0] = 0
        self.amounts = {role: np.full(n, np.nan) for role in ("visit_cost", "weight", "radius")}
        self.units: list[tuple[str, Source, str, str, list[int]]] = []
        self.depots: list[int] = []
        for role, values in places.own.sites.items():
            for vertex, value in enumerate(values):
                self.set(places.source, vertex, role, value)

    @property
    def weights(self) -> Floats:
        default = 1 if self._options.weight is None else float(self._options.weight)
        return np.where(np.isnan(self.amounts["weight"]), default, self.amounts["weight"])

    @property
    def has_radii(self) -> bool:
        return not np.isnan(self.amounts["radius"]).all()

    @property
    def radius_units(self) -> frozenset[str]:
        return frozenset(unit for role, _, _, unit, _ in self.units if role == "radius")

    def visit_costs_in(self, unit: str) -> Floats:
        amount = self._options.visit_cost or 0
        default = float(amount_in(self._places.source, "--visit-cost", amount, unit))
        return np.nan_to_num(self._converted("visit_cost", unit, "travel"), nan=default)

    def radii_in(self, unit: str) -> Floats | None:
        """Return how far each vertex may be from its stop, if the cover sets go by that."""
        source, radius = self._places.source, self._options.radius
        if radius is None and (self._options.rules or not self.has_radii):
            return None
        radii = self._converted("radius", unit, "reach")
        if radius is not None:
            default = amount_in(source, "--radius", radius, unit, "reach")
            return np.nan_to_num(radii, nan=float(default))
        for vertex in np.flatnonzero(np.isnan(radii) & (self.demands > 0))[:1]:
            cause = f"{quote(self._places.labels[vertex])} has no radius of its own"
            raise source.error(f"{cause}; give one for all such with --radius")
        return np.nan_to_num(radii)

    def set(
        self, source: Source, vertex: int, role: str, value: Any, line: int | None = None
    ) -> None:
        def refusal(rule: str) -> Exception:
            whose = f"the {role.replace('_', ' ')} of {quote(self._places.labels[vertex])}"
            shown = f"{value:.15g}" if isinstance(value, float) else quote(value)
            return source.error(f"{whose} must be {rule}, not {shown}", line)

        if role == "visit":
            if (visit := visit_meant(str(value))) is None:
                raise refusal("required, optional or never")
            if vertex >= self._places.first_home and visit != "never":
                raise refusal("never, as it is one of the homes")
            self.is_home[vertex] = visit == "never"
            self.is_required[vertex] = visit in ("required", "depot")
            self.depots = [one for one in self.depots if one != vertex]
            self.depots += [vertex] * (visit == "depot")
        elif role == "demand":
            if not is_length(value) or value != int(value) or value > MAX_VERTICES:
                raise refusal("the number of stops that must cover it, such as 0, 1 or 2")
            self.demands[vertex] = value
        elif is_length(value):
            self.amounts[role][vertex] = value
        else:
            raise refusal("a finite number that is not negative")

    def set_from_mapping(self, sites: Mapping[Any, Mapping[str, Any]]) -> None:
        source = Source(f"the sites of {self._places.source.name}")
        finder = StopsFirst(source, self._places)
        for label, values in sites.items():
            vertex = finder.find(label)
            if not isinstance(values, Mapping):
                example = "a mapping such as {'visit': 'never'}"
                raise source.error(f"{quote(label)} must have {example}, not {quote(values)}")
            for role, value in values.items():
                if role not in SITE_ROLES:
                    raise source.error(unknown_name("key", str(role), SITE_ROLES))
                # pandas gives NaN for an empty cell.
                if value is not None and not (isinstance(value, float) and math.isnan(value)):
                    self.set(source, vertex, role, value)

    def set_depots(self) -> None:
        if self._options.depots:
            finder, depot = StopsFirst(self._places.source, self._places), self._options.depot
            # A grid's node is a tuple, and is one label.
            named = self._options.depots if finder.get(depot) is None else [depot]
            self.depots[:0] = [self.require("depot", label, finder) for label in named]

    def require(self, role: str, label: Any, finder: VertexFinder | None = None) -> int:
        """Make the depot or the end required, and return it."""
        source = self._places.source
        vertex = (finder or StopsFirst(source, self._places)).find_typed(role, label)
        if self.is_home[vertex]:
            why = "by its site" if vertex < self._places.first_home else "as it is one of the homes"
            raise source.error(f"the {role} {quote(label)} is never to be visited, {why}")
        self.is_required[vertex] = True
        return vertex

    def _converted(self, role: str, unit: str, table: str) -> Floats:
        amounts = self.amounts[role].copy()
        for _, source, heading, given, vertices in (one for one in self.units if one[0] == role):
            ratio = factor(source, f"the column {quote(heading)}", given, unit, table)
            amounts[vertices] = self.amounts[role][vertices] * ratio.numerator / ratio.denominator
        return amounts


@lru_cache(maxsize=64)
def visit_meant(text: str) -> str | None:
    if (is_yes := flag(text)) is not None:
        return "required" if is_yes else "never"
    word = re.sub(r"[\s_'’]|(?<=[a-z])-", "", text.casefold())
    return next((visit for visit, words in _VISITS.items() if re.fullmatch(words, word)), None)
