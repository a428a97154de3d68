"""The numbers by which a packed cut names the LP's *levels*: the sums that its terms weigh.

Level v is x(δ(v)). After the stops comes twice the miss of each set that a tour may miss, and then
with roads the flow out of each stop. Compiled code keeps them in one array, in this order.
"""

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.network import Network


def of_misses(network: Network) -> Ints:
    return np.arange(len(network.costs), first_outflow(network))


def first_outflow(network: Network) -> int:
    return len(network.costs) + network.missable


def count(network: Network) -> int:
    return first_outflow(network) + len(network.costs) * network.is_directed
