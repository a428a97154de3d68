"""What stored runs cost: `python -m benchmarks.stored_runs [resume|table|report]...`."""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import click
from tabulate import tabulate

from cspbench.execution.local.memory import peak_mb
from cspbench.experiment.config_file import read_config
from cspbench.experiment.plan import make_plan
from cspbench.records.json_format import encode_record
from cspbench.records.store import read_records, record_path

COMMANDS = {
    "resume": ["run", "many.yaml"],
    "table": ["table", "results"],
    "report": ["report", "results"],
}
KS = list(range(7, 17))


def fill(folder: Path, records: int) -> None:
    """Solve kroA100 once for each k, and store each run under as many seeds as it takes."""
    config = folder / "many.yaml"
    config.write_text(f"instances: kroA100\nk: {KS}\n")
    measure(COMMANDS["resume"], folder)
    config.write_text(f"{config.read_text()}seeds: {list(range(records // len(KS)))}\n")
    whole = read_config(config)
    plan = make_plan(whole, folder / "results", whole=whole)
    solved = {record.fingerprint: record for record in read_records(plan.folder)}
    for job in plan.to_do:
        first = solved[job.instance.fingerprint]
        result = replace(first.result, seed=job.settings.seed)
        record = replace(first, identity=job.identity, result=result)
        record_path(plan.folder, record).write_text(encode_record(record))


def measure(arguments: list[str], folder: Path) -> tuple[float, float]:
    """Return a command's CPU seconds and its peak memory in MB."""
    command = [sys.executable, "-m", "cspbench", *arguments]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise click.ClickException(f"cspbench {' '.join(arguments)}: {output.read()[-500:]}")
    return usage.ru_utime + usage.ru_stime, peak_mb(usage)


@click.command()
@click.argument("commands", nargs=-1, type=click.Choice(list(COMMANDS)))
@click.option("--records", "sizes", type=int, multiple=True, default=[5_000, 50_000])
def main(commands: tuple[str, ...], sizes: tuple[int, ...]) -> None:
    """Time the named commands, or all, on a folder in which nothing is left to do."""
    rows = []
    for records in sizes:
        with tempfile.TemporaryDirectory() as name:
            fill(Path(name), records)
            for command in commands or COMMANDS:
                seconds, megabytes = measure(COMMANDS[command], Path(name))
                rows.append([command, f"{records:,}", f"{seconds:.1f}", f"{megabytes:.0f}"])
    headers = ["Command", "Records", "CPU seconds", "Peak MB"]
    click.echo(tabulate(rows, headers, tablefmt="github", disable_numparse=True))


if __name__ == "__main__":
    main()
