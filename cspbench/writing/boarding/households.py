"""As few split households as can be found, and with that the least walking."""

import highspy
import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from cspbench.arrays import Bools, Floats, Ints
from cspbench.highs import check_status, run_highs, set_options
from cspbench.writing.boarding.cheapest import Seats, least_walking, model_of

# The search is limited by counts and not by time, so that a plan always gets the same answer.
_MOST_MOVES, _MOST_NODES = 600, 200


def best_loads(seats: Seats) -> Ints | None:
    """Return the load on each choice, unless floating point is too coarse to find any that fit."""
    if (cheapest := least_walking(seats)) is None:
        return None
    loads, regrets = cheapest
    is_split = _is_split(seats, loads)
    if not is_split.any():
        return loads
    is_free = np.isin(seats.homes, seats.homes[is_split | _likely_moves(seats, loads, regrets)])
    free = seats.without(~is_free, loads)
    joined = _join(free, loads[is_free])
    if joined is not None and free.fit(joined):
        loads[is_free] = joined
    return loads


def _is_split(seats: Seats, loads: Ints) -> Bools:
    return np.asarray((loads > 0) & (loads < seats.needed[seats.homes]))


def _likely_moves(seats: Seats, loads: Ints, regrets: Floats) -> Bools:
    """Mark the cheapest few unused choices for each load and each two rounds."""
    present = np.zeros(len(seats.needed), np.int64)
    present[seats.homes[loads > 0]] = seats.rounds[loads > 0]
    moves = np.flatnonzero(loads == 0)
    moves = moves[np.argsort(regrets[moves], kind="stable")]
    homes = seats.homes[moves]
    features = np.column_stack((present[homes], seats.rounds[moves], seats.needed[homes]))
    kinds = np.unique(features, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(kinds, kind="stable")
    ranks = np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])
    likeliest = order[np.lexsort((order, ranks))[:_MOST_MOVES]]
    return np.isin(np.arange(len(loads)), moves[likeliest])


def _join(seats: Seats, loads: Ints) -> Ints | None:
    """Choose by a MIP who rides whole, and by the LP how the others are split."""
    is_whole = _whole_choices(seats, loads)
    joined = np.where(is_whole, seats.needed[seats.homes], 0)
    is_settled = np.isin(seats.homes, seats.homes[is_whole])
    if (rest := least_walking(seats.without(is_settled, joined))) is None:
        return None
    joined[~is_settled] = rest[0]
    return joined


def _whole_choices(seats: Seats, loads: Ints) -> Bools:
    """Mark those that take a whole home. The MIP starts from `loads`, so it can only improve.

    Its columns say whether a choice takes the whole home, which share of a split home it takes, and
    whether a home is split. It first minimises the splits, and then the walking.
    """
    homes, own = np.unique(seats.homes, return_inverse=True)
    count, each, weights = len(own), np.arange(len(own)), seats.needed[seats.homes].astype(float)
    of_home = csr_array((np.ones(count), (own, each)))
    on_round = csr_array((weights, (seats.rounds, each)), (len(seats.room), count))
    split, all_splits = eye_array(len(homes)), csr_array(np.ones((1, len(homes))))
    rows = [
        [None, None, all_splits],
        [of_home, None, split],
        [None, of_home, -split],
        [on_round, on_round, None],
    ]
    sums = np.repeat([1, 0], len(homes))
    low = np.concatenate(([0], sums, np.zeros(len(seats.room))))
    high = np.concatenate(([np.inf], sums, seats.room))
    splits = np.repeat([0.0, 1.0], [2 * count, len(homes)])
    highs = model_of(block_array(rows), low, high, splits, 1)
    columns = np.arange(len(splits), dtype=np.int32)
    is_integer = np.repeat([1, 0, 1], [count, count, len(homes)]).astype(np.uint8)
    check_status(highs.changeColsIntegrality(len(columns), columns, is_integer))
    set_options(highs, mip_max_nodes=_MOST_NODES, mip_rel_gap=0.0, mip_allow_restart=False)

    is_part, shares = _is_split(seats, loads), loads / weights
    best = np.concatenate((shares * ~is_part, shares * is_part, of_home @ is_part > 0))
    walking = np.tile(weights * seats.walks, 2)
    for costs in (splits, np.append(walking / (walking.mean() or 1), np.zeros(len(homes)))):
        check_status(highs.changeColsCost(len(columns), columns, costs))
        check_status(highs.changeRowBounds(0, 0, np.rint(splits @ best)))
        start = highspy.HighsSolution()
        start.col_value = best.tolist()
        highs.setSolution(start)
        run_highs(highs)
        if (found := highs.getSolution()).value_valid:
            best = np.array(found.col_value)
    return np.asarray(best[:count] > 0.5)
