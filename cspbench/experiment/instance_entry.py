"""An item of a config's `instances`: its files, its covers and the options of `load`."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from cspbench.errors import InputError
from cspbench.experiment.quantities import parse_number, parse_whole
from cspbench.experiment.sources import Cover, LoadOptions, Source, find_files, is_file, yaml_text
from cspbench.experiment.yaml_values import Value, blaming
from cspbench.instance.options import COVER_RULES, DECLARED, ROLES, Kind

OPTION_KEYS = tuple(name for name in DECLARED if name not in (*COVER_RULES, "decimals"))


def read_sources(item: Value, decimals: int | None, shared: LoadOptions) -> list[Source]:
    """Read an item. Its own decimals and options replace those that the config gives to all."""
    folder = item.path.parent
    fields = {}
    if item.is_mapping:
        keys = ("path", "name", "decimals", *COVER_RULES, *OPTION_KEYS)
        fields = item.fields(keys, required=["path"])
    written = fields.get("path", item)
    parts = [written] if is_file(folder / written.text()) else written.split()
    with blaming(item.place):
        paths = [path for part in parts for path in find_files(part.node.value.strip(), folder)]
    others = {key: value for key, value in fields.items() if key not in ("path", "name")}
    return [
        Source(
            path=path,
            place=item.place,
            folder=folder,
            name=fields["name"].text() if "name" in fields else None,
            covers=read_covers(fields),
            decimals=fields["decimals"].parse(parse_whole) if "decimals" in fields else decimals,
            options=tuple((dict(shared) | dict(read_options(fields))).items()),
            written=tuple(f"{key}: {_flow(value.node)}" for key, value in others.items()),
        )
        for path in paths
    ]


def read_covers(fields: Mapping[str, Value]) -> tuple[Cover, ...]:
    given = [fields[key] for key in COVER_RULES if key in fields]
    if len(given) > 1:
        raise given[1].error(f"give {given[0].key} or {given[1].key}, not both")
    if "k" in fields:
        return tuple(Cover(k=part.parse(parse_whole)) for part in fields["k"].parts())
    if "radius" in fields:
        return tuple(Cover(radius=item.parse(_parse_item)) for item in fields["radius"].items())
    return tuple(Cover(file=_path(value)) for value in given)


def read_options(fields: Mapping[str, Value]) -> LoadOptions:
    return tuple((key, _read_option(fields[key])) for key in OPTION_KEYS if key in fields)


def _read_option(value: Value) -> Any:
    if value.key == "budget":
        return tuple(item.parse(_parse_item) for item in value.items())
    return _READERS[DECLARED[value.key].kind](value)


def _parse_item(text: str) -> float:
    if re.fullmatch(r"\d+,\d+", text):
        raise InputError(f"{text!r} is ambiguous: write {text.replace(',', '.')} or [{text}]")
    return parse_number(text)


def _path(value: Value) -> Path:
    return value.path.parent / os.path.expanduser(value.text())  # noqa: PTH111


def _flow(node: yaml.Node) -> str:
    """Write a value on one line, so that it reads back the same."""
    if isinstance(node, yaml.SequenceNode):
        return f"[{', '.join(map(_flow, node.value))}]"
    if isinstance(node, yaml.MappingNode):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in node.value) + "}"
    return yaml_text(node.value)


_READERS: Mapping[Kind, Callable[[Value], Any]] = {
    Kind.WHOLE: lambda value: value.parse(parse_whole),
    Kind.NUMBER: lambda value: value.parse(parse_number),
    Kind.FLAG: Value.flag,
    Kind.CHOICE: lambda value: value.text().casefold(),
    Kind.TEXT: Value.text,
    Kind.LABELS: lambda value: tuple(item.text() for item in value.items()),
    Kind.FILE: _path,
    Kind.COLUMNS: lambda value: tuple((r, v.text()) for r, v in value.fields(ROLES).items()),
}
