"""What `cspbench verify DIR` says."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import click

from cspbench.cli.group import FAILED
from cspbench.cli.messages import say
from cspbench.errors import InputError
from cspbench.experiment.kept.audit import Audit, audit
from cspbench.printable import printable
from cspbench.records.store import find_experiments

ProgressBar = Callable[[], AbstractContextManager[Callable[[int, int], None]]]


def experiments_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder}: {'not a folder' if folder.exists() else 'no such folder'}")
    if not (experiments := find_experiments(folder)):
        raise InputError(
            f"{folder}: no records in a runs folder at or below it; see 'cspbench run'"
        )
    return experiments


def verify_folder(folder: Path, config: str | None, progress_bar: ProgressBar) -> None:
    """Check each experiment at or below a folder, and exit with 1 if anything fails."""
    has_failed = False
    for experiment in experiments_in(folder):
        with progress_bar() as progress:
            found = audit(experiment, config, progress)
        for line in found.failures:
            say(f"failed: {line}")
        click.echo(printable(f"{experiment}: {_summary(found)}"))
        for method, count in sorted(found.unproved.items()):
            bounds = _counted(count, "lower bound")
            click.echo(printable(f"not checked: {bounds} of {method}, with no certificate"))
        has_failed |= bool(found.failures)
    if has_failed:
        raise click.exceptions.Exit(FAILED)


def _summary(found: Audit) -> str:
    held = f"{_counted(found.tours, 'tour')} and {_counted(found.certificates, 'certificate')} hold"
    return f"{held}; {_counted(len(found.failures), 'failure')}" if found.failures else held


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
