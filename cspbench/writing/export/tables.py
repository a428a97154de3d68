"""The drives and the walks of an instance, as files for --travel and --reach."""

import numpy as np

from cspbench.instance.distances.sparse import Sparse
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.writing.tables import as_csv


def travel_table(instance: Instance) -> str:
    """Return a row for each pair of stops. Its cell is empty where there is no road."""
    starts, ends = np.nonzero(~np.eye(instance.stops, dtype=bool))
    costs = instance.costs[starts, ends].tolist()
    return as_csv(
        {
            "from": [instance.labels[stop] for stop in starts.tolist()],
            "to": [instance.labels[stop] for stop in ends.tolist()],
            "seconds": [
                None if cost == NO_ROAD else instance.in_user_units(cost) for cost in costs
            ],
        }
    )


def reach_table(instance: Instance) -> str:
    """Return a row for each walk that was routed."""
    reach = instance.unrounded
    assert isinstance(reach, Sparse)
    stops, homes = np.divmod(reach.keys, reach.n)
    is_walk = stops != homes
    return as_csv(
        {
            "home": [instance.labels[home] for home in homes[is_walk].tolist()],
            "stop": [instance.labels[stop] for stop in stops[is_walk].tolist()],
            "metres": reach.values[is_walk].tolist(),
        }
    )
