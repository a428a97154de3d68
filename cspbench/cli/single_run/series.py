"""Make the runs of a tradeoff, report their curve, and exit with the code that sums them up."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import click

from cspbench.cli.group import INTERRUPTED
from cspbench.cli.messages import say
from cspbench.cli.progress import NONE_IN_TIME, LiveView, describe_bounds, live_view
from cspbench.cli.reports.printing import output_width, show
from cspbench.cli.single_run.jobs import job_for, run_in_turn
from cspbench.errors import CheckError, NoTourError
from cspbench.execution.signals import stop_on_signals
from cspbench.instance.model import Instance
from cspbench.methods.result_check import checked_tour
from cspbench.records.record import NO_TOUR
from cspbench.report.model.wording import amount
from cspbench.report.render.canvas import figure_format, render
from cspbench.report.render.text import listing_text
from cspbench.tradeoff.curve import Curve, contradictions_in, curve_of
from cspbench.tradeoff.render import curve_csv, curve_listing, draw_curve
from cspbench.tradeoff.search import Trial, explore
from cspbench.writing.files import Output, write_each


def trade_and_report(instance: Instance, most: int | None, options: Mapping[str, Any]) -> None:
    """Report the points so far, however the runs end."""
    trials: list[Trial] = []
    with stop_on_signals() as should_stop:
        try:
            with live_view() as view:
                solve = _Solver(instance, options, view, should_stop)
                for trial in explore(instance, options["points"], most, solve):
                    trials.append(trial)
        finally:
            if (curve := curve_of(instance, trials)).points:
                _report(curve, options)
        if faults := contradictions_in(curve):
            raise CheckError(faults[0])
        if should_stop():
            say("interrupted" + ("; the points so far are kept" if curve.points else ""))
            raise click.exceptions.Exit(INTERRUPTED)
    if not curve.points:
        raise CheckError(f"{NONE_IN_TIME}, so nothing is written; try a longer --time-limit")


def _report(curve: Curve, options: Mapping[str, Any]) -> None:
    try:
        show(listing_text(curve_listing(curve), output_width()))
    finally:  # A closed pipe must not cost the files.
        table, figure, paint = options["csv"], options["plot"], partial(draw_curve, curve=curve)
        outputs = (
            Output(table, partial(curve_csv, curve), "--csv"),
            Output(figure, lambda: render(paint, figure_format(figure)), "--plot"),
        )
        write_each(output for output in outputs if output.path)


class _Solver:
    """Solves variants of one instance, with a line of progress for each."""

    def __init__(
        self,
        whole: Instance,
        options: Mapping[str, Any],
        view: LiveView,
        should_stop: Callable[[], bool],
    ) -> None:
        self._whole, self._options = whole, options
        self._view, self._should_stop = view, should_stop
        self._points_done = 0

    def __call__(self, instances: Sequence[Instance]) -> Iterator[Trial]:
        jobs = [job_for(replace(each, name=self._name(each)), self._options) for each in instances]
        for job, record in run_in_turn(jobs, self._view, self._should_stop):
            instance, result = job.instance, record.result
            if NO_TOUR in result.statistics:
                raise NoTourError(record.error)
            if result.status == "error":
                raise CheckError(f"{instance.name}: {record.error}")
            self._points_done += bool(instance.demands.any() and result.tour)
            count = f"[{self._points_done}/{self._options['points']}]"
            news = f"{result.status}, {result.seconds:.2f} s, {describe_bounds(result)}"
            say(f"{count} {instance.name}: {news}")
            yield Trial(instance.budget, result, checked_tour(instance, result))

    def _name(self, instance: Instance) -> str:
        if instance.budget is None:
            aim = "serving all" if instance.demands.any() else "the required stops alone"
        elif instance.budget == self._whole.budget:
            aim = "serving the most"
        else:
            aim = f"budget {amount(instance.in_user_units(instance.budget), instance.reading.unit)}"
        return f"{instance.name}, {aim}"
