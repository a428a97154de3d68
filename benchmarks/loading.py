"""What large files cost to load: `python -m benchmarks.loading`."""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from tabulate import tabulate

from cspbench import load
from cspbench.execution.local.memory import peak_mb


def write_files(folder: Path) -> dict[str, dict[str, Any]]:
    """Return the options of `load` for each file's name."""
    rng = np.random.default_rng(0)
    xy = rng.random((10_000, 2)) * 1e5
    pd.DataFrame(xy.round(2), columns=["x", "y"]).to_csv(folder / "points.csv", index=False)
    names = [f"Place {number}" for number in range(2_000)]
    some = xy[: len(names)]
    matrix = pd.DataFrame(np.linalg.norm(some[:, None] - some, axis=2).round(2), names, names)
    matrix.to_csv(folder / "matrix.csv")
    matrix.stack().to_csv(folder / "pairs.csv", index_label=["from", "to"], header=["m"])
    town = pd.DataFrame(rng.random((51_000, 2)) * 0.3 + (52, 5), columns=["lat", "lon"]).round(6)
    town["visit"] = np.where(town.index < 1_000, "optional", "never")
    town.to_csv(folder / "homes.csv")
    plain = {name: {"k": 7} for name in ("matrix.csv", "pairs.csv", "points.csv")}
    return {**plain, "homes.csv": {"radius": 2, "sites": folder / "homes.csv"}}


def measure(path: Path, options: dict[str, Any]) -> tuple[int, float, float]:
    start = time.process_time()
    n = load(path, **options).n
    return n, time.process_time() - start, peak_mb(resource.getrusage(resource.RUSAGE_SELF))


@click.command()
def main() -> None:
    """Load each file in a process of its own. The target for a matrix or pairs is 10 s."""
    with (
        tempfile.TemporaryDirectory() as name,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        folder = Path(name)
        files = pool.submit(write_files, folder).result()
        rows = [(f, *pool.submit(measure, folder / f, files[f]).result()) for f in files]
    click.echo(tabulate(rows, ["file", "vertices", "CPU seconds", "peak MB"], floatfmt=".1f"))


if __name__ == "__main__":
    main()
