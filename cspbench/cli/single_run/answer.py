"""Make one run, report it, and exit with the code that sums it up."""

import click

from cspbench.cli.group import FAILED, INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.progress import NONE_IN_TIME, RunningJobs, live_view
from cspbench.cli.single_run.outputs import Outputs
from cspbench.cli.single_run.summary import summary_json, summary_text
from cspbench.errors import CheckError, NoTourError
from cspbench.execution.executor import LocalExecutor
from cspbench.execution.signals import stop_on_signals
from cspbench.experiment.job import Ending, Job
from cspbench.methods.result_check import checked_tour
from cspbench.records.record import NO_TOUR, Record
from cspbench.report.model.rows import result_contradictions
from cspbench.result import Result


def solve_and_report(job: Job, outputs: Outputs, *, as_json: bool, is_directed: bool) -> None:
    record = _run(job)
    instance, result = job.instance, record.result
    if NO_TOUR in result.statistics:
        raise NoTourError(record.error)
    tour = checked_tour(instance, result)
    try:
        if as_json:
            click.echo(summary_json(instance, result, tour, is_directed=is_directed))
        else:
            click.echo(summary_text(instance, result, tour))
    finally:  # A closed pipe must not cost the files, nor a full disk the answer.
        outputs.write(instance, result, tour)
    if result.status == "time_limit" and tour is None:
        say(f"warning: {NONE_IN_TIME}; try a longer --time-limit")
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
