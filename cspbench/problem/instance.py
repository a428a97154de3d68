"""An instance of the covering salesman problem."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Floats, Ints

Label = int | str


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """A complete graph with costs and cover sets, on the vertices 0 to n − 1.

    Attributes:
        costs: Symmetric non-negative integers with a zero diagonal, in units of 10^−decimals.
        covers: `covers[i, v]` says that i covers v. Row i is the paper's D(i), and column v its
            C(v). Every vertex covers itself.
        labels: What the user calls each vertex.
        k: How many nearest neighbours each vertex covers, if the cover was made that way.
        coordinates: Points in the plane to draw the vertices at, if there are any.
    """

    name: str
    costs: Ints
    covers: Bools
    labels: tuple[Label, ...]
    k: int | None = None
    decimals: int = 0
    coordinates: Floats | None = None

    @property
    def n(self) -> int:
        return len(self.labels)

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of all that decides the optimum: the costs and the cover sets."""
        digest = hashlib.sha256(f"{self.n} {self.decimals}\n".encode())
        digest.update(np.ascontiguousarray(self.costs, dtype="<i8").data)
        digest.update(np.packbits(self.covers.ravel()).data)
        return digest.hexdigest()

    def in_user_units(self, length: float) -> float:
        """Convert a sum of `costs` to the units of the input. Integers stay so if they can."""
        return length if self.decimals == 0 else float(length / 10**self.decimals)
