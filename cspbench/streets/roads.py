"""What an extract says of some places. It is worked out once, and kept."""

import sys
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.printable import printable
from cspbench.streets.driving import Driving, drive
from cspbench.streets.walking import Walks, walks_to_nearest, walks_within

if TYPE_CHECKING:
    from cspbench.streets.engine import Engine
    from cspbench.streets.extract import Street

CREDIT = "© OpenStreetMap contributors"

_NEEDED = ("osrm-bindings", "osmium", "filelock", "platformdirs")


class Roads:
    def __init__(self, path: str | Path) -> None:
        version = _engine_version(path)
        from cspbench.streets.extract import Extract
        from cspbench.streets.store import Store

        self.engine_name = f"OSRM {version}"
        self._extract = Extract(Path(path))
        self._store = Store(f"{self._extract.digest()}-osrm-{version}")

    def driving(self, stops: Floats, most_moved: float) -> Driving:
        """No stop is moved to a road by more than so many metres."""
        is_outside = self._extract.is_outside(stops)
        return self._store.table(
            Driving,
            lambda: drive(self._car, stops, is_outside, most_moved),
            *(stops, np.array([most_moved])),
        )

    def walks_within(self, stops: Floats, places: Floats, metres: float) -> Walks:
        """Return at least each walk from a place to a stop that is at most this long."""
        return self._store.table(
            Walks,
            lambda: walks_within(self._foot, stops, places, metres),
            *(stops, places, np.array([metres, np.nan])),
        )

    def walks_to_nearest(self, stops: Floats, places: Floats, count: int) -> Walks:
        """Return at least the `count` shortest walks to each stop."""
        return self._store.table(
            Walks,
            lambda: walks_to_nearest(self._foot, stops, places, count),
            *(stops, places, np.array([np.nan, count])),
        )

    def line(self, start: Floats, end: Floats) -> Floats:
        """Return the way that a car takes, from the road at one stop to the road at the other."""
        return self._car.line(start, end)

    def streets_around(self, points: Floats, metres: float) -> "list[Street]":
        """Return the streets that reach into the box around the points, with this margin."""
        return self._extract.streets_around(points, metres)

    @cached_property
    def _car(self) -> "Engine":
        return self._engine("car")

    @cached_property
    def _foot(self) -> "Engine":
        return self._engine("foot")

    def _engine(self, profile: str) -> "Engine":
        from cspbench.streets.engine import Engine, prepare

        folder = self._store.folder(profile, lambda new: prepare(self._extract, profile, new))
        return Engine(folder)


def _engine_version(path: str | Path) -> str:
    try:
        return [metadata.version(name) for name in _NEEDED][0]  # noqa: RUF015  (all must be there)
    except metadata.PackageNotFoundError:
        python = "Python 3.12 or later, and " * (sys.version_info < (3, 12))
        cause = f"routing needs {python}the extra: pip install 'cspbench[streets]'"
        raise InputError(printable(f"{path}: {cause}")) from None
