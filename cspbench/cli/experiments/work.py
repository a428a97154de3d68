"""What `cspbench run` says before and after the runs."""

from collections import Counter
from collections.abc import Callable, Mapping

import click

from cspbench.cli.group import FAILED, INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.progress import ExperimentProgress, describe_error, live_view, longest_time
from cspbench.execution.executor import Executor
from cspbench.execution.runner import carry_out, taking_turns
from cspbench.execution.signals import stop_on_signals
from cspbench.experiment.config import Config
from cspbench.experiment.job import Job
from cspbench.experiment.plan import Plan
from cspbench.experiment.quantities import format_duration
from cspbench.experiment.resume import Stored
from cspbench.printable import printable


def list_work(config: Config, plan: Plan, executor: Executor) -> None:
    _announce(config, plan, executor)
    for job in plan.to_do:
        click.echo(printable(job.label))


def run_plan(
    config: Config, plan: Plan, executor: Executor, keep_config: Callable[[], None]
) -> None:
    """Make the runs, write the tables, and exit with the code that sums them up."""
    _announce(config, plan, executor)
    keep_config()
    with stop_on_signals() as should_stop:
        with live_view() as view:
            made = carry_out(plan, executor, ExperimentProgress(plan, executor, view), should_stop)
        contradictions = _write_tables(plan) if made or plan.done else []
        interrupted = should_stop()
    failures = _summarise(plan, made)
    for line in contradictions:
        say(f"contradiction: {line}")
    if interrupted:
        say("interrupted; the same command does the rest")
        raise click.exceptions.Exit(INTERRUPTED)
    if failures or contradictions:
        raise click.exceptions.Exit(FAILED)


def _announce(config: Config, plan: Plan, executor: Executor) -> None:
    to_do, done = len(plan.to_do), len(plan.done)
    line = f"{config.name}: {done} done, {to_do} to do"
    if to_do:
        longest = longest_time(to_do, config.time_limit, executor.slots, [])
        line += (
            f" with a limit of {config.time_limit:g} s: "
            f"at most {format_duration(longest)}, {executor.slots} at a time"
        )
    say(line)
    if plan.solver is not None:
        why = f" (auto: {_why_auto_chose(plan)})" if config.solver == "auto" else ""
        say(f"solver: {plan.solver}{why}")


def _why_auto_chose(plan: Plan) -> str:
    if plan.began_on_scip:
        return "the experiment began on it"
    licence = "its licence" if plan.solver == "gurobi" else "no Gurobi licence here"
    return f"{licence} admits the experiment's largest model"


def _write_tables(plan: Plan) -> list[str]:
    from cspbench.report.outputs import write_outputs  # pandas would delay the first run

    with taking_turns(plan.folder):
        return write_outputs(plan.folder)


def _summarise(plan: Plan, made: Mapping[Job, Stored]) -> int:
    """Count the runs by status, list those that failed, and return how many did."""
    counts = Counter(stored.record.result.status for stored in {**plan.done, **made}.values())
    words = [f"{count} {status}" for status, count in counts.most_common()]
    if missing := len(plan.to_do) - len(made):
        words.append(f"{missing} not run")
    say(f"{plan.folder}: {', '.join(words)}")
    if late := sum(stored.record.result.late_ub is not None for stored in made.values()):
        say(f"warning: runs whose best tour came after the limit, and does not count: {late}")
    for job, stored in made.items():
        if stored.record.result.status == "error":
            log = stored.path.with_suffix(".log")
            say(f"failed: {job.label}: {describe_error(stored.record)}; see {log}")
    return counts["error"] + counts["interrupted"] + missing
