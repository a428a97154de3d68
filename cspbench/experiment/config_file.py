"""Read a config from YAML. docs/commands.md describes the keys."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from cspbench.bundled import CONFIGS
from cspbench.errors import InputError, unknown_name
from cspbench.experiment.config import BatchSystem, Config, choose_method
from cspbench.experiment.instance_entry import (
    OPTION_KEYS,
    read_covers,
    read_options,
    read_sources,
)
from cspbench.experiment.job import MethodChoice
from cspbench.experiment.quantities import parse_duration, parse_memory, parse_number, parse_whole
from cspbench.experiment.sources import is_file, told_apart
from cspbench.experiment.yaml_values import Value, blaming, read_yaml
from cspbench.instance.options import COVER_RULES
from cspbench.methods.registry import spellings
from cspbench.methods.solve import check_seed, check_threads
from cspbench.mip.choice import check_solver

CONFIG_VERSION = 1

_BATCH_SYSTEMS = ("slurm", "pbs")

# For each key, the field that it fills and how it is read.
_Readers = Mapping[str, tuple[str, Callable[[Value], Any]]]


def find_config(text: str) -> Path:
    """Return the config at this path, or the bundled one of this name."""
    if is_file(Path(text)):
        return Path(text)
    bundled = {path.stem: path for path in sorted(CONFIGS.glob("*.yaml"))}
    if text.casefold() in bundled:
        return bundled[text.casefold()]
    if re.search(r"[/\\.]", text):
        raise InputError(f"{text}: no such file; the bundled configs are {', '.join(bundled)}")
    raise InputError(unknown_name("config", text, bundled))


def read_config(path: Path) -> Config:
    keys = ("version", "instances", *COVER_RULES, *OPTION_KEYS, *_CONFIG)
    document = read_yaml(path, keys)
    _check_version(document)
    fields = document.fields(keys, required=["instances"])
    settings = {"name": path.stem, **_read(fields, _CONFIG)}
    options = read_options(fields)
    sources = [
        source
        for item in fields["instances"].items()
        for source in read_sources(item, settings.get("decimals"), options)
    ]
    return Config(
        sources=told_apart(sources), covers=read_covers(fields), options=options, **settings
    )


def _read(fields: Mapping[str, Value], readers: _Readers) -> dict[str, Any]:
    return {field: read(fields[key]) for key, (field, read) in readers.items() if key in fields}


def _check_version(document: Value) -> None:
    """Look before any other key is judged, because a newer version may have more."""
    for key, node in document.node.value if document.is_mapping else ():
        if str(key.value).casefold() == "version":
            value = Value(document.path, "version", node)
            if (version := value.parse(parse_whole)) != CONFIG_VERSION:
                raise value.error(
                    f"this cspbench reads configs of version {CONFIG_VERSION}, not {version}"
                )


def _methods(value: Value) -> tuple[MethodChoice, ...]:
    choices: list[MethodChoice] = []
    for part in value.parts():
        if part.is_mapping:
            choices.append(_variant(part, taken=[choice.name for choice in choices]))
        else:
            name = part.text()
            with blaming(part.place):
                choices.append(choose_method(name, choices))
    return tuple(choices)


def _variant(value: Value, taken: list[str]) -> MethodChoice:
    fields = value.fields(("name", *_VARIANT), required=("name", "root", "nodes"))
    name = fields["name"].text()
    if name.casefold() in map(str.casefold, (*taken, *spellings(), "SRS")):
        raise fields["name"].error(f"the name {name!r} is taken; give the variant one of its own")
    choice = MethodChoice(name=name, variant=_read(fields, _VARIANT))
    with blaming(value.place):
        choice.build()
    return choice


def _seeds(value: Value) -> tuple[int, ...]:
    return tuple(part.parse(lambda text: check_seed(parse_whole(text))) for part in value.parts())


def _separator(value: Value) -> str:
    return re.sub("[_ ]", "-", value.text().casefold())


def _cluster(value: Value) -> BatchSystem:
    return BatchSystem(
        **_read(value.fields(_CLUSTER, ("system", "memory", "walltime", "interface")), _CLUSTER)
    )


def _batch_system(text: str) -> str:
    if text.casefold() not in _BATCH_SYSTEMS:
        raise InputError(unknown_name("batch system", text, _BATCH_SYSTEMS))
    return text.casefold()


def _parse_count(text: str) -> int:
    if parse_whole(text) == 0:
        raise InputError("it must be at least 1")
    return parse_whole(text)


def _word(text: str) -> str:
    """Admit only what a job script cannot take for more than a name."""
    if not re.fullmatch(r"\w[\w.@,:+-]*", text):
        raise InputError(f"{text!r} is not a plain name")
    return text


def _lines(value: Value) -> tuple[str, ...]:
    return tuple(item.text() for item in value.items())


def _by(parser: Callable[[str], Any]) -> Callable[[Value], Any]:
    return lambda value: value.parse(parser)


_CONFIG: _Readers = {
    "name": ("name", Value.text),
    "methodologies": ("methods", _methods),
    "seeds": ("seeds", _seeds),
    "time_limit": ("time_limit", _by(parse_duration)),
    "memory_limit": ("memory_limit_mb", _by(parse_memory)),
    "solver": ("solver", _by(check_solver)),
    "threads": ("threads", _by(lambda text: check_threads(parse_whole(text)))),
    "certify": ("certify", Value.flag),
    "decimals": ("decimals", _by(parse_whole)),
    "cluster": ("cluster", _cluster),
}
_VARIANT: _Readers = {
    "root": ("root", _separator),
    "nodes": ("nodes", _separator),
    "ci": ("ci", Value.flag),
    "epsilon": ("epsilon", _by(parse_number)),
}
_CLUSTER: _Readers = {
    "system": ("system", _by(_batch_system)),
    "memory": ("memory_mb", _by(parse_memory)),
    "walltime": ("walltime", _by(parse_duration)),
    "interface": ("interface", _by(_word)),
    "worker_interface": ("worker_interface", _by(_word)),
    "jobs": ("jobs", _by(_parse_count)),
    "queue": ("queue", _by(_word)),
    "account": ("account", _by(_word)),
    "directives": ("directives", _lines),
    "setup": ("setup", _lines),
}
