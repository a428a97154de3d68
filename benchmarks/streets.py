"""What --roads costs on Helsinki's extract: `python -m benchmarks.streets DIR`, with the extra."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import numpy as np
import pandas as pd
from tabulate import tabulate

from cspbench.execution.local.memory import peak_mb

_SCATTER_DEGREES = 1e-4


def measure(cache: str, *arguments: object) -> tuple[float, float]:
    """Return the seconds and the peak MB of a command."""
    command = [sys.executable, "-m", "cspbench", *map(str, arguments)]
    started, environment = time.monotonic(), {**os.environ, "XDG_CACHE_HOME": cache}
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise click.ClickException(f"{arguments[0]} failed")
    return time.monotonic() - started, peak_mb(usage)


def more_homes(homes: Path, times: int, path: Path) -> Path:
    places = np.tile(pd.read_csv(homes)[["lon", "lat"]], (times, 1))
    places += np.random.default_rng(0).normal(0, _SCATTER_DEGREES, places.shape)
    pd.DataFrame(places.round(7), columns=["lon", "lat"]).to_csv(path, index=False)
    return path


@click.command()
@click.argument("reference", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(reference: Path) -> None:
    """Run each command in a process of its own, beginning with an empty cache of maps."""
    files = reference / "helsinki"
    homes, roads = files / "homes.csv", ["--roads", files / "Helsinki.osm.pbf"]
    buses = [files / "bus-stops.csv", *roads, "--radius=300m", "--depot=1", "--skip-unreachable"]
    kerbs = [files / "kerb-stops.csv", *roads, "--radius=250m", "--depot=6", "--skip-unreachable"]
    with tempfile.TemporaryDirectory() as cache:
        outputs = ["--tour", f"{cache}/round.gpx", "--plot", f"{cache}/round.html"]
        tenfold = more_homes(homes, 10, Path(cache, "homes.csv"))
        commands = {
            "Bus stops, solved and drawn, cold": ["solve", *buses, "--homes", homes, *outputs],
            "The same again": ["solve", *buses, "--homes", homes, *outputs],
            "The kerbs' tables": ["inspect", *kerbs, "--homes", homes],
            "The kerbs' walks for ten times the homes": ["inspect", *kerbs, "--homes", tenfold],
        }
        rows = [(name, *measure(cache, *command)) for name, command in commands.items()]
    click.echo(tabulate(rows, ["", "Seconds", "Peak MB"], floatfmt=".1f"))


if __name__ == "__main__":
    main()
