"""Costs that the input lists, as a matrix or pair by pair. They may be one-way, or missing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.errors import InputError
from cspbench.instance.distances.blocks import NOISE, Distances, Vertices, row_blocks
from cspbench.instance.options import Options
from cspbench.reading.links import Links
from cspbench.reading.source import Source

_ASYMMETRY = 1e-12


def are_alike(there: Floats, back: Floats) -> Bools:
    return np.asarray(np.maximum(there, back) <= np.minimum(there, back) * (1 + _ASYMMETRY))


MERGERS: dict[str | None, Callable[[Floats, Floats], Floats]] = {
    None: lambda there, back: np.where(are_alike(there, back), np.minimum(there, back), there),
    "min": np.minimum,
    "mean": lambda there, back: there / 2 + back / 2,
    "max": np.maximum,
}


@dataclass(frozen=True, eq=False)
class Tabulated(Distances):
    """A matrix of distances, which are infinite where there is no road."""

    matrix: Floats

    @classmethod
    def of(cls, matrix: Floats) -> Self:
        stops, n = matrix.shape
        blocks = (matrix[rows] for rows in row_blocks(stops, n))
        largest = max(block.max(where=block < np.inf, initial=0) for block in blocks)
        return cls(stops, n, NOISE * float(largest), matrix)

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        return np.array(self.matrix[stops][:, vertices])


def merge_directions(square: Floats, symmetric: str | None) -> None:
    """Make one cost of the two, in place. By default only noise is evened out."""
    merge = MERGERS[symmetric]
    for rows in row_blocks(len(square), len(square)):
        rest = slice(rows.start, None)
        there, back = square[rows, rest].copy(), square[rest, rows].T.copy()
        square[rows, rest], square[rest, rows] = merge(there, back), merge(back, there).T


def settle_gaps(links: Links, square: Floats, options: Options, *, is_own: bool) -> None:
    """Let a cost stand for the way back too, in place, if the table lists each pair once."""
    is_listed = ~np.isnan(square)
    np.fill_diagonal(is_listed, False)
    twice = int((is_listed & is_listed.T).sum()) // 2
    once, every = int(is_listed.sum()) - 2 * twice, len(square) * (len(square) - 1) // 2
    if options.one_way or once <= twice or not _agrees(square):
        return
    # Pairs that have rows with no cost have a way to say that there is no road.
    has_blanks = bool((np.isnan(links.values) & (links.starts != links.ends)).any())
    is_a_ring = len(square) > 2 and (is_listed.sum(axis=1) == 1).all()
    is_a_triangle = not (np.triu(is_listed).any() and np.tril(is_listed).any())
    is_whole = once + twice == every and not is_a_ring
    if links.shape == "matrix":
        is_a_half = is_a_triangle or (is_whole and not twice)
    elif has_blanks:
        is_a_half = is_a_triangle and 4 * once > 3 * every > 3
    else:
        is_a_half = (is_whole and (is_own or not twice)) or (is_a_triangle and 4 * once > 3 * every)
    says_no_road = has_blanks or (links.shape == "matrix" and twice > 0 and not is_own)
    if is_a_half or (options.symmetric and not says_no_road):
        for rows in row_blocks(len(square), len(square)):
            square[rows] = filled(square[rows], square[:, rows].T)
    elif not says_no_road:
        raise one_way_doubt(links.source, twice)


def one_way_doubt(source: Source, twice: int) -> InputError:
    return source.error(
        f"{'most pairs are' if twice else 'each pair is'} listed once, so the roads may go "
        "both ways or one way; give --symmetric min for both, or --one-way"
    )


def filled(there: Floats, back: Floats) -> Floats:
    return np.where(np.isnan(there), back, there)


def _agrees(square: Floats) -> bool:
    """Say whether each pair that is listed in both directions has the same cost in both."""
    blocks = ((square[rows], square[:, rows].T) for rows in row_blocks(len(square), len(square)))
    return all((are_alike(there, back) | np.isnan(there + back)).all() for there, back in blocks)
