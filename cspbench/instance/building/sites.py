"""Sites: for each vertex, whether a tour visits it, its demand, its cost and its weight."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import unknown_name
from cspbench.instance.keywords import is_length
from cspbench.instance.layers.vertices import StopsFirst
from cspbench.instance.options import SITE_ROLES, Options
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder
from cspbench.reading.limits import MAX_VERTICES
from cspbench.reading.source import Source, quote

_YES = r"yes|y|true|1|x"
_NO = r"no|n|false|0"
_VISITS = {
    "depot": "depot|base|start",
    "required": "required?|req|must|mustvisit|mustbevisited|mandatory|always|compulsory|obligatory"
    f"|forced?|fixed|visit|{_YES}",
    "optional": "optional|opt|may|mayvisit|maybe|can|canvisit|candidate|allowed|possible|free|stop"
    "|notrequired",
    "never": f"never|{_NO}|skip|avoid|not|cannot|cant|mustnot|(?:donot|dont|never|no|cannot)visit"
    "|notallowed|forbidden|barred|banned|prohibited|excluded?|home|coveronly",
}
_SECONDS = {"s": 1, "min": 60, "h": 3600}
_KEYS = (*SITE_ROLES, "weight")


class SiteValues:
    """The values of each vertex, in the order of the input. They begin as the options' defaults.

    Attributes:
        depots: The required vertices that a tour may be written from, the leading one first.
        stated_unit: The file that says in what unit its visit costs are, that unit, and whose.
    """

    def __init__(self, graph: Graph, options: Options) -> None:
        n = len(graph.labels)
        self._graph = graph
        self.is_home = np.zeros(n, bool)
        self.is_required = np.zeros(n, bool)
        self.demands = np.full(n, 1 if options.demand is None else options.demand, np.int64)
        self.visit_costs = np.full(n, float(options.visit_cost or 0))
        self.weights = np.ones(n)
        self.depots: list[int] = []
        self.stated_unit: tuple[Source, str, list[int]] | None = None
        if graph.weights is not None:
            self.weights[: graph.own] = graph.weights
        if graph.homes is not None:
            self.is_home[graph.own :] = True
            self.demands[: graph.own] = 0

    def visit_costs_in(self, unit: str) -> Floats:
        """Convert the visit costs whose file says that they are times in another unit."""
        if self.stated_unit is None or not unit:
            return self.visit_costs
        source, stated, vertices = self.stated_unit
        costs = self.visit_costs.copy()
        if stated in _SECONDS and unit in _SECONDS:
            costs[vertices] = costs[vertices] * _SECONDS[stated] / _SECONDS[unit]
        if stated != unit:
            fate = "are converted" if {stated, unit} <= set(_SECONDS) else "are added as they are"
            source.warn(f"the visit costs are in {stated} and the travel in {unit}; they {fate}")
        return costs

    def set(
        self, source: Source, vertex: int, role: str, value: Any, line: int | None = None
    ) -> None:
        def refusal(rule: str) -> Exception:
            whose = f"the {role.replace('_', ' ')} of {quote(self._graph.labels[vertex])}"
            shown = f"{value:.15g}" if isinstance(value, float) else quote(value)
            return source.error(f"{whose} must be {rule}, not {shown}", line)

        if role == "visit":
            if (visit := _visit_meant(str(value))) is None:
                raise refusal("required, optional or never")
            if vertex >= self._graph.own and visit != "never":
                raise refusal("never, as it is one of the homes")
            self.is_home[vertex] = visit == "never"
            self.is_required[vertex] = visit in ("required", "depot")
            self.depots += [vertex] * (visit == "depot")
        elif role == "demand":
            if not is_length(value) or value != int(value) or value > MAX_VERTICES:
                raise refusal("the number of stops that must cover it, such as 0, 1 or 2")
            self.demands[vertex] = value
        elif is_length(value):
            (self.weights if role == "weight" else self.visit_costs)[vertex] = value
        else:
            raise refusal("a finite number that is not negative")

    def set_from_mapping(self, sites: Mapping[Any, Mapping[str, Any]]) -> None:
        source = Source(f"the sites of {self._graph.source.name}")
        finder = StopsFirst(source, self._graph)
        for label, values in sites.items():
            vertex = finder.find(label)
            if not isinstance(values, Mapping):
                example = "a mapping such as {'visit': 'never'}"
                raise source.error(f"{quote(label)} must have {example}, not {quote(values)}")
            for role, value in values.items():
                if role not in _KEYS:
                    raise source.error(unknown_name("key", str(role), _KEYS))
                # pandas gives NaN for an empty cell.
                if value is not None and not (isinstance(value, float) and math.isnan(value)):
                    self.set(source, vertex, role, value)

    def set_depots(self, depot: Any) -> None:
        finder = StopsFirst(self._graph.source, self._graph)
        # A grid's node is a tuple, and is one label.
        is_one = isinstance(depot, str) or not np.iterable(depot) or finder.get(depot) is not None
        named: Sequence[Any] = [depot] if is_one else list(depot)
        self.depots[:0] = [self.require("depot", label, finder) for label in named]

    def require(self, role: str, label: Any, finder: VertexFinder | None = None) -> int:
        """Make the depot or the end required, and return it."""
        source = self._graph.source
        vertex = (finder or StopsFirst(source, self._graph)).find_typed(role, label)
        if self.is_home[vertex]:
            why = "by its site" if vertex < self._graph.own else "as it is one of the homes"
            raise source.error(f"the {role} {quote(label)} is never to be visited, {why}")
        self.is_required[vertex] = True
        return vertex


def is_yes_or_no(text: str) -> bool:
    return re.fullmatch(f"{_YES}|{_NO}", _word(text)) is not None


def _visit_meant(text: str) -> str | None:
    word = _word(text)
    return next((visit for visit, words in _VISITS.items() if re.fullmatch(words, word)), None)


@lru_cache(maxsize=64)
def _word(text: str) -> str:
    return re.sub(r"[\s_'’]|(?<=[a-z])-|\.0$", "", text.casefold())
