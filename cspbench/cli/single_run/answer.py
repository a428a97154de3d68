"""Make one run, report it, and exit with the code that sums it up."""

import click

from cspbench.cli.group import FAILED, INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.progress import NONE_IN_TIME, live_view
from cspbench.cli.single_run.jobs import run_in_turn
from cspbench.cli.single_run.outputs import Outputs
from cspbench.cli.single_run.summary import summary_json, summary_text
from cspbench.errors import CheckError
from cspbench.execution.signals import stop_on_signals
from cspbench.experiment.job import Job
from cspbench.methods.result_check import checked_tour
from cspbench.report.model.rows import result_contradictions


def solve_and_report(job: Job, outputs: Outputs, *, as_json: bool, is_directed: bool) -> None:
    with stop_on_signals() as should_stop, live_view() as view:
        records = [record for _, record in run_in_turn([job], view, should_stop)]
    if not records:  # It was stopped before it began.
        raise KeyboardInterrupt
    (record,) = records
    instance, result = job.instance, record.result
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
