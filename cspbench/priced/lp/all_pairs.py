"""Pricing every pair in a few steps each, however many shores it lies in.

Wide shores give each vertex so much reach that no pair can be passed over. But a *chain* that goes
from each vertex to a near one seldom crosses a shore. So along it, the weight of the shores that
hold both of two vertices has few second differences, and is their running sum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, invert_lists, lists_of_pairs
from cspbench.graphs.support import Edges
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.cuts.membership import Membership
from cspbench.priced.network import Network
from cspbench.proof.units import SCALE

Keys = NDArray[np.uint32]  # as `edge_keys` gives them

_KEPT = 8  # edges of each vertex, if too many are below the limit to list


class Chain(NamedTuple):
    """It starts outside all shores, so it enters and leaves each in turn."""

    order: Ints
    crossed: Lists  # for each place, the shores that the step to it enters or leaves
    places: Lists  # for each shore, those places

    @classmethod
    def through(cls, network: Network, shores: Membership) -> "Chain":
        order = _by_nearest(network)
        changes = shores.bits[order]
        changes[1:] ^= shores.bits[order[:-1]]
        places, words = changes.nonzero()
        bits = np.unpackbits(changes[places, words].astype("<u8").view(np.uint8), bitorder="little")
        which, bit = np.divmod(np.flatnonzero(bits), 64)
        crossed = lists_of_pairs(places[which], 64 * words[which] + bit, len(order))
        return cls(order, crossed, invert_lists(crossed, shores.width))

    @property
    def steps(self) -> int:
        """How many `price_all` takes."""
        return len(self.order) ** 2 + int((np.diff(self.places.start) ** 2).sum())


class Charges(NamedTuple):
    """What is added to the scaled cost of an arc."""

    at_tail: Ints
    at_head: Ints
    within: Ints  # each shore, if that holds both ends


class _Cheapest(NamedTuple):
    """The least reduced costs at each vertex, in order."""

    reduced: Ints
    keys: Keys


def price_all(
    network: Network, chain: Chain, charges: Charges, limit: int, most: int, gives_up: bool
) -> tuple[Edges, Ints, Ints]:
    """List the edges or arcs below a limit; if there are `most`, only each vertex's cheapest.

    Return their reduced costs too, and the two least at each vertex, capped at the limit. If it
    `gives_up`, it ends with the first `most`.
    """
    n = len(chain.order)
    cheapest = _Cheapest(np.full((n, _KEPT), limit), np.zeros((n, _KEPT), np.uint32))
    keys, reduced = np.empty(most, np.uint32), np.empty(most, np.int64)
    differences = np.diff(charges.at_head[chain.order], prepend=0)
    charges = charges._replace(within=charges.within.copy())
    count = _walk(network, chain, charges, differences, limit, gives_up, keys, reduced, cheapest)
    keys, reduced = keys[:count], reduced[:count]
    if count == most and not gives_up:
        is_below = cheapest.reduced < limit
        keys, firsts = np.unique(cheapest.keys[is_below], return_index=True)
        reduced = cheapest.reduced[is_below][firsts]
    return keys.view(np.uint16).reshape(-1, 2), reduced, cheapest.reduced[:, :2].copy()


@compiled
def _walk(
    network: Network,
    chain: Chain,
    charges: Charges,
    differences: Ints,
    limit: int,
    gives_up: bool,
    keys: Keys,
    reduced: Ints,
    cheapest: _Cheapest,
) -> int:
    """Fill the last three, and return how many arcs are listed.

    `differences` are those of the charges on the arcs from the present vertex, along the chain.
    """
    order, crossed, places = chain
    n, count = len(order), 0
    for place in range(n):
        if gives_up and count == len(keys):
            break
        for entry in range(crossed.start[place], crossed.start[place + 1]):
            shore = crossed.item[entry]
            amount = charges.within[shore]
            charges.within[shore] = -amount
            for other in range(np.uint64(places.start[shore]), np.uint64(places.start[shore + 1])):
                differences[np.uint64(places.item[other])] += amount
                amount = -amount
        u = order[place]
        charge = charges.at_tail[u]
        for step in range(n if network.is_directed else place):
            v, charge = order[step], charge + differences[step]
            length = network.costs[np.uint64(u), np.uint64(v)]
            cost = SCALE * length + charge
            if cost < limit and u != v and length < network.no_road:
                key = v << 16 | u if network.is_directed or u < v else u << 16 | v
                if count < len(keys):
                    keys[count], reduced[count], count = key, cost, count + 1
                _keep(cheapest, u, cost, key)
                _keep(cheapest, v, cost, key)
    return count


@inner
def _keep(cheapest: _Cheapest, end: int, cost: int, key: int) -> None:
    (reduced, keys), at = cheapest, _KEPT - 1
    if cost < reduced[end, at]:
        while at and cost < reduced[end, at - 1]:
            reduced[end, at], keys[end, at], at = reduced[end, at - 1], keys[end, at - 1], at - 1
        reduced[end, at], keys[end, at] = cost, key


def _by_nearest(network: Network) -> Ints:
    """Go on to the nearest vertex that is left."""
    order, is_left = [0], np.arange(len(network.costs)) > 0
    for _ in range(len(is_left) - 1):
        near = network.neighbours[order[-1]]
        if not is_left[following := near[is_left[near].argmax()]]:
            left = np.flatnonzero(is_left)
            following = left[network.costs[order[-1], left].argmin()]
        order.append(int(following))
        is_left[following] = False
    return np.array(order)
