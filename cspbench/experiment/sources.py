"""The instances that a config names: bundled graphs, paths, globs and random families."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from cspbench.bundled import INSTANCES
from cspbench.experiment.yaml_values import blaming
from cspbench.instance.load import load
from cspbench.instance.model import Instance
from cspbench.random_families import DECIMALS, Draw
from cspbench.reading.source import NO_COLUMN
from cspbench.records.record import Origin

LoadOptions = tuple[tuple[str, Any], ...]
"""Keyword arguments of `load`, in a form that can be hashed."""

_WITH_SETS = {".gtsp", ".ctp", ".xpress"}
# These only say where the data is or how it is read, so a name has them only if it needs them.
_DATA = (
    *("homes", "travel", "reach", "roads", "homes_sheet", "travel_sheet", "reach_sheet"),
    *("skip_unreachable", "direct_legs", "one_way", "no_road", "travel_unit", "by_order"),
    *("partial", "max_snap"),
)


@dataclass(frozen=True, kw_only=True)
class Cover:
    """One way to make the cover sets. With none of the three, the file has its own."""

    k: int | None = None
    radius: float | str | None = None
    file: Path | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    """An instance file or a random `draw`, with one choice of options.

    Attributes:
        place: Where it was asked for, to begin a message with.
        folder: The config's, if it was asked for in one.
        covers: Its own, in place of the config's.
        varied: The options of which its entry has a list, and which its name must tell.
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
    draw: Draw | None = None
    varied: tuple[str, ...] = ()
    written: tuple[str, ...] = ()
    mark: str = ""

    @property
    def is_bundled(self) -> bool:
        return self.path.parent == INSTANCES

    def is_called(self, text: str, folder: Path = Path()) -> bool:
        if self.draw is not None:
            family = self.draw.family(self.name)
            names = (self.name or self.draw.kind, family, f"{family}-{self.draw.number}")
            return text.casefold() in map(str.casefold, names)
        names = (self.name or self.path.name.split(".")[0], self.path.stem, self.path.name)
        return text.casefold() in map(str.casefold, names) or (
            os.path.realpath(folder / text) == os.path.realpath(self.path)
        )

    def covers_among(self, covers: Sequence[Cover]) -> Sequence[Cover]:
        """Return its own covers, or else the config's if its file has no sets."""
        has_sets = _WITH_SETS & set(map(str.casefold, self.path.suffixes))
        return self.covers or ([] if has_sets else covers) or [Cover()]

    def files(self, cover: Cover) -> dict[str, Path]:
        """Return the user's files that it is made of, by the option that names each."""
        own = None if self.is_bundled or self.draw else self.path
        named = {"path": own, "cover": cover.file, **dict(self.options)}
        return {key: path for key, path in named.items() if isinstance(path, Path)}

    def instances(self, covers: Sequence[Cover]) -> Iterator[Instance]:
        return (self.case(cover, covers)[0] for cover in self.covers_among(covers))

    def case(self, cover: Cover, covers: Sequence[Cover] = ()) -> tuple[Instance, Origin]:
        """Load and name it with one of the config's `covers`, or of its own."""
        with blaming(self.place):
            instance = self.load(cover)
        # A result has a column for k alone, so the name tells the rest.
        told = self.mark + self._told(one for one in self.options if one[0] not in _DATA)
        if self.name:
            told = self._told(one for one in self.options if one[0] in ("budget", *self.varied))
        if cover.file is not None and len(self.covers_among(covers)) > 1:
            told += self._told([("cover", cover.file)])
        told += self._told([("r", cover.radius)])
        given = {"radius": cover.radius, "cover": cover.file, "decimals": self.decimals}
        options = {
            key: value if isinstance(value, int | float) else self._shown(value, is_stored=True)
            for key, value in (*given.items(), *self.options)
            if value is not None
        }
        if self.draw is None:
            origin = Origin(name=self.name or instance.name, options=options)
            return replace(instance, name=origin.name + told), origin
        family, options = self.draw.family(self.name), {"n": self.draw.n, **options}
        origin = Origin(name=self.name or self.draw.kind, options=options, family=family + told)
        return replace(instance, name=f"{family}-{self.draw.number}{told}"), origin

    def load(self, cover: Cover, more: Mapping[str, Any] | None = None) -> Instance:
        options: dict[str, Any] = dict(self.options)
        options.update(radius=cover.radius, cover=cover.file, decimals=self.decimals)
        options["columns"] = dict(options.get("columns", ()))
        options.update(more or {})
        if self.draw is None:
            return load(self.path.stem if self.is_bundled else self.path, cover.k, **options)
        options["decimals"] = DECIMALS if self.decimals is None else self.decimals
        name = f"{self.draw.family()}-{self.draw.number}"
        return Instance.from_coordinates(self.draw.points(), cover.k, name=name, **options)

    def renamed(self, others: Sequence["Source"]) -> str:
        """Return the entry to paste into the config, for this source to have a name of its own."""
        stem = self.name or (self.draw.kind if self.draw else self.path.name.split(".")[0])
        names = (f"{stem}-{number}" for number in count(2))
        name = next(name for name in names if not any(one.is_called(name) for one in others))
        path = self.path.stem if self.is_bundled else self._shown(self.path)
        keys = (
            *[f"path: {yaml_text(path)}"] * (self.draw is None),
            f"name: {yaml_text(name)}",
            *self.written,
        )
        return "{" + ", ".join(keys) + "}"

    def _told(self, options: Iterable[tuple[str, Any]]) -> str:
        return "".join(
            f" {key}" if value is True else f" {key}={self._shown(value)}"
            for key, value in map(_without_unused_columns, options)
            if value is not False and value not in (None, ())
        )

    def _shown(self, value: object, *, is_stored: bool = False) -> str:
        if isinstance(value, tuple):
            return "+".join(self._shown(v[-1] if isinstance(v, tuple) else v) for v in value)
        if isinstance(value, Path):
            is_inside = self.folder is not None and value.is_relative_to(self.folder)
            if is_stored and not is_inside:
                return value.name
            return str(value.relative_to(self.folder or "") if is_inside else value.absolute())
        return f"{value:.15g}" if isinstance(value, float) else str(value)


def _without_unused_columns(option: tuple[str, Any]) -> tuple[str, Any]:
    key, value = option
    return (key, tuple(one for one in value if one[1] != NO_COLUMN)) if key == "columns" else option


def told_apart(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Mark the entries of one file that differ in their decimals or further files alone."""
    variants: dict[object, set[LoadOptions]] = defaultdict(set)

    def kin(source: Source) -> object:
        rules = tuple(replace(cover, file=None) for cover in source.covers)
        told = tuple(one for one in source.options if one[0] not in _DATA)
        return source.path, source.draw, source.name, told, rules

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
