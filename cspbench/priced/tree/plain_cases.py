"""Problems that need no search, because it is plain that no cycle is better than the incumbent."""

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchor, AnchorKind
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network
from cspbench.priced.tree.node import Node
from cspbench.proof.units import LARGEST_LOAD, SCALE


def close_if_plain(root: Node, incumbent: Incumbent) -> bool:
    """Give the root its bound and its proof, if so."""
    network = incumbent.objective.network
    cuts = [] if len(network.costs) < 3 else _contradiction(network)
    if cuts is None and incumbent.value > incumbent.objective.least:
        if network.fees.min() <= incumbent.most_cost:
            return False
        root.bounding = [], np.zeros(0, np.int64)  # Each edge is too dear, by its ends alone.
    if cuts:
        multiplier = min(SCALE * network.no_road, LARGEST_LOAD)
        root.bounding = cuts, np.full(len(cuts), multiplier)
    root.bound = incumbent.value
    return True


def _contradiction(network: Network) -> list[Cut] | None:
    """Return cuts that add up to 0 ≥ 2, if a set has too few stops with a road."""
    n, sets, first = len(network.costs), network.sets, network.missable
    is_cut_off = np.zeros(n, bool)
    if network.is_directed:
        is_cut_off = (network.costs < network.no_road).sum(axis=1) == 1
    usable = np.concatenate(([0], np.cumsum(~is_cut_off[sets.item])))
    for index in first + np.flatnonzero((np.diff(usable[sets.start]) < network.demands)[first:]):
        members = sets.item[sets.start[index] : sets.start[index + 1]]
        anchor = Anchor(AnchorKind.SET, int(index))
        cover = inequalities.cover(anchor, members.tolist(), int(network.demands[index]))
        return [cover, *map(inequalities.degree, members[~is_cut_off[members]].tolist())]
    return None
