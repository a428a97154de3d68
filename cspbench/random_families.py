"""Seeded random points in the unit square.

They come from SHAKE-256 by whole-number arithmetic, so no machine or library can change them.
"""

import hashlib
import math
import re
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple, Self

KINDS = ("uniform", "clustered")
DECIMALS = 6  # of the coordinates, and by default of the costs

_SIDE = 10**DECIMALS
_SPREAD = _SIDE // 20  # the standard deviation of a cluster
_NAME = re.compile(rf"({'|'.join(KINDS)})([1-9]\d{{0,3}}|10000)(?:-s(\d{{1,18}}))?-(\d{{1,18}})")


class Draw(NamedTuple):
    """One member of a family. It does not depend on how many others are drawn."""

    kind: str
    n: int
    seed: int
    number: int

    @classmethod
    def named(cls, name: str) -> Self | None:
        """Return the member that has a name such as uniform100-7 or clustered50-s3-0."""
        if not (match := _NAME.fullmatch(name.casefold())):
            return None
        return cls(match[1], int(match[2]), int(match[3] or 0), int(match[4]))

    def family(self, kind: str | None = None) -> str:
        """Name the family, or one that a config calls by another word than its kind."""
        return f"{kind or self.kind}{self.n}" + (f"-s{self.seed}" if self.seed else "")

    def points(self) -> list[tuple[float, float]]:
        numbers = self._numbers()
        points = _pairs(numbers)
        if self.kind == "clustered":
            centres = list(islice(points, max(2, math.isqrt(self.n) // 2)))
            points = _around(centres, numbers)
        return [(x / _SIDE, y / _SIDE) for x, y in islice(points, self.n)]

    def _numbers(self) -> Iterator[int]:
        for place in count():
            text = f"{self.kind} {self.n} {self.seed} {self.number} {place}"
            yield int.from_bytes(hashlib.shake_256(text.encode()).digest(8), "big") % _SIDE


def _pairs(numbers: Iterator[int]) -> Iterator[tuple[int, int]]:
    return zip(numbers, numbers, strict=True)


def _around(centres: list[tuple[int, int]], numbers: Iterator[int]) -> Iterator[tuple[int, int]]:
    """A sum of twelve uniform numbers is nearly normal, and takes no floating-point function."""
    while True:
        centre = centres[next(numbers) % len(centres)]
        x, y = (c + (sum(islice(numbers, 12)) - 6 * _SIDE) * _SPREAD // _SIDE for c in centre)
        if 0 <= x < _SIDE and 0 <= y < _SIDE:
            yield x, y
