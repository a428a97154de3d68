"""An item of a config's `instances`: files or a random family, its covers and its options."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from cspbench.errors import InputError, unknown_name
from cspbench.experiment.config import MOST_RUNS
from cspbench.experiment.entries.methods import read_seeds
from cspbench.experiment.paths import find_files, is_file
from cspbench.experiment.quantities import parse_whole
from cspbench.experiment.sources import Cover, LoadOptions, Source, yaml_text
from cspbench.experiment.yaml_values import Value, blaming, plain_key
from cspbench.instance.options import COVER_RULES, DECLARED, ROLES, Kind
from cspbench.random_families import KINDS, Draw
from cspbench.reading.limits import MAX_STOPS
from cspbench.reading.units import parse_amount

OPTION_KEYS = tuple(name for name in DECLARED if name not in (*COVER_RULES, "decimals"))

_FAMILY_KEYS = ("random", "n", "count", "seed")
_MOST_RANDOM_COSTS = 10**9  # An experiment holds all its instances at once.


def read_sources(item: Value, decimals: int | None, shared: Mapping[str, Value]) -> list[Source]:
    """Read an item. Its own decimals and options replace those that the config gives to all."""
    fields = {}
    if item.is_mapping:
        is_family = any(plain_key(str(key.value)) == "random" for key, _ in item.node.value)
        own = _FAMILY_KEYS if is_family else ("path",)
        fields = item.fields((*own, "name", "decimals", *COVER_RULES, *OPTION_KEYS), own[:2])
    options = {**shared, **{key: fields[key] for key in OPTION_KEYS if key in fields}}
    others = {key: value for key, value in fields.items() if key not in ("path", "name")}
    entry = Source(
        path=Path(),
        place=item.place,
        folder=item.folder,
        name=fields["name"].text() if "name" in fields else None,
        covers=read_covers(fields),
        decimals=fields["decimals"].parse(parse_whole) if "decimals" in fields else decimals,
        varied=tuple(key for key, value in options.items() if len(_values(value)) > 1),
        written=tuple(f"{key}: {_flow(value.node)}" for key, value in others.items()),
    )
    written = fields.get("path", item)
    if "random" in fields:
        entries = [replace(entry, draw=one) for one in _draws(fields)]
    elif (draw := Draw.named(written.text())) and not is_file(written.file()):
        entries = [replace(entry, draw=draw)]
    else:
        entries = [replace(entry, path=path) for path in _paths(written)]
    cases = read_options(options)
    if len(entries) * len(cases) > MOST_RUNS:
        raise item.error(f"a config may have {MOST_RUNS:,} runs, and so no more cases")
    return [replace(one, options=case) for one in entries for case in cases]


def read_covers(fields: Mapping[str, Value]) -> tuple[Cover, ...]:
    given = [fields[key] for key in COVER_RULES if key in fields]
    if len(given) > 1:
        raise given[1].error(f"give {given[0].key} or {given[1].key}, not both")
    if "k" in fields:
        return tuple(Cover(k=part.parse(parse_whole)) for part in fields["k"].parts())
    if "radius" in fields:
        return tuple(Cover(radius=item.parse(_parse_amount)) for item in fields["radius"].items())
    return tuple(Cover(file=item.file()) for value in given for item in value.items())


def read_options(fields: Mapping[str, Value]) -> tuple[LoadOptions, ...]:
    """Return the options of each case: one for each way to take a value from every list."""
    lists = [
        [(key, _READERS[DECLARED[key].kind](item)) for item in _values(value)]
        for key, value in fields.items()
    ]
    if math.prod(map(len, lists)) > MOST_RUNS:
        raise next(iter(fields.values())).error(f"these lists make over {MOST_RUNS:,} cases")
    return tuple(product(*lists))


def _values(value: Value) -> list[Value]:
    """A list of labels is one value, so only a list of such lists makes several."""
    items = value.items()
    is_one = DECLARED[value.key].kind is Kind.LABELS and not any(item.is_list for item in items)
    return [value] if is_one else items


def _paths(written: Value) -> list[Path]:
    parts = [written] if is_file(written.folder / written.text()) else written.split()
    with blaming(written.place):
        return [path for one in parts for path in find_files(one.node.value.strip(), one.folder)]


def _draws(fields: Mapping[str, Value]) -> list[Draw]:
    kinds = [part.parse(_parse_kind) for part in fields["random"].parts()]
    sizes = [part.parse(_parse_size) for part in fields["n"].parts()]
    count = fields["count"].parse(parse_whole) if "count" in fields else 1
    seeds = read_seeds(fields["seed"]) if "seed" in fields else [0]
    if count == 0:
        raise fields["count"].error("count must be at least 1")
    each = len(kinds) * len(seeds) * count
    if each * len(sizes) > MOST_RUNS or each * sum(n * n for n in sizes) > _MOST_RANDOM_COSTS:
        raise fields["random"].error(
            f"a family may have {MOST_RUNS:,} instances, with {_MOST_RANDOM_COSTS:,} costs in all"
        )
    return [Draw(*parts) for parts in product(kinds, sizes, seeds, range(count))]


def _parse_kind(text: str) -> str:
    if text.casefold() not in KINDS:
        raise InputError(unknown_name("family", text, KINDS))
    return text.casefold()


def _parse_size(text: str) -> int:
    if not 1 <= parse_whole(text) <= MAX_STOPS:
        raise InputError(f"it must be from 1 to {MAX_STOPS:,}")
    return parse_whole(text)


def _parse_amount(text: str) -> float | str:
    if re.fullmatch(r"\d+,\d+", text):
        raise InputError(f"{text!r} is ambiguous: write {text.replace(',', '.')} or [{text}]")
    return parse_amount(text)


def _flow(node: yaml.Node) -> str:
    """Write a value on one line, so that it reads back the same."""
    if isinstance(node, yaml.SequenceNode):
        return f"[{', '.join(map(_flow, node.value))}]"
    if isinstance(node, yaml.MappingNode):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in node.value) + "}"
    return yaml_text(node.value)


_READERS: Mapping[Kind, Callable[[Value], Any]] = {
    Kind.WHOLE: lambda value: value.parse(parse_whole),
    Kind.NUMBER: lambda value: value.parse(
        _parse_amount if value.key == "budget" else parse_amount
    ),
    Kind.FLAG: Value.flag,
    Kind.CHOICE: lambda value: value.text().casefold(),
    Kind.TEXT: Value.text,
    Kind.LABELS: lambda value: tuple(item.text() for item in value.items()),
    Kind.FILE: Value.file,
    Kind.COLUMNS: lambda value: tuple((r, v.text()) for r, v in value.fields(ROLES).items()),
}
