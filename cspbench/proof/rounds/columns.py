"""The proof by columns: a tree of splits on counts, with multipliers at each leaf."""

from functools import cached_property
from typing import Any

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.certificate import DEEPEST_TREE, MOST_CUTS, MOST_STEPS
from cspbench.proof.fields import at, integer, require, require_within, sequence
from cspbench.proof.rounds.counts import Count, read_count
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.search import RoundSearch
from cspbench.proof.tree import Progress

Case = tuple[tuple[int, Count], ...]  # the counts that the splits so far have narrowed, by number


def _read_tree(value: object) -> list[Any]:
    """Return the nodes, if they are a whole binary tree in preorder."""
    nodes, depths = sequence(value, "the nodes", most=MOST_STEPS), [0]
    for node in nodes:
        require(depths, "a node follows the end of the tree")
        depth = depths.pop()
        require_within(depth <= DEEPEST_TREE, f"the tree is over {DEEPEST_TREE} levels deep")
        depths += [depth + 1] * 2 if sequence(node, "a node")[:1] == ["split"] else []
    require(not depths, f"the tree is incomplete: it lacks {len(depths)} of its branches")
    return nodes


class ColumnProof:
    """Shows that no plan costs less than `lb`."""

    def __init__(self, problem: Problem, lb: int, proof: object, allowance: Allowance) -> None:
        listed, nodes = sequence(proof, "the proof by columns", 2)
        self._lb, self._allowance = lb, allowance
        self._nodes = _read_tree(nodes)
        self._network = Network(problem, allowance)
        self._counts: list[Count] = []
        for number, count in enumerate(sequence(listed, "the counts", most=MOST_CUTS)):
            with at(f"count {number}"):
                self._counts.append(read_count(self._network, count, allowance))

    def check(self, progress: Progress) -> None:
        fault = f"the depot alone is a plan that costs less than {self._lb}"
        require(self._lb <= self._network.idle_cost, fault)
        waiting: list[Case] = [()]
        for number, node in enumerate(self._nodes):
            with at(f"node {number}"):
                waiting += reversed(self._cases_left(waiting.pop(), node))
            progress(number + 1, len(self._nodes))

    def _cases_left(self, case: Case, node: list[Any]) -> list[Case]:
        """Return cases that hold all of this one's plans below `lb`: none, if it is a leaf."""
        self._allowance.spend(BATCH)
        match node:
            case ["split", number, stated]:
                count, times = self._count(dict(case), number), integer(stated, "the times", FAR)
                few = count._replace(high=min(count.high, times))
                many = count._replace(low=max(count.low, times + 1))
                return [(*case, (number, few)), (*case, (number, many))]
            case ["empty", number]:
                count = self._count(dict(case), number)
                require(count.low > count.high, f"the count may be {count.low} to {count.high}")
            case ["bound", scale, numbers, multipliers]:
                self._check_bound(dict(case), scale, numbers, multipliers)
            case _:
                raise CheckError("the node is of no known kind")
        return []

    def _check_bound(
        self, narrowed: dict[int, Count], stated: object, numbers: object, multipliers: object
    ) -> None:
        """A plan's cost is at least `base` plus its rounds' reduced costs, all over `scale`."""
        network, scale = self._network, integer(stated, "the scale", FAR)
        counts = [self._count(narrowed, number) for number in sequence(numbers, "the counts")]
        signed = sequence(multipliers, "the multipliers", len(counts))
        require(all(type(times) is int for times in signed), "the multipliers must be integers")
        require(scale > 0, "the scale is 0")
        weighted = list(zip(counts, signed, strict=True))
        base = sum(times * (count.low if times > 0 else count.high) for count, times in weighted)
        if self._lb == 0 or not (most_rounds := network.most_rounds(self._lb - 1)):
            return
        spare = base - scale * (self._lb - 1) - 1
        require(spare >= 0, f"the multipliers give less than the claimed {self._lb}")
        is_open = network.usable.copy()
        for count in narrowed.values():
            if count.high == 0:
                is_open &= ~count.stops
        self._search.rule_out(scale, weighted, is_open, below=-(spare // most_rounds))

    @cached_property
    def _search(self) -> RoundSearch:
        return RoundSearch(self._network, Effort(self._allowance))

    def _count(self, narrowed: dict[int, Count], number: object) -> Count:
        number = integer(number, "a count's number", len(self._counts))
        return narrowed.get(number, self._counts[number])
