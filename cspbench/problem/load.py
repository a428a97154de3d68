"""Load an instance by its bundled name or from a file."""

from pathlib import Path

import numpy as np

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.problem.instance import Instance
from cspbench.problem.metrics import METRICS


def bundled_names() -> list[str]:
    return sorted(path.stem for path in INSTANCES.glob("*.tsp"))


def load(source: str | Path, k: int | None = None) -> Instance:
    """Return the instance in which each vertex covers itself and its k nearest neighbours."""
    path = INSTANCES / f"{source}.tsp" if source in bundled_names() else Path(source)
    if not path.is_file():
        raise InputError(unknown_name("instance", str(source), bundled_names()))
    head, body = path.read_text().split("NODE_COORD_SECTION")
    metric = next(metric for name, metric in METRICS.items() if name in head)
    points = np.array(body.replace("EOF", "").split(), dtype=float).reshape(-1, 3)[:, 1:]
    n = len(points)
    if k is None or not 0 <= k < n:
        raise InputError(f"{source}: k must be from 0 to {n - 1}")
    distances = metric.distance(points, points)
    costs = metric.rounding(distances).astype(np.int64)
    np.fill_diagonal(costs, 0)
    np.fill_diagonal(distances, -np.inf)
    noise = 1e-10
    last = np.partition(distances, k, axis=1)[:, k, None]
    covers = distances < last - noise
    tied = ~covers & (distances <= last + noise)
    places = k + 1 - covers.sum(axis=1, keepdims=True)
    covers |= tied & (tied[:, ::-1].cumsum(axis=1)[:, ::-1] <= places)
    labels = tuple(range(1, n + 1))
    return Instance(
        name=path.stem, costs=costs, covers=covers, labels=labels, k=k, coordinates=points
    )
