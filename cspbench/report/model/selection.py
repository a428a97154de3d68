"""Choosing the stored runs that a figure shows, and the methods that a comparison names."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from cspbench.errors import InputError, unknown_name
from cspbench.method_names import OUR_METHODS
from cspbench.records.record import Record
from cspbench.records.store import read_record
from cspbench.report.model.cases import key_of
from cspbench.report.model.columns import Column, Setup
from cspbench.report.model.experiments import read_experiments
from cspbench.report.model.grid import Grid, arrange
from cspbench.report.model.vetting import vetted


def select(
    source: Path,
    *,
    instances: Sequence[str],
    ks: Sequence[int],
    methods: Sequence[str],
    seeds: Sequence[int],
) -> Grid:
    """Return the runs of a record's file or of an experiment that pass each filter given."""
    grid = _read(source)
    # A row's name, such as "town #3fa2c1", chooses one of several instances of one name.
    called = {case.key: {case.name, case.key[1], case.family or case.name} for case in grid.cases}
    names = _stored_names("instance", instances, set().union(*called.values()))
    keys = {key for key in called if not names or names & called[key]}
    setups = {column.setup for name in methods for column in named_columns(grid, name)}
    records = [
        record
        for record in grid.records
        if key_of(record) in keys
        and (not ks or record.result.k in ks)
        and (not setups or Setup.of(record) in setups)
        and (not seeds or record.result.seed in seeds)
    ]
    if not records:
        raise InputError(f"{source}: no run fits the --instance, --k, --method and --seed given")
    # The runs that are not chosen still count for BestUB.
    keys = set(map(key_of, records))
    return replace(arrange(grid.label, records), cases=[c for c in grid.cases if c.key in keys])


def named_columns(grid: Grid, name: str) -> list[Column]:
    """Return a method's columns, with any values of its parameters, or the one of this title."""
    found = method_names([name], {text for column in grid.columns for text in names_of(column)})
    return [column for column in grid.columns if found & names_of(column)]


def names_of(column: Column) -> set[str]:
    method = column.setup.method
    return {column.title, method, re.split(r" \S+=", method)[0]}


def method_names(names: Iterable[str], stored: set[str]) -> set[str]:
    """Return the stored names that these stand for, in any letter case or by a short spelling."""
    folded = set(map(str.casefold, stored))
    full = [n if n.casefold() in folded else OUR_METHODS.get(n.casefold(), n) for n in names]
    return _stored_names("methodology", full, stored)


def only_run(grid: Grid) -> Record:
    if len(grid.standing) > 1:
        raise _too_many(grid, f"{len(grid.standing)} runs")
    return grid.standing[0]


def shortest_tour(grid: Grid) -> Record:
    """Return the run with the shortest tour of the one instance, and a proved one if it can."""
    if len(grid.cases) > 1:
        raise _too_many(grid, f"{len(grid.cases)} instances")
    return min(
        grid.standing,
        key=lambda r: (r.result.ub is None, r.result.ub, r.result.status != "optimal"),
    )


def _too_many(grid: Grid, found: str) -> InputError:
    options = "--instance and --k" if len(grid.cases) > 1 else "--method or --seed"
    if namesake := next((case for case in grid.cases if case.has_namesake), None):
        options += f", as in --instance {shlex.quote(namesake.name)}"
    return InputError(f"{grid.label}: {found} fit; choose one with {options}, or give its record")


def _read(source: Path) -> Grid:
    if source.is_file():
        record = vetted(read_record(source))
        return arrange(record.experiment, [record])
    grids = read_experiments(source)
    if len(grids) > 1:
        raise InputError(
            f"{source}: it holds {len(grids)} experiments; give one, such as {next(iter(grids))}"
        )
    return next(iter(grids.values()))


def _stored_names(kind: str, names: Sequence[str], stored: set[str]) -> set[str]:
    found = set()
    for name in names:
        alike = {candidate for candidate in stored if candidate.casefold() == name.casefold()}
        if not alike:
            raise InputError(unknown_name(kind, name, sorted(stored)))
        found |= {name} if name in alike else alike
    return found
