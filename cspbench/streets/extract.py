"""An OpenStreetMap file: whether it is whole, what it covers, and its streets."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium

from cspbench.arrays import Bools, Floats
from cspbench.errors import InputError
from cspbench.printable import printable

_ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")
_METRES_IN_A_DEGREE = 111_195


class Street(NamedTuple):
    """`kind` is the value of the way's `highway` tag, such as "primary" or "footway"."""

    name: str
    kind: str
    line: Floats


class Extract:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise self.error("this is no file" if path.exists() else "there is no such file")
        endings = [ending for ending in _ENDINGS if path.name.lower().endswith(ending)]
        if not endings:
            raise self.error("expected an OpenStreetMap extract, whose name ends in .osm.pbf")
        if not path.stat().st_size:
            raise self.error("the file is empty")
        self.ending = endings[0]
        # An absolute name is never taken for an address to download from.
        self._file = osmium.io.File(str(path.absolute()), self.ending[1:])

    def error(self, cause: str) -> InputError:
        return InputError(printable(f"{self.path}: {cause}"))

    def digest(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:32]

    def check(self) -> None:
        """Read it to its end."""
        with self._reading():
            osmium.apply(osmium.io.Reader(self._file), osmium.filter.KeyFilter("highway"))

    def is_outside(self, places: Floats) -> Bools:
        """Mark what lies beyond the bounds that the file states, where roads are missing."""
        with self._reading(), osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
            box = reader.header().box()
        if not box.valid():
            return np.zeros(len(places), bool)
        low, high = ((corner.lon, corner.lat) for corner in (box.bottom_left, box.top_right))
        return np.asarray(((places < low) | (places > high)).any(axis=1))

    def streets_around(self, points: Floats, metres: float) -> list[Street]:
        narrowing = math.cos(math.radians(points[:, 1].mean()))
        margin = metres / _METRES_IN_A_DEGREE / np.array([narrowing, 1])
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        ways = osmium.FileProcessor(self._file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
        ways.with_filter(osmium.filter.KeyFilter("highway"))
        streets = []
        with self._reading():
            for way in ways:
                assert isinstance(way, osmium.osm.Way)
                for line in _pieces(way) if way.tags.get("area") != "yes" else ():
                    if (line.max(axis=0) >= low).all() and (line.min(axis=0) <= high).all():
                        streets.append(
                            Street(way.tags.get("name") or "", way.tags["highway"], line)
                        )
        return streets

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            cause = f"this is cut off, damaged or no OpenStreetMap extract ({error})"
            raise self.error(f"{cause}; download it again") from None


def _pieces(way: osmium.osm.Way) -> list[Floats]:
    """A way that leaves the extract has nodes without a place."""
    pieces: list[list[tuple[float, float]]] = [[]]
    for node in way.nodes:
        if (place := node.location).valid():
            pieces[-1].append((place.lon, place.lat))
        else:
            pieces.append([])
    return [np.array(piece) for piece in pieces if len(piece) > 1]
