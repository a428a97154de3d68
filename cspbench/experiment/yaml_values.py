"""A config's YAML as text with line numbers.

No value is typed by YAML's own rules, under which `no` is false, `010` is eight and `1:30` is
ninety. Each key's reader parses the text instead.
"""

import contextlib
import os
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import yaml

from cspbench.errors import InputError, unknown_name
from cspbench.reading.source import quote
from cspbench.reading.text import read_text

MOST_BYTES = 2**18
MOST_LEVELS = 10
MOST_ALIASES = 100

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_Parsed = TypeVar("_Parsed")


@contextlib.contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put a place in front of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


@dataclass(frozen=True)
class Value:
    """A part of a YAML document, under the key that it belongs to. Paths start at `folder`."""

    path: Path
    key: str
    node: yaml.Node
    folder: Path

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.node.start_mark.line + 1}"

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error(f"{self.key} takes a single value here")
        if not self.node.value.strip():
            raise self.error(f"{self.key} has no value")
        if _CONTROL.search(self.node.value):
            raise self.error(f"{self.key} has a control character")
        return str(self.node.value).strip()

    def parse(self, parser: Callable[[str], _Parsed]) -> _Parsed:
        text = self.text()
        with blaming(f"{self.place}: {self.key}"):
            return parser(text)

    def flag(self) -> bool:
        if self.text().casefold() not in _FLAGS:
            raise self.error(f"{self.key} is true or false, not {quote(self.text())}")
        return _FLAGS[self.text().casefold()]

    def items(self) -> list["Value"]:
        """Return the items of a list. A single value stands for a list of one."""
        if not isinstance(self.node, yaml.SequenceNode):
            return [self]
        if not self.node.value:
            raise self.error(f"{self.key} is an empty list")
        return [replace(self, node=node) for node in self.node.value]

    def split(self) -> list["Value"]:
        """Return the parts of a list that was typed without brackets, or with semicolons."""
        if self.is_mapping:
            return [self]
        parts = [part for part in re.split("[,;]", self.text()) if part.strip()] or [""]
        nodes = [yaml.ScalarNode("", part, self.node.start_mark) for part in parts]
        return [replace(self, node=node) for node in nodes]

    def parts(self) -> list["Value"]:
        return [part for item in self.items() for part in item.split()]

    def file(self) -> Path:
        return self.folder / os.path.expanduser(self.text())  # noqa: PTH111

    def entries(self) -> dict[str, "Value"]:
        """Return a mapping whose keys are the user's own, as they are written."""
        if not self.is_mapping:
            raise self.error(f"{self.key} must be made of 'key: value' lines")
        entries: dict[str, Value] = {}
        for key_node, node in self.node.value:
            written = replace(self, key="a key", node=key_node)
            if (key := written.text()) in entries:
                raise written.error(f"the key {key!r} is repeated")
            entries[key] = replace(self, key=key, node=node)
        return entries

    def fields(self, known: Collection[str], required: Collection[str] = ()) -> dict[str, "Value"]:
        """Return a mapping's values by key. A key that is unknown or repeated is an error."""
        if not self.is_mapping:
            raise self.error(f"{self.key} must be made of 'key: value' lines")
        fields: dict[str, Value] = {}
        for key_node, node in self.node.value:
            written = replace(self, key="a key", node=key_node)
            key = plain_key(written.text())
            if key not in known:
                raise written.error(unknown_name("key", written.text()[:100], known))
            if key in fields:
                raise written.error(f"the key {key!r} is repeated")
            fields[key] = replace(self, key=key, node=node)
        for key in required:
            if key not in fields:
                raise self.error(f"{self.key} lacks the key {key!r}")
        return fields


def read_yaml(path: Path, keys: Collection[str]) -> Value:
    """Read a document whose top level has these keys."""
    text = read_text(path, max_bytes=MOST_BYTES).replace("\N{NO-BREAK SPACE}", " ").expandtabs()
    text = _without_title(text, keys)
    try:
        _check_limits(path, text)
        node = yaml.compose(text, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = "" if mark is None else f", line {mark.line + 1}"
        cause = ", ".join(filter(None, (error.context, error.problem)))
        raise InputError(f"{path}{line}: not valid YAML: {cause}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if node is None:
        raise InputError(f"{path}: the config has no 'key: value' lines")
    return Value(path, "a config", node, path.parent)


def plain_key(text: str) -> str:
    return re.sub("[- ]", "_", text.casefold())


def _without_title(text: str, keys: Collection[str]) -> str:
    """Blank a title above the first key. A line that starts like a key is a slip, and stays."""
    lines = text.split("\n")
    for number, line in enumerate(lines):
        words = line.strip()
        if words.startswith("#"):
            continue
        if ":" in words or words.startswith(("-", "%", "{", "[")):
            break
        if any(re.match(rf"{key}(?![a-z])", plain_key(words)) for key in keys):
            break
        lines[number] = ""
    return "\n".join(lines)


def _check_limits(path: Path, text: str) -> None:
    levels = aliases = 0
    for event in yaml.parse(text, _Loader):
        levels += isinstance(event, yaml.CollectionStartEvent)
        levels -= isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if levels > MOST_LEVELS or aliases > MOST_ALIASES:
            limit = (
                f"{MOST_LEVELS} levels of nesting"
                if levels > MOST_LEVELS
                else f"{MOST_ALIASES} aliases"
            )
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{path}, line {line}: a config may have at most {limit}")
