"""Choosing the stored runs that a figure shows, and the methods that a comparison names."""

import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path

from cspbench.errors import InputError, unknown_name
from cspbench.methods.registry import find_method
from cspbench.records.record import Record
from cspbench.records.store import read_record
from cspbench.report.model.experiments import read_experiments
from cspbench.report.model.grid import Column, Grid, Setup, arrange, key_of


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
    known = {name for case in grid.cases for name in (case.name, case.key[1])}
    names = _stored_names("instance", instances, known)
    keys = {case.key for case in grid.cases if not names or names & {case.name, case.key[1]}}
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
    return arrange(grid.label, records)


def named_columns(grid: Grid, name: str) -> list[Column]:
    """Return a method's columns, or the one column that has this title."""
    known = {text for column in grid.columns for text in (column.title, column.setup.method)}
    found = _stored_names("methodology", [_spelled_out(name, known)], known)
    return [column for column in grid.columns if found & {column.title, column.setup.method}]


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
        record = read_record(source)
        return arrange(record.experiment, [record])
    grids = read_experiments(source)
    if len(grids) > 1:
        raise InputError(
            f"{source}: it holds {len(grids)} experiments; give one, such as {next(iter(grids))}"
        )
    return next(iter(grids.values()))


def _spelled_out(name: str, stored: Iterable[str]) -> str:
    """Turn a short spelling into its method's name. A stored method need not be installed."""
    if name.casefold() in map(str.casefold, stored):
        return name
    try:
        return find_method(name).name
    except InputError:
        return name


def _stored_names(kind: str, names: Sequence[str], stored: set[str]) -> set[str]:
    found = set()
    for name in names:
        alike = {candidate for candidate in stored if candidate.casefold() == name.casefold()}
        if not alike:
            raise InputError(unknown_name(kind, name, sorted(stored)))
        found |= {name} if name in alike else alike
    return found
