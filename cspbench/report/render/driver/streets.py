"""The streets around the rounds: those that a picture shows, and those that a leg runs along."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from cspbench.arrays import Floats
from cspbench.report.render.maps.geometry import Projection, rank_of

if TYPE_CHECKING:
    from cspbench.streets.extract import Street

_ON_A_STREET = 1e-5  # degrees; about a metre
_LEAST_DEGREES_TO_NAME = 2e-4  # A street that is only crossed is not named.
_FINEST = 0.4  # on the sheet


class Stretch(NamedTuple):
    """A street, or a part of it, on a sheet."""

    name: str
    rank: int
    line: Floats


class Streets:
    def __init__(self, streets: "Sequence[Street]") -> None:
        self._streets = [street for street in streets if rank_of(street.kind) is not None]
        self._tree = shapely.STRtree([shapely.LineString(one.line) for one in self._streets])

    def within(self, projection: Projection, last_rank: int) -> Iterator[Stretch]:
        """Cut them to a sheet. Those of one name and rank are joined where they meet."""
        corners, size = projection.corners, projection.size
        pieces: dict[tuple[str, int], list[Floats]] = {}
        for found in np.sort(self._tree.query(shapely.box(*corners.ravel()))).tolist():
            name, kind, line = self._streets[found]
            if (rank := rank_of(kind) or 0) <= last_rank:
                pieces.setdefault((name, rank), []).append(projection.spots(line))
        for (name, rank), lines in pieces.items():
            joined = shapely.line_merge(shapely.MultiLineString(lines))
            for part in shapely.get_parts(shapely.clip_by_rect(joined, 0, 0, *size)):
                yield Stretch(name, rank, shapely.get_coordinates(part.simplify(_FINEST)))

    def names_along(self, line: Floats) -> list[str]:
        middles = shapely.points((line[:-1] + line[1:]) / 2)
        steps, found = self._tree.query_nearest(middles, _ON_A_STREET, all_matches=False)
        lengths = np.linalg.norm(np.diff(line, axis=0), axis=1)[steps]
        named = zip((self._streets[at].name for at in found), lengths, strict=True)
        names = [
            name
            for name, parts in groupby(named, key=lambda part: part[0])
            if name and sum(length for _, length in parts) >= _LEAST_DEGREES_TO_NAME
        ]
        return [name for name, _ in groupby(names)]
