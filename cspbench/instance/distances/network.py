"""A list of streets: it has only some pairs, and a way may pass any of its vertices."""

from dataclasses import replace

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.listed import MERGERS, are_alike, one_way_doubt
from cspbench.instance.options import Options
from cspbench.reading.links import Indices, Links


def are_streets(links: Links, stops: int) -> bool:
    """A table has over three in four of the stops' pairs, and of all if it joins homes to homes."""
    if links.shape == "matrix" or not links.may_have_marks:
        return False
    low, high = np.minimum(links.starts, links.ends), np.maximum(links.starts, links.ends)
    if ((low >= stops) & (low < high)).any():
        pairs, n = len(np.unique(_keys(low, high)[low < high])), len(np.union1d(low, high))
    else:
        is_listed, is_among = np.zeros((stops, stops), bool), (low < high) & (high < stops)
        is_listed[low[is_among], high[is_among]] = True
        pairs, n = int(is_listed.sum()), stops
    return n > 1 and 4 * pairs <= 3 * n * (n - 1) // 2


def directed(streets: Links, options: Options) -> Links:
    """Return one link for each way that a street goes. Of parallel streets the cheapest counts."""
    is_blank = np.isnan(streets.values)
    ways = cheapest(streets.only(~is_blank))
    back = _ways_back(ways)
    is_once = np.isnan(back)
    once, twice = is_once.sum(), (~is_once).sum() // 2
    says_which = options.one_way or streets.shape == "directed" or is_blank.any()
    if not says_which and once > twice and (is_once | are_alike(ways.values, back)).all():
        if not options.symmetric:
            raise one_way_doubt(streets.source, twice)
        ways = _both_ways(ways)
    return replace(ways, shape="directed")


def merged(ways: Links, symmetric: str | None) -> Links:
    """Make one cost of the two directions of each street, if the user asks for that."""
    if symmetric is None:
        return ways
    back = np.nan_to_num(_ways_back(ways), nan=np.inf, posinf=np.inf)
    return _both_ways(replace(ways, values=MERGERS[symmetric](ways.values, back)))


def _keys(starts: Indices, ends: Indices) -> Ints:
    return starts.astype(np.int64) << 32 | ends


def cheapest(links: Links) -> Links:
    """Keep one link for each start and end, in the order of those."""
    links = links.only(np.argsort(links.values, kind="stable"))
    return links.only(np.unique(_keys(links.starts, links.ends), return_index=True)[1])


def _ways_back(ways: Links) -> Floats:
    keys, wanted = _keys(ways.starts, ways.ends), _keys(ways.ends, ways.starts)
    found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[found] == wanted, ways.values[found], np.nan)


def _both_ways(ways: Links) -> Links:
    starts, ends = np.append(ways.starts, ways.ends), np.append(ways.ends, ways.starts)
    values = np.tile(ways.values, 2)
    return cheapest(replace(ways, starts=starts, ends=ends, values=values, lines=None))
