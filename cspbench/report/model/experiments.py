"""Reading experiments from disk, ready to report on."""

from dataclasses import replace
from pathlib import Path

from cspbench.errors import InputError
from cspbench.known import KNOWN_FILE
from cspbench.records.store import find_experiments, read_records
from cspbench.report.model.grid import Grid, arrange
from cspbench.report.model.quotes import read_quotes
from cspbench.report.model.vetting import vetted


def read_experiment(folder: Path, label: str | None = None) -> Grid | None:
    """Return an experiment under its folder's name, or None if it has no sound record."""
    left_out: list[Path] = []
    records = list(map(vetted, read_records(folder, left_out)))
    if not records:
        return None
    known = read_quotes(folder / KNOWN_FILE, records) if (folder / KNOWN_FILE).is_file() else {}
    grid = arrange(label or folder.resolve().name, records, known)
    return replace(grid, left_out=[path.name for path in left_out])


def read_experiments(root: Path) -> dict[Path, Grid]:
    """Return the experiments at or below `root` by folder, each labelled by its path from there."""
    if not root.is_dir():
        raise InputError(f"{root}: {'not a folder' if root.exists() else 'no such folder'}")
    grids = {}
    for folder in find_experiments(root):
        label = None if folder == root else folder.relative_to(root).as_posix()
        if grid := read_experiment(folder, label):
            grids[folder] = grid
    if not grids:
        raise InputError(f"{root}: no records in a runs folder at or below it; see 'cspbench run'")
    return grids
