"""The instances that a config names: bundled graphs, paths and globs, each with its covers."""

import glob
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.experiment.yaml_values import blaming
from cspbench.problem.instance import Instance
from cspbench.problem.load import bundled_names, load


@dataclass(frozen=True, kw_only=True)
class Cover:
    """One way to make the cover sets. With none of the three, the file has its own."""

    k: int | None = None
    radius: float | None = None
    file: Path | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    """An instance file.

    Attributes:
        place: Where it was asked for, to begin a message with.
        covers: Its own, in place of the config's.
    """

    path: Path
    place: str
    name: str | None = None
    covers: tuple[Cover, ...] = ()
    decimals: int | None = None

    def is_called(self, text: str) -> bool:
        names = (self.name or self.path.name.split(".")[0], self.path.stem, self.path.name)
        return text.casefold() in map(str.casefold, names) or (
            os.path.realpath(text) == os.path.realpath(self.path)
        )

    def instances(self, covers: Sequence[Cover]) -> Iterator[Instance]:
        has_sets = ".gtsp" in map(str.casefold, self.path.suffixes)
        for cover in self.covers or ([] if has_sets else covers) or [Cover()]:
            with blaming(self.place):
                instance = load(
                    self.path.stem if self.path.parent == INSTANCES else self.path,
                    cover.k,
                    radius=cover.radius,
                    cover=cover.file,
                    decimals=self.decimals,
                )
            # A result has a column for k alone, so a radius is told by the name.
            radius = "" if cover.radius is None else f" r={cover.radius:.15g}"
            yield replace(instance, name=(self.name or instance.name) + radius)


def find_files(text: str, folder: Path, known: Sequence[Source] = ()) -> list[Path]:
    """Return what a path, a bundled name or a glob stands for, tried in that order."""
    spellings = [os.path.expanduser(path) for path in (text, text.replace("\\", "/"))]  # noqa: PTH111
    for spelling in spellings:
        if is_file(folder / spelling):
            return [folder / spelling]
    for name in bundled_names():
        if name.casefold() == text.casefold():
            return [INSTANCES / f"{name}.tsp"]
    if any(sign in text for sign in "*?["):
        matches = glob.glob(spellings[-1], root_dir=folder, recursive=True)  # noqa: PTH207
        if paths := sorted(folder / match for match in matches if is_file(folder / match)):
            return paths
        raise InputError(f"no file matches {str(folder / text)!r}")
    raise InputError(_not_found(spellings[-1], folder, known))


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but a name that is too long is only not a file."""
    return os.path.isfile(path)  # noqa: PTH113


def _not_found(text: str, folder: Path, known: Sequence[Source]) -> str:
    pattern = str(Path(glob.escape(text)).parent / "*")
    beside = glob.glob(pattern, root_dir=folder)  # noqa: PTH207
    names = [name for name in beside if is_file(folder / name)]
    if "/" not in text:
        names += bundled_names() + [source.name or source.path.stem for source in known]
    return unknown_name("instance", text, names) if names else f"no file {str(folder / text)!r}"
