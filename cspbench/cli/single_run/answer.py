"""Make one run, report it, and exit with the code that sums it up."""

from collections.abc import Callable, Mapping
from typing import Any

import click

from cspbench.cli.group import FAILED, INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.options import input_files, load_instance
from cspbench.cli.progress import NONE_IN_TIME, live_view
from cspbench.cli.reports.printing import show
from cspbench.cli.single_run.jobs import job_for, run_in_turn, say_what_was_read
from cspbench.cli.single_run.outputs import Outputs
from cspbench.cli.single_run.summary import summary_json, summary_text
from cspbench.errors import CheckError, InputError, NoTourError
from cspbench.execution.signals import stop_on_signals
from cspbench.experiment.job import Job
from cspbench.instance.model import Instance
from cspbench.methods.drafting import Drafting
from cspbench.methods.registry import find_method
from cspbench.methods.result_check import checked_tour
from cspbench.records.record import NO_TOUR
from cspbench.report.model.rows import result_contradictions
from cspbench.result import Result
from cspbench.streets.roads import Roads
from cspbench.writing.itinerary import SECONDS_IN, Itinerary


def solve_and_report(source: str, options: Mapping[str, Any]) -> None:
    outputs = Outputs(*(options[name] for name in ("tour", "assignment", "certificate", "plot")))
    outputs.check_paths(input_files(source, options))
    try:
        instance = load_instance(source, options)
    except NoTourError as error:
        if options["certificate"] and error.instance is not None:
            _certify_that_there_is_none(error.instance, options)
        raise
    outputs.check_coordinates(instance)
    start = _start(instance, options)
    job = job_for(instance, options)
    say_what_was_read(source, instance)
    with stop_on_signals() as should_stop:  # to the end, as a second Ctrl-C must not cost the files
        result, fault = _run(job, should_stop)
        if NO_TOUR in result.statistics:
            Outputs(certificate=outputs.certificate).write(result, None)
            raise NoTourError(fault)
        tour = checked_tour(instance, result)
        itinerary = None if tour is None else Itinerary(instance, tour, start, _roads(instance))
        try:
            if options["as_json"]:
                is_directed = options["symmetric"] is not None
                show(summary_json(instance, result, tour, is_directed=is_directed))
            else:
                show(summary_text(instance, result, itinerary))
        finally:  # A closed pipe must not cost the files, nor a full disk the answer.
            outputs.write(result, itinerary)
    _conclude(job, result, fault)


def _run(job: Job, should_stop: Callable[[], bool]) -> tuple[Result, str | None]:
    """Return the result, and the error if there was one."""
    drafting = Drafting(job.instance, find_method(job.method.name), job.settings)
    with live_view() as view:
        records = [record for _, record in run_in_turn([job], view, should_stop, drafting)]
    if records:
        return drafting.kept_in(records[0].result), records[0].error
    if drafting.result.tour is None:  # It was stopped before it began.
        raise KeyboardInterrupt
    return drafting.result, None


def _certify_that_there_is_none(instance: Instance, options: Mapping[str, Any]) -> None:
    """Loading has found why no tour exists, but only a search writes a proof of it."""
    job = job_for(instance, {**options, "method": None, "solver": None, "time_limit": None})
    with stop_on_signals() as should_stop:
        Outputs(certificate=options["certificate"]).write(_run(job, should_stop)[0], None)


def _start(instance: Instance, options: Mapping[str, Any]) -> float | None:
    """Return it in seconds after midnight."""
    if (start := options["start"]) is None:
        return None
    if (unit := instance.reading.unit) not in SECONDS_IN:
        known = f"are in {unit}" if unit else "have no known unit"
        remedy = "--speed" if unit else "their unit in a heading, such as minutes"
        raise InputError(
            f"--start needs times, but the costs of {instance.name} {known}; give {remedy}"
        )
    return float(3600 * start.hour + 60 * start.minute + start.second)


def _roads(instance: Instance) -> Roads | None:
    return None if instance.roads is None else Roads(instance.roads)


def _conclude(job: Job, result: Result, fault: str | None) -> None:
    if fault is not None:
        raise CheckError(f"{job.label}: {fault}")
    if contradictions := result_contradictions([result], job.instance.fingerprint):
        say(f"contradiction: {contradictions[0]}")
        raise click.exceptions.Exit(FAILED)
    if result.status == "interrupted":
        raise click.exceptions.Exit(INTERRUPTED)
    if result.tour is None and result.status == "memory_limit":
        raise CheckError("no tour was found within the memory; try a higher --memory-limit")
    if result.tour is None:
        raise CheckError(f"{NONE_IN_TIME}; try a longer --time-limit")
