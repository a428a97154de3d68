"""What --exactly-once asks of the cover sets."""

from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.label import Label
from cspbench.reading.source import Source, quote


def check_clusters(
    source: Source, labels: Sequence[Label], covers: Bools, demands: Ints, required: Sequence[int]
) -> None:
    """Check that the cover sets are disjoint clusters, each of which one visit can serve."""

    def refusal(fault: str, vertex: int) -> Exception:
        return source.error(f"with --exactly-once, {fault.format(quote(labels[vertex]))}")

    if (odd := np.flatnonzero(demands != 1)).size:
        raise refusal(f"every demand must be 1, but that of {{}} is {demands[odd[0]]}", odd[0])
    # A cluster goes by the first of its stops.
    cluster = np.full(len(labels), -1)
    for stop in range(len(covers) - 1, -1, -1):
        cluster[covers[stop]] = stop
    if (lost := np.flatnonzero(cluster < 0)).size:
        raise refusal("no tour exists: the cluster of {} has no vertex to visit", lost[0])
    for stop, row in enumerate(covers):
        if (row != (cluster == cluster[stop])).any():
            raise refusal("the cover sets must be disjoint clusters, but that of {} is none", stop)
    taken: dict[int, int] = {}
    for stop in required:
        if (other := taken.setdefault(int(cluster[stop]), stop)) != stop:
            both = f"{quote(labels[other])} and {quote(labels[stop])}"
            cause = f"no tour exists: {both} are both required, and share a cluster"
            raise source.error(f"with --exactly-once, {cause}")
