"""The least walking, if loads may be split at will: a transportation problem."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from cspbench.arrays import Bools, Floats, Ints
from cspbench.highs import check_status, new_highs, run_highs, set_options
from cspbench.problem.plan import sums_by


class Seats(NamedTuple):
    """Each home's choices of a round, with the walk to its nearest stop on that round."""

    homes: Ints
    rounds: Ints
    walks: Floats
    needed: Ints  # by each home
    room: Ints  # on each round

    def without(self, is_settled: Bools, loads: Ints) -> "Seats":
        """Leave out all the choices of some homes, which keep the seats that `loads` gives them."""
        homes, rounds, rest = self.homes, self.rounds, ~is_settled
        needed = self.needed - sums_by(homes, loads * is_settled, len(self.needed))
        room = self.room - sums_by(rounds, loads * is_settled, len(self.room))
        return Seats(homes[rest], rounds[rest], self.walks[rest], needed, room)

    def fit(self, loads: Ints) -> bool:
        """Tell whether these loads on the choices give everybody a seat."""
        is_whole = (sums_by(self.homes, loads, len(self.needed)) == self.needed).all()
        has_room = (sums_by(self.rounds, loads, len(self.room)) <= self.room).all()
        return bool(is_whole and has_room and (loads >= 0).all())


def least_walking(seats: Seats) -> tuple[Ints, Floats] | None:
    """Return the load on each choice, and what it costs to move a unit there, all told.

    The LP starts with everybody at the nearest stop, and its variables move them from there.
    """
    homes, rounds, walks, needed, room = seats
    order = np.lexsort((walks, homes))
    firsts = order[np.unique(homes[order], return_index=True)[1]]
    nearest, loads = np.zeros(len(needed), np.int64), np.zeros(len(homes), np.int64)
    nearest[homes[firsts]], loads[firsts] = firsts, needed[homes[firsts]]
    if seats.fit(loads):
        return loads, walks - walks[nearest[homes]]
    moves = np.flatnonzero(nearest[homes] != np.arange(len(homes)))
    origins, each = nearest[homes[moves]], np.arange(len(moves))
    movers, own_rows = np.unique(homes[moves], return_inverse=True)
    rows = np.concatenate((rounds[moves], rounds[origins], len(room) + own_rows))
    limits = np.append(room - sums_by(rounds, loads, len(room)), needed[movers])
    entries = np.repeat([1.0, -1.0, 1.0], len(moves)), (rows, np.tile(each, 3))
    matrix = csc_array(entries, (len(limits), len(moves)))
    longer, unit = walks[moves] - walks[origins], walks.max(initial=0) or 1.0
    highs = model_of(matrix, -np.inf, limits, longer / unit, needed[homes[moves]])
    set_options(highs, solver="simplex")
    if run_highs(highs) != highspy.HighsModelStatus.kOptimal:
        return None
    found = highs.getSolution()
    loads[moves] = np.rint(found.col_value)
    loads -= sums_by(origins, loads[moves], len(loads))
    prices, least = walks - unit * np.array(found.row_dual)[rounds], np.full(len(needed), np.inf)
    np.minimum.at(least, homes, prices)
    return (loads, prices - least[homes]) if seats.fit(loads) else None


def model_of(matrix: Any, low: Any, high: Any, costs: Floats, most: Any) -> Any:
    """Return an LP whose rows lie between `low` and `high`, and its columns from 0 to `most`."""
    highs, columns, (height, width) = new_highs(), csc_array(matrix), matrix.shape
    sides = np.full(height, low, float), np.full(height, high, float)
    check_status(highs.addRows(height, *sides, 0, [], [], []))
    places = columns.indptr[:-1].astype(np.int32), columns.indices.astype(np.int32)
    ranges = np.zeros(width), np.full(width, most, float)
    check_status(highs.addCols(width, costs, *ranges, columns.nnz, *places, columns.data))
    return highs
