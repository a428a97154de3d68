"""What `cspbench solve` shows, prints and writes."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import click

from cspbench.atomic import write_atomically
from cspbench.cli.group import FAILED, INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.progress import RunningJobs, live_view, show
from cspbench.errors import CheckError, InputError
from cspbench.execution.executor import LocalExecutor
from cspbench.execution.signals import stop_on_signals
from cspbench.experiment.job import Ending, Job
from cspbench.printable import printable
from cspbench.problem.formats.tour_file import write_tour
from cspbench.problem.instance import Instance
from cspbench.records.record import Record
from cspbench.report.model.rows import gap, result_contradictions, result_row
from cspbench.result import Result


@dataclass(frozen=True)
class Outputs:
    """The files that are wanted."""

    tour: Path | None
    certificate: Path | None
    plot: Path | None

    def check(self, instance: Instance, inputs: Iterable[str | Path | None]) -> None:
        """Refuse now whatever would fail after the search."""
        taken = {
            os.path.realpath(path): "an input" for path in inputs if path and Path(path).exists()
        }
        for option, path in asdict(self).items():
            if path is None:
                continue
            if use := taken.get(os.path.realpath(path)):
                raise InputError(f"{path}: it is {use}, so --{option} must not replace it")
            taken[os.path.realpath(path)] = f"the --{option} file"
            _check_writable(path)
        if self.plot is not None:
            from cspbench.report.render.canvas import figure_format  # matplotlib is slow to import

            figure_format(self.plot)
            if instance.coordinates is None:
                raise InputError(f"{instance.name} has no coordinates for --plot to draw it at")

    def write(self, instance: Instance, record: Record) -> None:
        result = record.result
        if self.certificate and result.certificate is not None:
            write_atomically(self.certificate, result.certificate)
        elif self.certificate:
            say(f"warning: {self.certificate} is not written: the run ended without a certificate")
        if result.tour is None:
            for path in filter(None, (self.tour, self.plot)):
                say(f"warning: {path} is not written: the run ended without a tour")
            return
        if self.tour:
            write_tour(self.tour, instance, result.tour)
        if self.plot:
            from cspbench.report.render.figures import plot_tour

            plot_tour(self.plot, result, record.drawing)


def solve_and_report(job: Job, outputs: Outputs, *, as_json: bool) -> None:
    record = _run(job)
    result = record.result
    try:
        row = {**result_row(result, record.fingerprint), "tour": result.tour}
        click.echo(json.dumps(row) if as_json else _as_text(job, result))
    finally:  # A closed pipe must not cost the files, nor a full disk the answer.
        outputs.write(job.instance, record)
    if record.error is not None:
        raise CheckError(f"{job.label}: {record.error}")
    if contradictions := result_contradictions([result], record.fingerprint):
        say(f"contradiction: {contradictions[0]}")
        raise click.exceptions.Exit(FAILED)
    if result.status == "interrupted":
        raise click.exceptions.Exit(INTERRUPTED)


def _run(job: Job) -> Record:
    """Run in a process of its own, so that limits are hard and no solver prints into our output."""
    running, record = RunningJobs(), None
    with stop_on_signals() as should_stop, live_view() as view:
        for update in LocalExecutor(1).execute([job], should_stop):
            match update:
                case _, Ending() as ending:
                    record = ending.record
                case _, Result() as result:
                    running.update(job, result)
            view.draw(running.frame)
    if record is None:  # It was stopped before it began.
        raise KeyboardInterrupt
    return record


def _as_text(job: Job, result: Result) -> str:
    percent = gap(result.lb, result.ub)
    cover = "" if result.k is None else f", k = {result.k}"
    lines = {
        "instance": f"{job.instance.name}, n = {result.n}{cover}",
        "method": f"{result.method} on {result.solver}",
        "status": result.status,
        "lb": show(result.lb),
        "ub": show(result.ub),
        "gap": "-" if percent is None else f"{percent:.3g}%",
        "seconds": f"{result.seconds:.2f}",
        "nodes": show(result.nodes),
        "tour": " ".join(map(str, result.tour or "-")),
    }
    return "\n".join(printable(f"{key:<9} {value}") for key, value in lines.items())


def _check_writable(path: Path) -> None:
    existing = next(place for place in (path, *path.absolute().parents) if place.exists())
    if existing != path and not existing.is_dir():
        raise InputError(f"{path}: cannot be written: {existing} is not a folder")
    # A file is replaced by way of its folder; a device, such as /dev/stdout, is written to.
    needed = [existing, path.resolve().parent] if existing.is_file() else [existing]
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"{path}: cannot be written: permission denied")
