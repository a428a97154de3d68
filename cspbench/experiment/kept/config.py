"""The copy of a config in its experiment's folder. It can be run, and says how it was."""

import hashlib
import math
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import yaml

from cspbench.atomic import write_atomically
from cspbench.errors import InputError
from cspbench.experiment.config import Config
from cspbench.experiment.config_file import CONFIG_VERSION
from cspbench.experiment.paths import is_file
from cspbench.experiment.plan import Plan
from cspbench.experiment.yaml_values import Value, plain_key
from cspbench.known import KNOWN_FILE

KEPT_CONFIG = "config.yaml"
OTHER_CONFIGS = "other-configs"  # of the runs that the last whole config may not account for

HEADING = "# Kept by `cspbench run`, with its options.\n"
_OUR_TABLES = ("results.csv", "table.csv")


def kept_configs(folder: Path) -> list[Path]:
    """Return an experiment's configs, the main one first."""
    paths = [folder / KEPT_CONFIG, *sorted((folder / OTHER_CONFIGS).glob("*.yaml"))]
    return [path for path in paths if is_file(path)]


def keep_config(
    plan: Plan, document: Value, whole: Config, chosen: Config, lists: Mapping[str, Sequence[Any]]
) -> None:
    """Keep the config as it is being run, and its `known`. `lists` are the command line's."""
    main = plan.folder / KEPT_CONFIG
    changes = _options(whole, chosen) | _lists(document, lists)
    has_files = _has_files(whole) or _has_files(chosen)

    def text(path: Path) -> str:
        start = os.path.relpath(document.folder.resolve(), path.parent.resolve())
        return HEADING + rewritten(document, {**changes, "folder": start if has_files else None})

    old = main.read_text(encoding="utf-8", errors="replace") if is_file(main) else None
    _keep_known(plan.folder, chosen.known, was_kept=_has_key(old, "known"))
    if old == text(main):
        return
    is_ours = old is None or old.startswith(HEADING)
    has_whole = old is not None and not _has_key(old, "chosen")  # No part of a config replaces it.
    if is_ours and not (has_whole and "chosen" in changes):
        if old is not None and plan.has_other_runs:
            _keep_other(plan.folder, _one_folder_deeper(old))
        write_atomically(main, text(main))
    elif plan.to_do or not is_ours:
        _keep_other(plan.folder, text(plan.folder / OTHER_CONFIGS / KEPT_CONFIG))


def rewritten(document: Value, changes: Mapping[str, Any]) -> str:
    """Return a config with other values for some keys, and without those whose value is None."""
    changes = {"version": CONFIG_VERSION, **changes}
    given = {key: value for key, value in changes.items() if value is not None}
    new = _composed(yaml.safe_dump(given, sort_keys=False))
    kept = [pair for pair in document.node.value if plain_key(pair[0].value) not in changes]
    return _serialized(yaml.MappingNode(new.tag, new.value + kept, flow_style=False))


def _has_key(kept: str | None, key: str) -> bool:
    return bool(re.search(f"^{key}:", kept or "", re.IGNORECASE | re.MULTILINE))


def _composed(text: str) -> yaml.Node:
    return cast(yaml.Node, yaml.compose(text, yaml.BaseLoader))


def _serialized(node: yaml.Node) -> str:
    return yaml.serialize(node, Dumper=yaml.BaseDumper, allow_unicode=True, width=math.inf)


def _options(whole: Config, chosen: Config) -> dict[str, Any]:
    memory = None if chosen.memory_limit_mb is None else f"{chosen.memory_limit_mb:.15g}MB"
    changes = {
        "time_limit": (f"{chosen.time_limit:.15g}s", chosen.time_limit != whole.time_limit),
        "memory_limit": (memory, chosen.memory_limit_mb != whole.memory_limit_mb),
        "threads": (chosen.threads, chosen.threads != whole.threads),
        "solver": (chosen.solver, chosen.solver != whole.solver),
        "certify": (chosen.certify, chosen.certify != whole.certify),
    }
    return {"name": chosen.name} | {key: new for key, (new, differs) in changes.items() if differs}


def _lists(document: Value, lists: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    def from_the_config(text: str) -> str:
        is_path = is_file(Path(text)) or any(sign in text for sign in "*?[/")
        is_path &= not text.startswith("~")
        return os.path.relpath(text, document.folder.resolve()) if is_path else text

    instances = list(map(from_the_config, lists["instances"]))
    given = {"instances": instances, "k": lists["ks"], "methodologies": lists["methods"]}
    chosen_lists = {key: list(values) for key, values in given.items() if values}
    return {"chosen": chosen_lists} if chosen_lists else {}


def _has_files(config: Config) -> bool:
    """Without any, the way to the config's folder would only give away the user's paths."""
    inputs = (
        one.files(cover) for one in config.sources for cover in one.covers_among(config.covers)
    )
    return bool(config.known or any(one.own for one in config.methods) or any(inputs))


def _keep_known(folder: Path, known: Path | None, *, was_kept: bool) -> None:
    """`was_kept` says that the file there is our own copy. One of the user's is never lost."""
    copy = folder / KNOWN_FILE
    if known is None:
        if was_kept:
            copy.unlink(missing_ok=True)
    elif known.resolve() in (folder.resolve() / name for name in _OUR_TABLES):
        raise InputError(f"{known}: `run` writes that file, so known values need another")
    elif not copy.is_file() or copy.read_bytes() != known.read_bytes():
        if copy.is_file() and not was_kept:
            copy.replace(copy.with_suffix(".replaced"))
        write_atomically(copy, known.read_bytes())


def _one_folder_deeper(text: str) -> str:
    node = _composed(text)
    for key, value in node.value:
        if key.value == "folder":
            value.value = os.path.normpath(Path("..", value.value))
    return HEADING + _serialized(node)


def _keep_other(folder: Path, text: str) -> None:
    path = folder / OTHER_CONFIGS / f"{hashlib.sha256(text.encode()).hexdigest()[:8]}.yaml"
    if not path.is_file():
        write_atomically(path, text)
