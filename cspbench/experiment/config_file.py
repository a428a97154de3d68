"""Read a config from YAML. docs/experiments.md describes the keys."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cspbench.bundled import CONFIGS
from cspbench.errors import InputError, unknown_name
from cspbench.experiment.config import BatchSystem, Config
from cspbench.experiment.entries.instances import (
    OPTION_KEYS,
    read_covers,
    read_options,
    read_sources,
)
from cspbench.experiment.entries.methods import read_methods, read_seeds
from cspbench.experiment.method_choice import MethodChoice
from cspbench.experiment.paths import is_file
from cspbench.experiment.quantities import parse_duration, parse_memory, parse_whole
from cspbench.experiment.sources import Source, told_apart
from cspbench.experiment.yaml_values import Value, blaming, plain_key, read_yaml
from cspbench.instance.options import COVER_RULES
from cspbench.methods.solve import check_threads
from cspbench.mip.choice import check_solver

CONFIG_VERSION = 2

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


def read_document(path: Path) -> Value:
    """Return a config's YAML, with the folder at which its paths start."""
    document = read_yaml(path, _keys())
    _check_version(document)
    fields = document.fields(_keys(), required=["instances"])
    return replace(document, folder=fields["folder"].file()) if "folder" in fields else document


def read_config(path: Path) -> Config:
    """Return the whole config, whatever its `chosen` says."""
    return config_of(read_document(path))


def config_of(document: Value) -> Config:
    fields = document.fields(_keys())
    return _with_instances(fields, {"name": document.path.stem, **_read(fields, _CONFIG)}, None)


def instances_of(document: Value, faults: list[InputError]) -> Config:
    """Read only a config's instances, as a check needs them, and note the entries that fail."""
    fields = document.fields(_keys())
    settings = _read(fields, {"decimals": _CONFIG["decimals"]})
    return _with_instances(fields, {"name": document.path.stem, **settings}, faults)


def methods_of(document: Value, faults: list[InputError]) -> tuple[list[MethodChoice], Path | None]:
    """Read only the methods that bring files, and `known`. Note the entries that fail."""
    fields = document.fields(_keys())
    choices: list[MethodChoice] = []
    for item in fields["methodologies"].items() if "methodologies" in fields else ():
        if item.is_mapping and {"command", "function", "cuts"} & set(
            map(plain_key, item.entries())
        ):
            try:
                choices += read_methods(item)
            except InputError as fault:
                faults.append(fault)
    return choices, fields["known"].file() if "known" in fields else None


def name_of(document: Value) -> str:
    name = document.fields(_keys()).get("name")
    return document.path.stem if name is None else name.text()


def chosen_in(document: Value) -> dict[str, Sequence[Any]]:
    """Return the lists that `run` was given in place of the config's, as it has kept them."""
    chosen = document.fields(_keys()).get("chosen")
    fields = chosen.fields(_CHOSEN) if chosen else {}
    return {
        name: [read(item) for item in fields[key].items()] if key in fields else ()
        for key, (name, read) in _CHOSEN.items()
    }


def narrowed(config: Config, document: Value, lists: Mapping[str, Sequence[Any]]) -> Config:
    with blaming(str(document.path)):
        return config.with_lists(**lists, folder=document.folder)


def _keys() -> tuple[str, ...]:
    return ("version", "folder", "chosen", "instances", *COVER_RULES, *OPTION_KEYS, *_CONFIG)


def _with_instances(
    fields: Mapping[str, Value], settings: dict[str, Any], faults: list[InputError] | None
) -> Config:
    shared = {key: fields[key] for key in OPTION_KEYS if key in fields}
    options = read_options(shared)
    sources: list[Source] = []
    for item in fields["instances"].items():
        try:
            sources += read_sources(item, settings.get("decimals"), shared)
        except InputError as fault:
            if faults is None:
                raise
            faults.append(fault)
    return Config(
        sources=told_apart(sources), covers=read_covers(fields), options=options, **settings
    )


def _read(fields: Mapping[str, Value], readers: _Readers) -> dict[str, Any]:
    return {field: read(fields[key]) for key, (field, read) in readers.items() if key in fields}


def _check_version(document: Value) -> None:
    """Look before any other key is judged, because a newer version may have more."""
    for key, node in document.node.value if document.is_mapping else ():
        if plain_key(str(key.value)) == "version":
            value = replace(document, key="version", node=node)
            if not 1 <= (version := value.parse(parse_whole)) <= CONFIG_VERSION:
                raise value.error(
                    f"this cspbench reads configs of version 1 to {CONFIG_VERSION}, not {version}"
                )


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
    "methodologies": ("methods", read_methods),
    "seeds": ("seeds", read_seeds),
    "known": ("known", Value.file),
    "time_limit": ("time_limit", _by(parse_duration)),
    "memory_limit": ("memory_limit_mb", _by(parse_memory)),
    "solver": ("solver", _by(check_solver)),
    "threads": ("threads", _by(lambda text: check_threads(parse_whole(text)))),
    "certify": ("certify", Value.flag),
    "decimals": ("decimals", _by(parse_whole)),
    "cluster": ("cluster", _cluster),
}
_CHOSEN: _Readers = {
    "instances": ("instances", Value.text),
    "k": ("ks", _by(parse_whole)),
    "methodologies": ("methods", Value.text),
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
