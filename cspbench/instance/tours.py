"""Tours from files: TSPLIB's, our CSV and GeoJSON files, or a list of labels."""

import csv
import io
import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cspbench.instance.model import Instance
from cspbench.printable import without_formulas
from cspbench.problem.rounds import rounds_of
from cspbench.reading.labels import VertexFinder
from cspbench.reading.names import names_in
from cspbench.reading.source import Source, quote
from cspbench.reading.text import read_text
from cspbench.reading.tsplib.sections import Section, split_sections

_MAX_BYTES = 2**27  # A GeoJSON file has every home.
_END = ("-1", False)


class _Visit(NamedTuple):
    round: float | None
    order: float | None
    stop: int


class _StopFinder(VertexFinder):
    """Takes a label for a stop's, where a home has it too."""

    def __init__(self, source: Source, instance: Instance) -> None:
        super().__init__(source, instance.labels)
        stops = instance.labels[: instance.stops]
        self._stops = VertexFinder(source, stops)
        self._escaped = {without_formulas(str(label)): stop for stop, label in enumerate(stops)}

    def get(self, label: object) -> int | None:
        found = self._stops.get(label), self._escaped.get(str(label)), super().get(label)
        return next((vertex for vertex in found if vertex is not None), None)


def read_rounds(path: str | Path, instance: Instance) -> list[list[int]]:
    """Return the vertices of each round, as indices. An instance without rounds gets the one.

    Whether they do what the instance asks is for its checks to say.

    Raises:
        InputError: The file is unreadable, holds no tour or too many, or names an unknown vertex.
    """
    source = Source(path)
    text = read_text(path, max_bytes=_MAX_BYTES)
    finder = _StopFinder(source, instance)
    if text.lstrip().startswith("{"):
        rounds = _from_geojson(source, text, finder, instance.depot)
    elif delimiter := _delimiter_of_our_table(text):
        rounds = _from_table(source, text, delimiter, finder)
    else:
        rounds = _from_tsplib(source, text, finder, instance)
    if not rounds:
        raise source.error("there is no tour in this file")
    if len(rounds) > 1 and not instance.has_rounds:
        raise source.error(f"it has {len(rounds)} rounds; give their --max-stops or --max-cost")
    return [part for stops in rounds for part in rounds_of(instance, stops)]


def _from_tsplib(
    source: Source, text: str, finder: VertexFinder, instance: Instance
) -> list[list[int]]:
    file = split_sections(source, text)
    section = file.section("TOUR_SECTION") if file.keys or file.sections else Section(1, text)
    tours: list[list[int]] = [[]]
    for line, words in section.lines():
        for name, is_quoted in names_in(words, finder):
            has_ended = len(tours) > 1 and not tours[-1]
            if (name, is_quoted) == _END:
                tours.append([])
            elif has_ended and name.upper() == "EOF":
                continue
            elif has_ended and not instance.has_rounds:
                advice = "give one tour a file, or the --max-stops or --max-cost of its rounds"
                raise source.error(f"more follows the tour's closing -1; {advice}", line)
            else:
                tours[-1].append(finder.find(name, line))
    # Some programs state the size of the tour, and some that of the instance.
    size = sum(map(len, tours))
    if size and (stated := file.count("DIMENSION")) not in (None, size, instance.n):
        source.warn(f"DIMENSION is {stated}, but the tour has {size} vertices")
    return [tour for tour in tours if tour]


def _delimiter_of_our_table(text: str) -> str | None:
    """A spreadsheet may have saved it with other separators, or moved its columns."""
    header = text[:1000].partition("\n")[0].casefold()
    for delimiter in ",;\t":
        headings = {heading.strip('" \r') for heading in header.split(delimiter)}
        if "label" in headings and headings & {"order", "round"}:
            return delimiter
    return None


def _from_table(source: Source, text: str, delimiter: str, finder: VertexFinder) -> list[list[int]]:
    """Go by the order of the rows, which is what an edit is most likely to have changed."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    visits = []
    try:
        headings = [heading.strip().casefold() for heading in next(reader)]
        for cells in reader:
            row, line = dict(zip(headings, map(str.strip, cells), strict=False)), reader.line_num
            if any(row.values()):
                number = _number(row.get("round"))
                if "round" in headings and number is None:
                    raise source.error("this stop's round is not a number", line)
                stop = finder.find(row.get("label", ""), line)
                visits.append(_Visit(number, _number(row.get("order")), stop))
    except csv.Error as error:
        raise source.error(f"it is not a table: {error}") from None
    rounds = _by_round(visits)
    orders = ([visit.order for visit in some if visit.order is not None] for some in rounds)
    if any(order != sorted(order) for order in orders):
        source.warn("the stops are taken in the order of the rows, not that of the column 'order'")
    return [[visit.stop for visit in some] for some in rounds]


def _from_geojson(
    source: Source, text: str, finder: VertexFinder, depot: int | None
) -> list[list[int]]:
    """Go by the points' `order` and `round`. The depot is there once, in no round."""
    try:
        about = [feature["properties"] or {} for feature in json.loads(text)["features"]]
        visited = [point for point in about if point.get("order") not in (None, "")]
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        raise source.error("it is not a GeoJSON collection of features") from None
    visits = []
    for point in visited:
        label, order = point.get("label"), _number(point["order"])
        if order is None:
            raise source.error(f"the order of {quote(label)} is no number: {quote(point['order'])}")
        visits.append(_Visit(_number(point.get("round")), order, finder.find(label)))
    shared = []
    if any(visit.round is not None for visit in visits):
        shared = [visit for visit in visits if visit.round is None and visit.stop == depot]
        visits = [visit for visit in visits if visit not in shared]
    rounds = (sorted(some, key=lambda visit: visit.order or 0) for some in _by_round(visits))
    return [[visit.stop for visit in (*shared, *_distinct(source, some))] for some in rounds]


def _distinct(source: Source, visits: Sequence[_Visit]) -> Iterator[_Visit]:
    for place, visit in enumerate(visits):
        if place and visit.order == visits[place - 1].order:
            raise source.error(f"two stops of one round have the order {visit.order:g}")
        yield visit


def _by_round(visits: Sequence[_Visit]) -> list[list[_Visit]]:
    rounds: dict[float, list[_Visit]] = {}
    for visit in visits:
        rounds.setdefault(math.inf if visit.round is None else visit.round, []).append(visit)
    return [rounds[number] for number in sorted(rounds)]


def _number(value: object) -> float | None:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
