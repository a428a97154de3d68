"""Reading experiments from disk, ready to report on."""

from pathlib import Path

from cspbench.errors import InputError
from cspbench.records.store import find_experiments, read_records
from cspbench.report.model.grid import Grid, arrange


def read_experiment(folder: Path, label: str | None = None) -> Grid | None:
    """Return an experiment under its folder's name, or None if it has no sound record."""
    records = read_records(folder)
    return arrange(label or folder.resolve().name, records) if records else None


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
