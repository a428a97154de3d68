"""Timings of a bundled experiment, run as users run it. Its records stay in build/experiments/."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import cspbench
from benchmarks.timing import ROOT, Timing, source_of


def measure_experiment(name: str, limit: float, jobs: int, commit: str | None) -> list[Timing]:
    """Run it with a commit's code, or with this checkout's, and check each certificate."""
    folder = ROOT / "build" / "experiments" / (commit or "checkout")
    shutil.rmtree(folder / name, ignore_errors=True)
    command = [sys.executable, "-m", "cspbench", "run", f"configs/{name}.yaml", "--certify"]
    options = ["--time-limit", f"{limit:g}", "--jobs", str(jobs), "--out", str(folder)]
    source = source_of(commit)
    environment = {**os.environ, "PYTHONPATH": str(source)}  # for the processes that it starts
    subprocess.run([*command, *options], cwd=source, env=environment, stdout=sys.stderr, check=True)
    return [_checked(path) for path in sorted((folder / name / "runs").glob("*.json"))]


def _checked(path: Path) -> Timing:
    record = json.loads(path.read_text())
    instance, started = cspbench.load(record["instance"], k=record["k"]), time.monotonic()
    proved = cspbench.verify(instance, path.with_suffix(".cert").read_bytes())
    return Timing(
        case=f"{instance.name}, k = {instance.k}",
        is_proved=proved.lb == proved.ub,
        lb=proved.lb,
        ub=proved.ub,
        seconds=record["seconds"],
        nodes=record["nodes"],
        peak_mb=record["provenance"]["peak_memory_mb"],
        check_seconds=time.monotonic() - started,
    )
