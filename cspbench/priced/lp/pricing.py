"""Bounds over all edges from any multipliers, in exact integer arithmetic.

The LP only suggests the multipliers, so its rounding errors cannot make a bound wrong. The argument
is in docs/certificates.md; the checker repeats the computation with code of its own.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import owners_of
from cspbench.graphs.support import Edges, sorted_edges
from cspbench.jit.decorators import compiled, inlined
from cspbench.priced.cuts import levels
from cspbench.priced.cuts.membership import Membership, membership
from cspbench.priced.cuts.rows import Rows, shores_of
from cspbench.priced.lp.all_pairs import Chain, Charges, price_all
from cspbench.priced.network import Network, edges_among
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.proof.units import LARGEST_LOAD, SCALE

_NO_EDGE = 1 << 60
_LISTED = 60  # near edges for each vertex
_STEPS_FOR_A_WORD, _LEAST_STEPS = (
    2,
    1 << 22,
)  # of a chain: as long as a pair's word takes; worth one


class _Tariff(NamedTuple):
    """An edge gains `toll` at each end, less what is `retained` by the shores that hold both."""

    shores: Membership
    retained: Ints  # for each word of shores, each of its bytes, and each value of that
    toll: Ints  # of each single level
    outflow: Ints  # what an arc gains besides at its tail
    reach: Ints  # the most that the edges at a vertex can gain from it


class Prices:
    """The bound of some multipliers, and the reduced costs of `edges`, in units of 1 / SCALE.

    `live` is None while every edge is live. Then only pairs that are near enough to have a reduced
    cost below `limit` are looked at, and `edges` holds those.

    Attributes:
        bound: On the objective, rounded up from `unrounded`.
        constant: The multipliers times the right sides.
        value: A bound on the LP's cost, for the tours that meet the `target`.
    """

    def __init__(
        self,
        objective: PricedObjective,
        rank: Ints,
        live: Edges | None,
        rows: Rows,
        multipliers: Ints,
        limit: float,
        target: int = 0,
    ) -> None:
        network, n = objective.network, len(rank)
        self._network, self._is_partial = network, live is None
        shores = membership(rows, rank)
        self._tariff = _tariff(network, levels.count(network), rows, shores, multipliers)
        if live is None:
            self.edges, self.reduced, self._cheapest = self._near(
                int(limit * SCALE) + 1, _LISTED * n, gives_up=False
            )
        else:
            self.edges = live
            self.reduced, self._cheapest = _reduced_costs(network, self._tariff, live)
        self.constant = sum(map(int.__mul__, multipliers.tolist(), rows.rhs.tolist()))
        self._cheapest[: objective.hubs] = 0
        pairs = self._cheapest.sum(axis=1)
        twice_bound = 2 * self.constant + sum(pairs[pairs < 0].tolist())
        twice_bound += sum(self._loss_at(hub) for hub in range(objective.hubs))
        penalties = 2 * self._tariff.toll[levels.of_misses(network)]
        self._twice_bound, (above, below) = objective.bounds(twice_bound, penalties, target)
        self.bound, self.unrounded = -(-above // below), above / below
        self.value = self._twice_bound / (2 * SCALE)

    def survivors(self, most_cost: int, most: int) -> Edges | None:
        """List the edges that a tour of at most this cost might use, or None if they are many."""
        room = max(-1, min(2 * SCALE * most_cost - self._twice_bound, 4 * _NO_EDGE))
        if not self._is_partial:
            return self.edges[_within(self.edges, self.reduced, self._cheapest, room)]
        limit = min(room // 2 + 1 - min(0, int(self._cheapest.min())), _NO_EDGE)
        if (near := self.below(limit, most)) is None:
            return None
        return sorted_edges(near[0][_within(*near, self._cheapest, room)])

    def below(self, limit: int, most: int) -> tuple[Edges, Ints] | None:
        """Of all edges, list those with a reduced cost below the limit, unless they are many."""
        edges, reduced, _ = self._near(limit, most, gives_up=True)
        return (edges, reduced) if len(edges) < most else None

    def _near(self, limit: int, most: int, gives_up: bool) -> tuple[Edges, Ints, Ints]:
        """Take the quicker of two ways to the same prices."""
        network, tariff, n = self._network, self._tariff, len(self._tariff.reach)
        last_near = SCALE * network.costs[np.arange(n), network.neighbours[:, -1]]
        words = int(tariff.shores.busy[last_near - 2 * tariff.reach < limit, 0].sum())
        if (steps := _STEPS_FOR_A_WORD * n * words) > n * n + _LEAST_STEPS:
            chain = Chain.through(network, tariff.shores)
            if chain.steps < steps:
                within, toll = tariff.retained[:, :, 1 << np.arange(8)].ravel(), tariff.toll[:n]
                charges = Charges(-toll - tariff.outflow, -toll, within)
                return price_all(network, chain, charges, limit, most, gives_up)
        near = _near_arcs if network.is_directed else _near_edges
        return near(network, tariff, limit, most, gives_up)

    def _loss_at(self, hub: int) -> int:
        """A hub may have any of its edges, so each that is negative counts."""
        if self._is_partial:
            pairs = np.column_stack(np.broadcast_arrays(hub, np.arange(len(self._cheapest))))
            edges = edges_among(self._network, np.vstack((pairs, pairs[:, ::-1])))
            reduced = _reduced_costs(self._network, self._tariff, edges)[0]
        else:
            reduced = self.reduced[(self.edges[:, 0] == hub) | (self.edges[:, 1] == hub)]
        return sum(reduced[reduced < 0].tolist())


def round_multipliers(rows: Rows, duals: Floats) -> Ints:
    """Scale to integers, shrunk if need be so that no reduced cost can overflow."""
    scaled = np.nan_to_num(duals * SCALE, posinf=0.0).clip(0)
    weights = np.repeat(scaled, np.diff(rows.start)) * np.abs(rows.weight)
    load = float(weights.sum())
    if 2 * load >= LARGEST_LOAD:
        shores = shores_of(rows)
        load = float(np.bincount(shores.item, weights[owners_of(shores)]).max())
    return np.asarray(np.rint(scaled * min(1.0, LARGEST_LOAD / (2 * load + 1))), np.int64)


@compiled
def _tariff(
    network: Network, count: int, rows: Rows, shores: Membership, multipliers: Ints
) -> _Tariff:
    n, weight = len(network.fees), np.zeros(shores.width + count, np.int64)
    toll, reach = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for v in range(n):
        toll[v] = reach[v] = -(SCALE // 2) * network.fees[v]
    for row in range(len(multipliers)):
        for term in range(rows.start[row], rows.start[row + 1]):
            amount = multipliers[row] * rows.weight[term]
            weight[shores.slot[term]] = amount
            gain = max(0, amount) if shores.slot[term] < shores.width else amount
            for i in range(rows.first[term], rows.end[term]):
                toll[rows.code[i]] += amount
                reach[rows.code[i]] += gain
    outflow = toll[count - n :] if network.is_directed else np.zeros(n, np.int64)
    retained = np.zeros((shores.width // 64, 8, 256), np.int64)
    for slot in range(shores.width):
        word, byte, bit = slot // 64, slot // 8 % 8, 1 << slot % 8
        for lower in range(bit):
            retained[word, byte, bit + lower] = retained[word, byte, lower] + 2 * weight[slot]
    return _Tariff(shores, retained, toll, outflow, reach[:n])


@inlined
def _price_edge(cost: int, tariff: _Tariff, u: int, v: int, cheapest: Ints) -> int:
    """Take the gains at the ends from a scaled cost, and keep the two least at each end."""
    bits, busy = tariff.shores.bits, tariff.shores.busy
    cost -= tariff.toll[u] + tariff.toll[v]
    for i in range(1, busy[u, 0] + 1):
        word = busy[u, i]
        both = bits[u, word] & bits[v, word]
        for byte in range(8 if both else 0):
            cost += tariff.retained[word, byte, np.uint8(both >> np.uint64(8 * byte))]
    for end in (u, v):
        if cost < cheapest[end, 1]:
            cheapest[end, 1] = max(cost, cheapest[end, 0])
            cheapest[end, 0] = min(cost, cheapest[end, 0])
    return int(cost)


@compiled
def _reduced_costs(network: Network, tariff: _Tariff, edges: Edges) -> tuple[Ints, Ints]:
    costs = network.costs
    reduced, cheapest = np.empty(len(edges), np.int64), np.full((len(costs), 2), _NO_EDGE)
    for edge in range(len(edges)):
        u, v = edges[edge, 0] + 0, edges[edge, 1] + 0  # as 64 bits
        # Sorted edges run along a row of the transpose.
        cost = SCALE * (costs[u, v] if network.is_directed else costs[v, u]) - tariff.outflow[u]
        reduced[edge] = _price_edge(cost, tariff, v, u, cheapest)
    return reduced, cheapest


@compiled
def _near_edges(
    network: Network, tariff: _Tariff, limit: int, most: int, gives_up: bool
) -> tuple[Edges, Ints, Ints]:
    """List the edges with a reduced cost below the limit; after `most`, only the very best.

    Each pair is found from its end with the greater reach. The two least reduced costs at each
    vertex are capped at the limit, so they are never too high, unless it `gives_up` at `most`.
    """
    costs, neighbours, reach, n = network.costs, network.neighbours, tariff.reach, len(tariff.reach)
    edges, reduced = np.empty((most + 4 * n, 2), np.uint16), np.empty(most + 4 * n, np.int64)
    cheapest, count = np.full((n, 2), limit), 0
    for u in range(n):
        if gives_up and count >= most:
            break
        farthest = limit + 2 * reach[u]
        needs_all = SCALE * costs[u, neighbours[u, -1]] < farthest
        for i in range(n if needs_all else neighbours.shape[1]):
            v = i if needs_all else neighbours[u, i]
            if not needs_all and SCALE * costs[u, v] >= farthest:
                break
            is_lesser = reach[v] < reach[u] or (reach[v] == reach[u] and v < u)
            if is_lesser and SCALE * costs[u, v] - reach[u] - reach[v] < limit:
                cost = _price_edge(SCALE * costs[u, v], tariff, u, v, cheapest)
                wanted = limit if count < most else cheapest[u, 0] + 1
                if cost < min(limit, wanted) and count < len(reduced):
                    edges[count, 0], edges[count, 1], reduced[count] = min(u, v), max(u, v), cost
                    count += 1
    return edges[:count], reduced[:count], cheapest


@compiled
def _near_arcs(
    network: Network, tariff: _Tariff, limit: int, most: int, gives_up: bool
) -> tuple[Edges, Ints, Ints]:
    """Like `_near_edges`. The flow rows can make any arc cheap, so each gets a glance."""
    costs, reach, n = network.costs, tariff.reach, len(tariff.reach)
    arcs, reduced = np.empty((most + 4 * n, 2), np.uint16), np.empty(most + 4 * n, np.int64)
    cheapest, count = np.full((n, 2), limit), 0
    for u in range(n):
        if gives_up and count >= most:
            break
        for v in range(n):
            if u != v and costs[u, v] < network.no_road:
                cost = SCALE * costs[u, v] - tariff.outflow[u]
                if cost - reach[u] - reach[v] < limit:
                    cost = _price_edge(cost, tariff, u, v, cheapest)
                    wanted = limit if count < most else cheapest[u, 0] + 1
                    if cost < min(limit, wanted) and count < len(reduced):
                        arcs[count, 0], arcs[count, 1], reduced[count] = u, v, cost
                        count += 1
    return arcs[:count], reduced[:count], cheapest


@compiled
def _within(edges: Edges, reduced: Ints, cheapest: Ints, room: int) -> Bools:
    result = np.zeros(len(edges), np.bool_)
    for edge in range(len(edges)):
        extra = 0
        for end in (edges[edge, 0], edges[edge, 1]):
            first, second = cheapest[end, 0], cheapest[end, 1]
            extra += first + max(reduced[edge], second) - min(0, first + second)
        result[edge] = extra <= room
    return result
