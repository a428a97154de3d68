"""OSRM with its stock profiles: preparing a map, and asking it."""

import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import osrm

from cspbench.arrays import Floats
from cspbench.progress_bar import steps
from cspbench.streets.extract import Extract

_MAP = "map.osrm"
_TRAVELLERS = {"car": "driving", "foot": "walking"}
# OSRM moves a place off any island of roads that is smaller than this. A stop must stay on its own.
_SMALL_ISLAND = {"car": 0, "foot": 1000}


def prepare(extract: Extract, profile: str, folder: Path) -> None:
    """Fill the folder for an `Engine`.

    It is for multi-level Dijkstra, since contracting the footways takes a hundred times as long.
    """
    extract.check()
    source, prepared = folder / f"map{extract.ending}", folder / _MAP
    source.symlink_to(extract.path.absolute())
    rules = Path(osrm.__file__).parent / "share" / "profiles" / f"{profile}.lua"
    island = f"--small-component-size={_SMALL_ISLAND[profile]}"
    commands: list[list[Any]] = [
        ["extract", source, "--profile", rules, "--output", prepared, island],
        ["partition", prepared],
        ["customize", prepared],
    ]
    purpose = _TRAVELLERS[profile]
    for command in steps(commands, f"Preparing the map for {purpose}"):
        # With one thread, the same extract gives the same tables on any machine.
        words = [sys.executable, "-P", "-m", "osrm", *command, "--threads=1", "--verbosity=ERROR"]
        done = subprocess.run(words, capture_output=True, text=True, errors="replace")
        if "no edges remaining" in done.stderr:
            raise extract.error(f"this extract has no roads for {purpose}")
        if done.returncode:
            raise extract.error(
                f"OSRM could not prepare it in {folder.parent}: {_cause(done.stderr)}"
            )
    source.unlink()


def _cause(messages: str) -> str:
    if of_the_system := re.search(r"possible cause: \W*([\w ]+)", messages):
        return of_the_system[1]
    return messages.rpartition("[error]")[2].strip() or "it was stopped, or memory or disk ran out"


class Engine:
    def __init__(self, folder: Path) -> None:
        self._osrm = osrm.OSRM(
            storage_config=str(folder / _MAP), algorithm="MLD", use_shared_memory=False
        )

    def metres_to_road(self, places: Floats) -> Floats:
        asked = (osrm.NearestParameters(coordinates=[place]) for place in _coordinates(places))
        return np.array([self._osrm.Nearest(one)["waypoints"][0]["distance"] for one in asked])

    def seconds(self, starts: Floats, ends: Floats) -> Floats:
        """Return a row for each start. It is infinite where there is no road."""
        return _numbers(self._table(starts, ends, "duration")["durations"])

    def whole_metres(self, starts: Floats, end: Floats, most_moved: Floats) -> Floats:
        """Return how far each start is from the end, with the ways to and from the road.

        `most_moved` says how far each start, and then the end, may be moved to get off an island.
        """
        reply = self._table(starts, end[None], "distance", radiuses=most_moved.tolist())
        moved = np.array([start["distance"] for start in reply["sources"]])
        on_road = _numbers(reply["distances"])[:, 0]
        return np.asarray(moved + on_road + reply["destinations"][0]["distance"])

    def line(self, start: Floats, end: Floats) -> Floats:
        ends = _coordinates(np.array([start, end]))
        asked = osrm.RouteParameters(coordinates=ends, geometries="geojson", overview="full")
        return _numbers(self._osrm.Route(asked)["routes"][0]["geometry"]["coordinates"])

    def _table(self, starts: Floats, ends: Floats, measure: str, **more: Any) -> Any:
        places = _coordinates(np.vstack((starts, ends)))
        asked = osrm.TableParameters(
            coordinates=places,
            sources=range(len(starts)),
            destinations=range(len(starts), len(places)),
            annotations=[measure],
            generate_hints=False,
            **more,
        )
        return self._osrm.Table(asked)


def _coordinates(places: Floats) -> list[tuple[float, float]]:
    return [(longitude, latitude) for longitude, latitude in places.tolist()]


def _numbers(rows: Any) -> Floats:
    numbers = np.array([list(row) for row in rows], float)
    return np.where(np.isnan(numbers), np.inf, numbers)
