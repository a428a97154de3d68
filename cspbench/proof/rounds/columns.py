"""The proof by columns: a tree of splits on counts, with multipliers at each leaf."""

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.certificate import DEEPEST_TREE, MOST_CUTS, MOST_STEPS
from cspbench.proof.fields import at, integer, integers, require, require_within, sequence
from cspbench.proof.rounds.counts import Count, read_count
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.prizes import prizes_of
from cspbench.proof.rounds.search import RoundSearch
from cspbench.proof.tree import Progress

Case = tuple[tuple[int, Count], ...]  # the counts that the splits so far have narrowed, by number


class ColumnProof:
    """Shows that no plan costs less than `lb`."""

    def __init__(self, problem: Problem, lb: int, proof: object, allowance: Allowance) -> None:
        listed, nodes = sequence(proof, "the proof by columns", 2)
        self._lb, self._allowance = lb, allowance
        self._nodes = sequence(nodes, "the nodes", most=MOST_STEPS)
        self._network = Network(problem, allowance)
        self._counts: list[Count] = []
        for number, count in enumerate(sequence(listed, "the counts", most=MOST_CUTS)):
            with at(f"count {number}"):
                self._counts.append(read_count(self._network, count, allowance))

    def check(self, progress: Progress) -> None:
        fault = f"the depot alone is a plan that costs less than {self._lb}"
        require(self._lb <= self._network.idle_cost, fault)
        self._search = RoundSearch(self._network, 1, self._allowance)
        waiting: list[Case] = [()]
        for number, node in enumerate(self._nodes):
            with at(f"node {number}"):
                require(waiting, "it follows the end of the tree")
                waiting += reversed(self._cases_left(waiting.pop(), node))
            progress(number + 1, len(self._nodes))
        require(not waiting, f"the tree is incomplete: it lacks {len(waiting)} of its branches")

    def _cases_left(self, case: Case, node: object) -> list[Case]:
        """Return cases that hold all of this one's plans below `lb`: none, if it is a leaf."""
        require_within(len(case) <= DEEPEST_TREE, f"the tree is over {DEEPEST_TREE} levels deep")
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
        integers([-m if type(m) is int and m < 0 else m for m in signed], "the multipliers", FAR)
        weighted = list(zip(counts, signed, strict=True))
        base = sum(m * (count.low if m > 0 else count.high) for count, m in weighted)
        most_rounds = network.most_rounds(self._lb - 1)
        if self._lb == 0 or most_rounds == 0:
            return
        spare = base - scale * (self._lb - 1) - 1
        require(spare >= 0, f"the multipliers give less than the claimed {self._lb}")
        is_open = network.usable.copy()
        for count in narrowed.values():
            if count.high == 0:
                is_open &= ~count.stops
        prizes = prizes_of(network, scale, weighted, self._allowance)
        self._search.rule_out(prizes, is_open, below=-(spare // most_rounds))

    def _count(self, narrowed: dict[int, Count], number: object) -> Count:
        number = integer(number, "a count's number", len(self._counts))
        return narrowed.get(number, self._counts[number])
