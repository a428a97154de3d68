"""What every reader produces, and how that and a cover rule become the fields of an instance."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.problem import covers
from cspbench.problem.costs import make_costs
from cspbench.problem.distances import Distances
from cspbench.problem.formats.cover_file import read_cover
from cspbench.problem.labels import Label
from cspbench.problem.limits import MAX_DECIMALS
from cspbench.problem.source import Source, quote

Cover = Mapping[Any, Iterable[Any]] | str | Path


class InstanceFields(TypedDict):
    costs: Ints
    covers: Bools
    labels: tuple[Label, ...]
    k: int | None
    decimals: int
    coordinates: Floats | None


@dataclass(frozen=True, kw_only=True)
class Graph:
    """Checked vertices and their unrounded distances.

    Attributes:
        decimals: The precision that the file's format prescribes, if it does.
        clusters: The vertex sets of a GTSPLIB file.
    """

    source: Source
    labels: tuple[Label, ...]
    distances: Distances
    coordinates: Floats | None = None
    decimals: int | None = None
    clusters: Sequence[Sequence[int]] = ()

    def instance_fields(
        self, k: int | None, radius: float | None, cover: Cover | None, decimals: int | None
    ) -> InstanceFields:
        # The options are checked before anything of size n × n is made.
        self._check_one_rule(k=k, radius=radius, cover=cover)
        k = self._whole_option("k", k, len(self.labels) - 1)
        decimals = self._whole_option("decimals", decimals, MAX_DECIMALS)
        cover_sets = self._covers(k, radius, cover)
        costs, decimals = make_costs(
            self.source, self.distances, self.decimals if decimals is None else decimals
        )
        return InstanceFields(
            costs=costs,
            covers=cover_sets,
            labels=self.labels,
            k=k,
            decimals=decimals,
            coordinates=None if self.coordinates is None else np.array(self.coordinates, order="C"),
        )

    def _check_one_rule(self, **rules: object) -> None:
        given = [name for name, value in rules.items() if value is not None]
        if len(given) > 1:
            raise self.source.error(f"give one of k, radius and cover, not {' and '.join(given)}")
        if not given and not self.clusters:
            raise self.source.error("say what each vertex covers: give k, radius or cover")
        if given and self.clusters:
            self.source.warn(f"the file's GTSP sets are ignored, because {given[0]} is given")

    def _whole_option(self, name: str, value: object, most: int) -> int | None:
        if value is None:
            return None
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or not 0 <= int(value) <= most
        ):
            reason = f" for {most + 1} vertices" if name == "k" else ""
            raise self.source.error(
                f"{name} must be a whole number from 0 to {most}{reason}, not {quote(value)}"
            )
        return int(value)

    def _covers(self, k: int | None, radius: float | None, cover: Cover | None) -> Bools:
        if k is not None:
            return covers.nearest(self.distances, self.labels, k)
        if radius is not None:
            if not is_length(radius):
                raise self.source.error(
                    f"radius must be a finite number that is not negative, not {quote(radius)}"
                )
            return covers.within(self.distances, float(radius))
        if cover is None:
            return covers.clustered(len(self.labels), self.clusters)
        if isinstance(cover, str | Path):
            return read_cover(cover, self.labels)
        if isinstance(cover, Mapping):
            return covers.listed(self.source, self.labels, cover)
        raise self.source.error(
            "cover must map each vertex to those that it covers, or be the path of a cover file"
        )


def is_length(value: Any) -> bool:
    """Say whether the value is a finite number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return 0 <= (int(value) if isinstance(value, Integral) else float(value)) <= sys.float_info.max
