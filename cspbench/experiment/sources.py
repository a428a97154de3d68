"""The instances that a config names: bundled graphs, paths and globs, each with its covers."""

import glob
import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from pathlib import Path
from typing import Any

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.experiment.yaml_values import blaming
from cspbench.instance.load import bundled_names, load
from cspbench.instance.model import Instance

LoadOptions = tuple[tuple[str, Any], ...]
"""Keyword arguments of `load`, in a form that can be hashed."""

# These only say where the instance's data is, so a name has them only if it needs them.
_DATA = (
    "homes",
    "travel",
    "reach",
    "homes_sheet",
    "travel_sheet",
    "reach_sheet",
    "skip_unreachable",
)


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
        folder: The config's, if it was asked for in one.
        covers: Its own, in place of the config's.
        written: Its keys other than the path and the name, as the config has them.
        mark: What tells it from another entry of the same file, if the options do not.
    """

    path: Path
    place: str
    name: str | None = None
    covers: tuple[Cover, ...] = ()
    decimals: int | None = None
    options: LoadOptions = ()
    folder: Path | None = None
    written: tuple[str, ...] = ()
    mark: str = ""

    @property
    def budgets(self) -> tuple[float | None, ...]:
        """Each makes an instance with each cover."""
        return tuple(dict(self.options).get("budget", [None]))

    def is_called(self, text: str) -> bool:
        names = (self.name or self.path.name.split(".")[0], self.path.stem, self.path.name)
        return text.casefold() in map(str.casefold, names) or (
            os.path.realpath(text) == os.path.realpath(self.path)
        )

    def instances(self, covers: Sequence[Cover]) -> Iterator[Instance]:
        has_sets = ".gtsp" in map(str.casefold, self.path.suffixes)
        options = dict(self.options)
        for cover, budget in product(
            self.covers or ([] if has_sets else covers) or [Cover()], self.budgets
        ):
            if budget is not None:
                options["budget"] = budget
            with blaming(self.place):
                instance = load(
                    self.path.stem if self.path.parent == INSTANCES else self.path,
                    cover.k,
                    radius=cover.radius,
                    cover=cover.file,
                    decimals=self.decimals,
                    **options | {"columns": dict(options.get("columns", ()))},
                )
            # A result has a column for k alone, so the name tells the rest.
            told = self._told(tuple(one for one in options.items() if one[0] not in _DATA))
            name = instance.name + self.mark + told
            if self.name:
                name = self.name + ("" if budget is None else self._told((("budget", budget),)))
            radius = "" if cover.radius is None else f" r={cover.radius:.15g}"
            yield replace(instance, name=name + radius)

    def renamed(self, others: Sequence["Source"]) -> str:
        """Return the entry to paste into the config, for this source to have a name of its own."""
        stem = self.name or self.path.name.split(".")[0]
        names = (f"{stem}-{number}" for number in count(2))
        name = next(name for name in names if not any(one.is_called(name) for one in others))
        path = self.path.stem if self.path.parent == INSTANCES else self._shown(self.path)
        keys = (f"path: {yaml_text(path)}", f"name: {yaml_text(name)}", *self.written)
        return "{" + ", ".join(keys) + "}"

    def _told(self, options: LoadOptions) -> str:
        return "".join(
            f" {key}" if value is True else f" {key}={self._shown(value)}"
            for key, value in options
            if value is not False and value is not None
        )

    def _shown(self, value: object) -> str:
        if isinstance(value, tuple):
            return "+".join(self._shown(v[-1] if isinstance(v, tuple) else v) for v in value)
        if isinstance(value, Path):
            is_inside = self.folder is not None and value.is_relative_to(self.folder)
            return str(value.relative_to(self.folder or "") if is_inside else value.absolute())
        return f"{value:.15g}" if isinstance(value, float) else str(value)


def told_apart(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Mark the entries of one file that differ in their decimals or further files alone."""
    variants: dict[object, set[LoadOptions]] = defaultdict(set)

    def kin(source: Source) -> object:
        rules = tuple(replace(cover, file=None) for cover in source.covers)
        told = tuple(one for one in source.options if one[0] not in _DATA)
        return source.path, source.name, told, rules

    def rest(source: Source) -> LoadOptions:
        covers = (("cover", cover.file) for cover in source.covers)
        return ("decimals", source.decimals), *covers, *(o for o in source.options if o[0] in _DATA)

    for source in sources:
        variants[kin(source)].add(rest(source))
    return tuple(
        replace(source, mark=source._told(rest(source)))
        if len(variants[kin(source)]) > 1
        else source
        for source in sources
    )


def yaml_text(text: str) -> str:
    """Quote text that YAML would take for more than text."""
    is_plain = re.fullmatch(r"[\w./][\w./+-]*", text)
    return text if is_plain else json.dumps(text, ensure_ascii=False)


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
