"""Some legs of a round as the parts of an SVG picture, which is made for the width of a phone."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from cspbench.arrays import Floats
from cspbench.report.render.driver.streets import Streets, Stretch
from cspbench.report.render.maps import geometry
from cspbench.report.render.maps.geometry import Projection
from cspbench.report.render.maps.placing import Room

_WIDTH, _MOST_HEIGHT, _SCALE_BAR = 400, 420, 90
# Up to so many degrees from side to side, a picture has the access roads, and the small streets.
_MOST_DEGREES_BY_RANK = 0.02, 0.2
_BADGE, _BADGE_GAPS, _MOST_MOVED_BADGES = 18, (5, 11, 18, 27), 60
_ASIDE = 2  # A line keeps to one side, so that both ways along a street show.
_SHORTEST_LEG_WITH_ARROW, _BETWEEN_ARROWS, _ARROW_SIZE = 24, 80, 2.3
_LETTER, _MOST_NAMES = 5.6, 40  # of streets' names; the width of a narrow letter


class Stop(NamedTuple):
    place: Floats
    order: int
    is_end: bool


class Badge(NamedTuple):
    x: float
    y: float
    order: int
    is_end: bool


class Name(NamedTuple):
    x: float
    y: float
    turn: int
    text: str


@dataclass(frozen=True, kw_only=True)
class Picture:
    """The texts are SVG paths. `streets` has one for each rank."""

    width: float
    height: float
    streets: list[str]
    names: list[Name]
    route: str
    arrows: str
    dots: str
    leads: str
    badges: list[Badge]
    scale_bar: tuple[float, str] | None


class View:
    """A sheet that shows these legs and stops. As in SVG, y grows downwards on it."""

    def __init__(self, legs: Sequence[Floats], stops: Sequence[Stop], *, on_globe: bool) -> None:
        self._legs, self._stops = legs, stops
        places = np.vstack([*legs, *(stop.place for stop in stops)])
        self.projection = Projection.fitted(places, _WIDTH, _MOST_HEIGHT, on_globe=on_globe)

    @property
    def orders(self) -> tuple[int, int]:
        """The numbers of its first stop and its last."""
        return self._stops[0].order, self._stops[-1].order

    def draw(self, streets: Streets) -> Picture:
        projection, across = self.projection, _WIDTH / self.projection.scale
        height = int(projection.size[1])
        legs = [_aside(self._flipped(projection.spots(leg))) for leg in self._legs]
        trail = np.vstack([np.zeros((0, 2)), *map(geometry.trail, legs)])
        room, arrows = Room(_WIDTH, height, trail), list(_arrows(legs))
        if scale_bar := projection.scale_bar(_SCALE_BAR):
            room.take([0, height - 24, _SCALE_BAR + 10, height])
        spots = self._flipped(projection.spots(np.array([stop.place for stop in self._stops])))
        placed = list(_badges(room, self._stops, spots))
        last_rank = sum(across <= most for most in _MOST_DEGREES_BY_RANK)
        stretches = [
            stretch._replace(line=self._flipped(stretch.line))
            for stretch in streets.within(projection, last_rank)
        ]
        for arrow in arrows:
            room.take([*arrow.min(axis=0), *arrow.max(axis=0)])
        return Picture(
            width=_WIDTH,
            height=height,
            streets=[_path(s.line for s in stretches if s.rank == rank) for rank in range(3)],
            names=list(_names(room, stretches, trail)),
            route=_path(legs),
            arrows=_path(arrows, "Z"),
            dots=_path(spots[:, None], "h0"),
            leads=_path(np.array([spot, at]) for _, spot, at in placed if (spot != at).any()),
            badges=[
                Badge(round(at[0], 1), round(at[1], 1), stop.order, stop.is_end)
                for stop, _, at in placed
            ],
            scale_bar=scale_bar,
        )

    def _flipped(self, spots: Floats) -> Floats:
        return np.column_stack([spots[:, 0], self.projection.size[1] - spots[:, 1]])


def _aside(line: Floats) -> Floats:
    corners = shapely.get_coordinates(shapely.LineString(line).simplify(0.4)) @ (1, 1j)
    headings = np.exp(1j * np.angle(np.diff(corners)))
    corners += (
        0.5j * _ASIDE * (np.append(headings[0], headings) + np.append(headings, headings[-1]))
    )
    return np.column_stack([corners.real, corners.imag])


def _arrows(legs: Sequence[Floats]) -> Iterator[Floats]:
    lengths = list(map(geometry.length, legs))
    for leg, length in zip(legs, lengths, strict=True):
        if length >= min(_SHORTEST_LEG_WITH_ARROW, max(lengths) or 1):
            yield from geometry.arrows(leg, 1 + int(length / _BETWEEN_ARROWS), _ARROW_SIZE)


def _badges(
    room: Room, stops: Sequence[Stop], spots: Floats
) -> Iterator[tuple[Stop, Floats, Floats]]:
    """Put each on its stop or beside it. In a crowd, only those that fit are shown."""
    size, is_few = (_BADGE, _BADGE), len(stops) <= _MOST_MOVED_BADGES
    crowded = []
    for stop, spot in sorted(zip(stops, spots, strict=True), key=lambda pair: not pair[0].is_end):
        hides_another = is_few and (abs(spots - spot).max(axis=1) < _BADGE * 0.7).sum() > 1
        if not hides_another and room.take_at(spot, size):
            yield stop, spot, spot
        elif is_few or stop.is_end:
            crowded.append((stop, spot))
    for _, spot in crowded:
        room.take([*spot - 3, *spot + 3])
    for stop, spot in crowded:
        if (place := room.take_near(spot, size, _BADGE_GAPS, spots[:0])) is not None:
            yield stop, spot, place


def _names(room: Room, stretches: Sequence[Stretch], trail: Floats) -> Iterator[Name]:
    """Name each street once, along a straight part of it, and those of the route first."""
    route, named = shapely.MultiPoint(trail), set[str]()
    ways = [(stretch, shapely.LineString(stretch.line)) for stretch in stretches if stretch.name]
    ways.sort(key=lambda way: (way[1].distance(route) > 4, way[0].rank, -way[1].length))
    for stretch, way in ways:
        width = _LETTER * sum(1 + (ord(letter) > 0x2E80) for letter in stretch.name)
        if stretch.name in named or way.length < 0.8 * width or len(named) >= _MOST_NAMES:
            continue
        for share in (0.5, 0.3, 0.7, 0.15, 0.85):
            half = width / way.length / 2
            start, end = geometry.along(stretch.line, np.array([share - half, share + half]))
            if (chord := float(np.linalg.norm(end - start))) < 0.78 * width:
                continue
            heading = (end - start) / chord * (1 if end[0] >= start[0] else -1)
            middle = (start + end) / 2 + 8 * np.array([heading[1], -heading[0]])
            letters = middle + np.linspace(-0.5, 0.5, len(stretch.name))[:, None] * width * heading
            if room.take_all(letters, (8, 8)):
                named.add(stretch.name)
                turn = round(np.degrees(np.arctan2(heading[1], heading[0])))
                yield Name(round(middle[0], 1), round(middle[1], 1), turn, stretch.name)
                break


def _path(lines: Iterable[Floats], ending: str = "") -> str:
    pairs = ((f"{x:g} {y:g}" for x, y in line.round(1).tolist()) for line in lines)
    return "".join(f"M{' '.join(line)}{ending}" for line in pairs)
