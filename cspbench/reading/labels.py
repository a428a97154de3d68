"""What users call their vertices, and how a name in a file finds its vertex."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from numbers import Integral

from cspbench.reading.source import Source, quote

Label = int | str

FAULTY_CELL = "#ERROR"
"""What a workbook's reader puts for an error, or for a formula that has no saved value."""
FAULT = "the cell has an error, or a formula with no saved value; open and save the workbook"

# 7 also comes as 0007, 7.0 and 7.000000e+00. But 7.000 may be seven thousand.
_WHOLE_NUMBER = re.compile(r"([+-]?\d{1,18})(?:[.,](?!000$)0+)?")
_SCIENTIFIC = re.compile(r"-?\d(?:\.\d+)?[eE]\+0?\d")
# The zeros of a code such as 007 are a part of it.
_CODE = re.compile(r"0\d")
_SUMMARY = re.compile(r"(grand |sub)?total:?|sum:?|average:?|mean:?", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def whole_number(text: str) -> int | None:
    if match := _WHOLE_NUMBER.fullmatch(text):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    return None


def label_key(name: str) -> Label:
    """Return what is equal for two spellings of one label."""
    number = None if _CODE.match(name) else whole_number(name)
    return spelling(name) if number is None else number


def labels_of(names: Sequence[str]) -> tuple[Label, ...]:
    """Return whole numbers if all the names are that, and otherwise text."""
    keys = tuple(label_key(spelling(name)) for name in names)
    return keys if all(isinstance(key, int) for key in keys) else tuple(map(spelling, names))


def counts_up(names: Sequence[str]) -> bool:
    """Say whether the names are 0, 1, 2 and so on, or 1, 2, 3."""
    return any(
        all(whole_number(name) == number for number, name in enumerate(names, first))
        for first in (0, 1)
    )


def is_summary(name: str) -> bool:
    return _SUMMARY.fullmatch(name) is not None


def as_label(value: object) -> Label:
    """Keep integers, and make text of anything else, such as the tuples that name grid nodes."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else str(value)


def spelling(label: object) -> str:
    """Return the form in which labels are compared: composed accents and single spaces."""
    return " ".join(unicodedata.normalize("NFC", str(label)).split())


def check_labels(source: Source, labels: Sequence[Label], lines: Sequence[int] = ()) -> None:
    """Refuse a label that is empty, repeated or not plain text. `lines` says where each is."""
    first_seen: dict[str, int | None] = {}
    for vertex, label in enumerate(labels):
        line = lines[vertex] if lines else None
        name = spelling(label)
        if not name:
            raise source.error("a vertex has an empty id", line)
        if name == FAULTY_CELL:
            raise source.error(f"{quote(name)} is no id: {FAULT}", line)
        if _CONTROL.search(str(label)):
            raise source.error(f"the id {quote(label)} has a control character", line)
        if name in first_seen:
            earlier = f" from {source.part} {first_seen[name]}" if lines else ""
            raise source.error(f"the id {quote(label)} is repeated{earlier}", line)
        first_seen[name] = line


class VertexFinder:
    """Finds vertices by label, whether 7 comes as a number or as text, or else by their names."""

    def __init__(self, source: Source, labels: Sequence[Label], names: Sequence[str] = ()) -> None:
        self._source = source
        counts = Counter(map(spelling, names))
        self._shared = {name: count for name, count in counts.items() if name and count > 1}
        # Neither a name nor a number may stand for two vertices.
        self._vertices = {
            name: vertex
            for vertex, name in enumerate(map(spelling, names))
            if name and counts[name] == 1 and not name.isdecimal()
        }
        self._vertices |= {spelling(label): vertex for vertex, label in enumerate(labels)}

    def get(self, label: object) -> int | None:
        if isinstance(label, str) and label in self._vertices:
            return self._vertices[label]
        name = spelling(label)
        if name not in self._vertices and (number := whole_number(name)) is not None:
            name = str(number)
        return self._vertices.get(name)

    def find(self, label: object, line: int | None = None) -> int:
        vertex = self.get(label)
        if vertex is None and (count := self._shared.get(spelling(label))):
            raise self._source.error(f"{count} vertices are named {quote(label)}; give an id", line)
        if vertex is None:
            raise self._source.error(f"{quote(label)} is no vertex of the instance", line)
        return vertex
