"""Where an experiment's files lie in an archive, and its config with paths that lead there."""

import copy
import os
import re
import shlex
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import yaml

from cspbench.experiment.yaml_values import Value, plain_key

_ELSEWHERE = "elsewhere"
_GLOB = re.compile(r"[*?\[]")


class Relocation:
    """Files keep their places around the config's folder. Those that it names by an absolute path
    move in beside it, so that the archive neither needs that path nor tells it.
    """

    def __init__(self, documents: Collection[Value], files: Collection[Path]) -> None:
        self._files = {_absolute(path) for path in files}
        self._home = _absolute(next(iter(documents)).folder.resolve())
        named = {
            base
            for document in documents
            for key, node in _scalars(document.node)
            for word in _words(key, node)
            if (base := self._base(word)) and not self._is_near(base)
        }
        outermost = sorted(base for base in named if not named.intersection(base.parents))
        self._moved = {
            base: self._home / _ELSEWHERE / str(number) for number, base in enumerate(outermost, 1)
        }
        folders = [self._new(document.folder.resolve()) for document in documents]
        self._root = Path(
            os.path.commonpath([*folders, *(self._new(p).parent for p in self._files)])
        )

    def name_of(self, path: Path) -> Path:
        """Return a file's or a folder's path from the top of the archive."""
        return self._new(_absolute(path)).relative_to(self._root)

    def relocated(self, document: Value) -> Value:
        document = replace(document, node=copy.deepcopy(document.node))
        start = self._new(document.folder.resolve())
        for key, node in _scalars(document.node):
            old = _words(key, node)
            new = [
                f"./{os.path.relpath(self._new(_absolute(word)), start)}"
                if self._base(word)
                else word
                for word in old
            ]
            if new != old:
                node.value = shlex.join(new) if key == "command" else new[0]
        return document

    def _base(self, word: str) -> Path | None:
        """Return the folder of an absolute path or glob that leads to a file of the archive."""
        if not word.startswith(("/", "~")):
            return None
        path = _absolute(re.sub(r"(?<=\.py):\w+$", "", word))
        if any(path == file or path in file.parents for file in self._files):
            return path if path.is_dir() else path.parent
        base = next(one for one in path.parents if not _GLOB.search(str(one)))
        is_glob = _GLOB.search(word) and any(base in file.parents for file in self._files)
        return base if is_glob else None

    def _is_near(self, base: Path) -> bool:
        return base.is_relative_to(self._home) or self._home.is_relative_to(base)

    def _new(self, path: Path) -> Path:
        base = next((one for one in self._moved if path.is_relative_to(one)), None)
        return path if base is None else self._moved[base] / path.relative_to(base)


def _absolute(path: str | Path) -> Path:
    """Keep a link's own name, which is the one that the config has."""
    return Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111


def _words(key: str, node: yaml.ScalarNode) -> list[str]:
    return shlex.split(node.value) if key == "command" else [node.value.strip()]


def _scalars(node: yaml.Node, key: str = "") -> Iterator[tuple[str, yaml.ScalarNode]]:
    """Yield the values that may be paths. A parameter's is part of its runs' identity."""
    if isinstance(node, yaml.ScalarNode):
        yield key, node
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _scalars(item, key)
    else:
        for name, value in node.value:
            if plain_key(name.value) not in ("with", "cluster", "folder", "name"):
                yield from _scalars(value, plain_key(name.value))
