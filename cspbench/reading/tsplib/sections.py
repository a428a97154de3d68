"""The layout that TSPLIB's instances and tours share: `KEY : value` lines, then sections."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from cspbench.reading.labels import whole_number
from cspbench.reading.numbers import Cell
from cspbench.reading.source import Source, quote
from cspbench.reading.text import filled_lines

_KEYWORD = re.compile(
    r"""
    ^[^\S\n]*+ (?=[a-z])
    (?: (?P<section> [a-z_]{1,40}_SECTION ) \b [^\S\n]*+ :?
      | (?P<key> NAME | TYPE | COMMENT | DIMENSION | GTSP_SETS | COST_LIMIT | NODE_COORD_TYPE
               | EDGE_WEIGHT_TYPE | EDGE_WEIGHT_FORMAT | DISPLAY_DATA_TYPE
               | CAPACITY | DISTANCE | SERVICE_TIME | VEHICLES )
        (?: [^\S\n]*+ [:=] | (?= [^\S\n]++ \S++ [^\S\n]*+ $ ) ) (?P<value> .* )
      | EOF [^\S\n]*+ $
    )
    """,
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_WORD = re.compile(r"[^\s;]+")


@dataclass(frozen=True)
class Section:
    """The text after a section's name, which is on `line`."""

    line: int
    text: str

    def lines(self) -> Iterator[Cell]:
        return filled_lines(self.text, self.line)

    def words(self) -> Iterator[Cell]:
        for line, text in self.lines():
            for word in _WORD.finditer(text):
                yield line, word[0]


@dataclass(frozen=True)
class Sections:
    """A file's keys and sections, by their names in capitals."""

    source: Source
    keys: dict[str, Cell]
    sections: dict[str, Section]

    def word(self, key: str) -> str | None:
        """Return the first word of a key's value, in capitals. Real files put remarks after it."""
        words = self.keys[key][1].split(maxsplit=1) if key in self.keys else []
        return words[0].upper() if words else None

    def one_of(self, key: str, supported: Collection[str]) -> str:
        if (word := self.word(key)) is None or word not in supported:
            fault = "is missing" if word is None else f"{quote(word)} is not supported"
            raise self.error(key, f"{key} {fault}; use one of {', '.join(supported)}")
        return word

    def count(self, key: str) -> int | None:
        if key not in self.keys:
            return None
        number = whole_number(self.word(key) or "")
        if number is None or number < 0:
            raise self.error(key, f"{key} must be a whole number, not {quote(self.keys[key][1])}")
        return number

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise self.source.error(f"there is no {name}")
        return self.sections[name]

    def error(self, key: str, cause: str) -> Exception:
        return self.source.error(cause, self.keys[key][0] if key in self.keys else None)


def has_sections(text: str) -> bool:
    return any(match["section"] for match in _KEYWORD.finditer(text))


def split_sections(source: Source, text: str) -> Sections:
    """Split a file at its keywords. Other text outside a section, such as a title, is ignored."""
    found = Sections(source, {}, {})
    matches = _KEYWORD.finditer(text)
    match = next(matches, None)
    line, position = 1, 0
    while match:
        following = next(matches, None)
        line += text.count("\n", position, match.start())
        position = match.start()
        name = (match["section"] or match["key"] or "EOF").upper()
        if name in found.keys or name in found.sections:
            raise source.error(f"{name} is repeated", line)
        if match["section"]:
            end = following.start() if following else len(text)
            found.sections[name] = Section(line, text[match.end() : end])
        elif name not in ("COMMENT", "EOF"):
            found.keys[name] = line, match["value"].strip()
        match = following
    return found
