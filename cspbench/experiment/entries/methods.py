"""An item of a config's `methodologies`: a name, or a method of the user's own with its grid."""

import glob
import math
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from cspbench.errors import InputError, unknown_name
from cspbench.experiment.config import MOST_RUNS, choose_methods
from cspbench.experiment.method_choice import MethodChoice
from cspbench.experiment.quantities import parse_number, parse_whole
from cspbench.experiment.yaml_values import Value, blaming
from cspbench.methods.own.command import Command, as_word
from cspbench.methods.own.function import Function
from cspbench.methods.registry import spellings
from cspbench.methods.solve import check_seed
from cspbench.methods.variants import BY_ATTRIBUTE, VARIANTS

_MOST_COLUMNS = 10_000
_SEPARATORS: Mapping[str, Callable[[Value], Any]] = {
    "root": lambda value: re.sub("[_ ]", "-", value.text().casefold()),
    "nodes": lambda value: re.sub("[_ ]", "-", value.text().casefold()),
    "ci": Value.flag,
    "epsilon": lambda value: value.parse(parse_number),
}
# For each kind of entry, its keys besides `name` and `seeds`.
_KEYS = {
    "a command": ("command", "with", "files", "solves"),
    "a function": ("function", "with", "files", "solves", "parallel"),
    "a variant with cuts": (*_SEPARATORS, "cuts", "with", "files"),
    "a variant": tuple(_SEPARATORS),
    "a plugin": ("with", "solves"),
    "one of our methods": (),
}
_WHOLE = re.compile(r"[-+]?(0|[1-9]\d{0,30})")
_FRACTION = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=e))(e[-+]?\d{1,2})?", re.IGNORECASE)


def read_methods(value: Value) -> tuple[MethodChoice, ...]:
    choices: list[MethodChoice] = []
    for part in value.parts():
        if part.is_mapping:
            choices += _read_entry(part, choices)
        else:
            name = part.text()
            with blaming(part.place):
                choices += choose_methods(name, choices)
    return tuple(choices)


def read_seeds(value: Value) -> tuple[int, ...]:
    seeds: list[int] = []
    for part in value.parts():
        seeds += part.parse(_parse_seeds)
        if len(seeds) > MOST_RUNS:
            raise part.error(f"a config may have {MOST_RUNS:,} runs, and so no more seeds")
    return tuple(seeds)


def _parse_seeds(text: str) -> Sequence[int]:
    if dash := re.fullmatch(r"(\d+) *(?:[-:\N{EN DASH}]|\.\.\.|…) *(\d+)", text):
        raise InputError(f"write {dash[1]}..{dash[2]} for those two seeds and all between")
    ends = [check_seed(parse_whole(end)) for end in text.split("..", 1)]
    if ends[-1] < ends[0]:
        raise InputError(f"the range {text!r} is empty")
    return range(ends[0], ends[-1] + 1)[: MOST_RUNS + 1]


def _read_entry(value: Value, earlier: Sequence[MethodChoice]) -> list[MethodChoice]:
    keys = dict.fromkeys(key for keys in _KEYS.values() for key in keys)
    fields = value.fields(("name", "seeds", *keys), required=["name"])
    choice = _bare_choice(value, fields)
    separators = {key: fields[key] for key in _SEPARATORS if key in fields}
    parameters = fields["with"].entries() if "with" in fields else {}
    for key, given in parameters.items():
        if not re.fullmatch(r"[A-Za-z_][\w-]*", key) or key in separators:
            raise given.error(f"{key!r} cannot be the name of a parameter")
    grid = {key: list(map(_SEPARATORS[key], given.items())) for key, given in separators.items()}
    grid |= {key: list(map(_parameter, given.items())) for key, given in parameters.items()}
    if math.prod(map(len, grid.values())) > _MOST_COLUMNS:
        raise value.error(f"a grid may have {_MOST_COLUMNS:,} columns")
    choice = _with_code(choice, fields, {key: grid[key] for key in parameters})
    listed = [key for key, given in (separators | parameters).items() if given.is_list]
    taken = {name.casefold() for other in earlier for name in (other.name, other.entry)}
    columns = []
    for values in (dict(zip(grid, row, strict=True)) for row in product(*grid.values())):
        column = replace(
            choice,
            name=choice.name + "".join(f" {key}={_shown(values[key])}" for key in listed),
            variant={key: values[key] for key in separators} or None,
            parameters={key: values[key] for key in parameters},
        )
        if column.name.casefold() in taken:
            raise fields["name"].error(f"the name {column.name!r} is taken; give it one of its own")
        taken.add(column.name.casefold())
        if separators:
            with blaming(value.place):
                column.build()
        columns.append(column)
    return columns


def _bare_choice(value: Value, fields: Mapping[str, Value]) -> MethodChoice:
    """Return the entry without its code and its grid, once its keys are seen to go together."""
    name = fields["name"].text()
    kinds = {"command": "a command", "function": "a function", "cuts": "a variant with cuts"}
    kinds |= dict.fromkeys(_SEPARATORS, "a variant")
    is_registered = name.casefold() in map(str.casefold, spellings())
    if kind := next((kinds[key] for key in kinds if key in fields), None):
        if is_registered or name.casefold() == "srs":
            raise fields["name"].error(f"the name {name!r} is taken; give it one of its own")
        choice = MethodChoice(name=name)
    elif is_registered:
        (choice,) = choose_methods(name)
        kind = "a plugin" if choice.version else "one of our methods"
    else:
        cause = unknown_name("methodology", name, spellings())
        raise value.error(f"{cause} A new one needs a command, a function, or root and nodes")
    for key in fields.keys() - {"name", "seeds", *_KEYS[kind]}:
        raise fields[key].error(f"{kind} takes no {key!r}")
    if "variant" in kind:
        value.fields(fields, required=("root", "nodes"))
    solves = fields["solves"].parts() if "solves" in fields else []
    return replace(
        choice,
        entry=choice.name,
        seeds=read_seeds(fields["seeds"]) if "seeds" in fields else (),
        solves=frozenset(part.parse(_parse_variant) for part in solves),
        parallel="parallel" in fields and fields["parallel"].flag(),
    )


def _with_code(
    choice: MethodChoice, fields: Mapping[str, Value], parameters: Mapping[str, list[Any]]
) -> MethodChoice:
    if not (value := fields.get("command") or fields.get("function") or fields.get("cuts")):
        return choice
    listed = fields["files"].items() if "files" in fields else []
    files = [path for item in listed for path in _files(item)]
    if value.key == "command":
        command = value.parse(lambda text: Command.parse(text, value.folder, files, parameters))
        return replace(choice, own=command, version=command.version, parallel=command.is_parallel)
    function = value.parse(lambda text: Function.parse(text, value.folder, files))
    claims = function.attributes if value.key == "function" else frozenset()
    return replace(
        choice,
        own=function,
        version=function.version,
        solves=choice.solves | {BY_ATTRIBUTE[name] for name in claims if name in BY_ATTRIBUTE},
        parallel=choice.parallel or "parallel" in claims,
    )


def _files(value: Value) -> Iterator[Path]:
    """Yield what a path, a folder or a glob stands for, as paths from the config's folder."""
    text = os.path.expanduser(value.text())  # noqa: PTH111
    pattern = glob.escape(text) if os.path.exists(value.folder / text) else text  # noqa: PTH110
    matches = (
        glob.glob(pattern + below, root_dir=value.folder, recursive=True)  # noqa: PTH207
        for below in ("", "/**")
    )
    paths = sorted({Path(match) for found in matches for match in found})
    files = [p for p in paths if (value.folder / p).is_file() and "__pycache__" not in p.parts]
    if not files:
        raise value.error(f"files: no file {str(value.folder / text)!r}")
    yield from files


def _parse_variant(text: str) -> str:
    if text.casefold() not in BY_ATTRIBUTE:
        raise InputError(f"{text!r} is none of {', '.join(sorted(VARIANTS))}")
    return BY_ATTRIBUTE[text.casefold()]


def _parameter(value: Value) -> Any:
    """Read a number, true or false as that, unless it is in quotes. Anything else is text."""
    if value.is_list:
        return list(map(_parameter, value.items()))
    text = value.text()
    if isinstance(value.node, yaml.ScalarNode) and value.node.style:
        return text
    if re.fullmatch(r"[-+\d.]+( *[,;] *[-+\d.]+)+|\d+\.\.\d+", text):
        raise value.error(f"{value.key}: {text!r} is ambiguous: write a [list], or 0.5, or quotes")
    if _WHOLE.fullmatch(text) or _FRACTION.fullmatch(text):
        return int(text) if _WHOLE.fullmatch(text) else value.parse(parse_number)
    return {"true": True, "false": False}.get(text.casefold(), text)


def _shown(value: object) -> str:
    return as_word(value).removesuffix(".0") if isinstance(value, float) else as_word(value)
