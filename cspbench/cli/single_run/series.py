"""Make the runs of a tradeoff, report their curve, and exit with the code that sums them up."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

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
from cspbench.report.model.listing import Listing
from cspbench.report.model.wording import amount
from cspbench.report.render.canvas import Painter, figure_format, render
from cspbench.report.render.text import listing_text
from cspbench.tradeoff.curve import contradictions_in, curve_of
from cspbench.tradeoff.render import curve_csv, curve_listing, draw_curve
from cspbench.tradeoff.search import Solver, Trial, explore
from cspbench.tradeoff.walking.curve import RatedTrial, walk_curve
from cspbench.tradeoff.walking.render import draw_walks, walk_csv, walk_listing
from cspbench.tradeoff.walking.search import explore_rates
from cspbench.writing.files import Output, write_each

_Trial = TypeVar("_Trial")
_Options = Mapping[str, Any]


def trade_budgets(instance: Instance, most: int | None, options: _Options) -> None:
    def report(trials: Sequence[Trial]) -> bool:
        if (curve := curve_of(instance, trials)).points:
            _show(curve_listing(curve), curve_csv(curve), partial(draw_curve, curve=curve), options)
        for fault in contradictions_in(curve):
            raise CheckError(fault)
        return bool(curve.points)

    _trade(instance, partial(explore, instance, options["points"], most), report, options)


def trade_walks(instance: Instance, options: _Options) -> None:
    def report(trials: Sequence[RatedTrial]) -> bool:
        if (curve := walk_curve(instance, trials)).points:
            _show(walk_listing(curve), walk_csv(curve), partial(draw_walks, curve=curve), options)
        return bool(curve.points)

    _trade(instance, partial(explore_rates, instance, options["points"]), report, options)


def _trade(
    instance: Instance,
    search: Callable[[Solver], Iterator[_Trial]],
    report: Callable[[Sequence[_Trial]], bool],
    options: _Options,
) -> None:
    """Report the points so far, however the runs end. `report` says whether there were any."""
    trials: list[_Trial] = []
    with stop_on_signals() as should_stop:
        try:
            with live_view() as view:
                for trial in search(_Solver(instance, options, view, should_stop)):
                    trials.append(trial)
        finally:
            has_points = report(trials)
        if should_stop():
            say("interrupted" + ("; the points so far are kept" if has_points else ""))
            raise click.exceptions.Exit(INTERRUPTED)
    if not has_points:
        raise CheckError(f"{NONE_IN_TIME}, so nothing is written; try a longer --time-limit")


def _show(listing: Listing, table: str, paint: Painter, options: _Options) -> None:
    try:
        show(listing_text(listing, output_width()))
    finally:  # A closed pipe must not cost the files.
        outputs = (
            Output(options["csv"], lambda: table, "--csv"),
            Output(
                options["plot"], lambda: render(paint, figure_format(options["plot"])), "--plot"
            ),
        )
        write_each(output for output in outputs if output.path)


class _Solver:
    """Solves variants of one instance, with a line of progress for each."""

    def __init__(
        self,
        whole: Instance,
        options: _Options,
        view: LiveView,
        should_stop: Callable[[], bool],
    ) -> None:
        self._whole, self._options = whole, options
        self._view, self._should_stop = view, should_stop
        self._points_done = 0

    def __call__(self, instances: Sequence[Instance]) -> Iterator[Trial]:
        if self._should_stop():
            return
        jobs = [job_for(replace(each, name=self._name(each)), self._options) for each in instances]
        for job, record in run_in_turn(jobs, self._view, self._should_stop):
            instance, result = job.instance, record.result
            if NO_TOUR in result.statistics:
                raise NoTourError(record.error)
            if result.status == "error":
                raise CheckError(f"{instance.name}: {record.error}")
            self._points_done += bool(instance.demands.any() and result.tour)
            # Some rates find no new point, so the number of their runs is not known.
            total = "" if self._options["walking"] else f"/{self._options['points']}"
            count = f"[{self._points_done}{total}]"
            news = f"{result.status}, {result.seconds:.2f} s, {describe_bounds(result)}"
            say(f"{count} {instance.name}: {news}")
            yield Trial(instance.budget, result, checked_tour(instance, result))

    def _name(self, instance: Instance) -> str:
        if instance.name != self._whole.name:  # The search has said what it is for.
            return instance.name
        if instance.budget is None:
            aim = "serving all" if instance.demands.any() else "the required stops alone"
        elif instance.budget == self._whole.budget:
            aim = "serving the most"
        else:
            aim = f"budget {amount(instance.in_user_units(instance.budget), instance.reading.unit)}"
        return f"{instance.name}, {aim}"
