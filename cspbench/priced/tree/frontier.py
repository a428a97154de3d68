"""The open nodes, best first, which the threads of a search share."""

import heapq
import threading
from collections.abc import Iterable
from itertools import count

from cspbench.priced.incumbent import Incumbent
from cspbench.priced.tree.node import Node


class Frontier:
    """The root counts as taken from the start."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.root = Node(bound=0)
        self.taken = 1
        self.floor = 0  # a bound that was proved without the tree
        self._incumbent = incumbent
        self._waiting: list[tuple[int, float, int, Node]] = []
        self._busy = {self.root}
        self._tickets = count()
        self._lock = threading.Lock()

    @property
    def lower_bound(self) -> int:
        with self._lock:
            bounds = [*(node.bound for node in self._busy), *(e[0] for e in self._waiting[:1])]
        best = self._incumbent.value
        return min(best, max(self.floor, min(bounds, default=best)))

    @property
    def is_closed(self) -> bool:
        return self.lower_bound >= self._incumbent.value

    def take(self) -> Node | None:
        """Return the waiting node with the least bound, if one may hold a better tour."""
        with self._lock:
            if not self._waiting or self._waiting[0][0] >= self._incumbent.value:
                return None
            node = self._waiting[0][-1]
            self._busy.add(node)
            heapq.heappop(self._waiting)
            self.taken += 1
            return node

    def replace(self, node: Node, children: Iterable[Node]) -> None:
        with self._lock:
            for child in children:
                entry = child.bound, child.estimate, next(self._tickets), child
                heapq.heappush(self._waiting, entry)
            self._busy.remove(node)

    def forget_starts(self) -> None:
        """Free the LPs of the waiting nodes, none of which may be taken after that."""
        for *_, node in self._waiting:
            node.start = None
