"""What users call their vertices, and how a name in a file finds its vertex."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from numbers import Integral

from cspbench.errors import unknown_name
from cspbench.label import Label
from cspbench.printable import without_formulas
from cspbench.reading.source import Source, listed, quote, spelling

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
    """Say whether the names are 0, 1, 2 and so on, or 1, 2, 3, or V1, V2 as R has it."""
    return any(
        all(whole_number(name.lstrip("VX")) == number for number, name in enumerate(names, first))
        for first in (0, 1)
    )


def is_summary(name: str) -> bool:
    return _SUMMARY.fullmatch(name) is not None


def as_label(value: object) -> Label:
    """Keep integers, and make text of anything else, such as the tuples that name grid nodes."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else str(value)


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
    """Finds vertices by label, whether 7 comes as a number or as text, or else by other names.

    Each of `namings` has a name for every vertex, or is empty. The earlier ones count first.
    Letter case and accents only matter where they tell two vertices apart.
    """

    def __init__(self, source: Source, labels: Sequence[Label], *namings: Sequence[str]) -> None:
        self._source = source
        self._vertices: dict[str, int] = {}
        self._shared: dict[str, list[Label]] = {}
        for names in reversed(namings):
            owners = defaultdict(list)
            for vertex, name in enumerate(map(spelling, names)):
                # A number is a label, and must not stand for a second vertex.
                if name and not name.isdecimal():
                    owners[name].append(vertex)
            self._vertices |= {name: some[0] for name, some in owners.items() if not some[1:]}
            self._shared |= {n: [labels[v] for v in some] for n, some in owners.items() if some[1:]}
        # The tables that we write keep a spreadsheet from running a label.
        self._vertices |= {
            without_formulas(n): v for v, n in enumerate(labels) if isinstance(n, str)
        }
        self._vertices |= {spelling(label): vertex for vertex, label in enumerate(labels)}

    def get(self, label: object) -> int | None:
        if isinstance(label, str) and label in self._vertices:
            return self._vertices[label]
        name = spelling(label)
        if name not in self._vertices and (number := whole_number(name)) is not None:
            name = str(number)
        return self._vertices.get(name, self._in_any_case.get(_folded(name)))

    def find(self, label: object, line: int | None = None) -> int:
        if (vertex := self.get(label)) is None:
            raise self._source.error(self.fault(label), line)
        return vertex

    def fault(self, label: object) -> str:
        return self.ambiguity(label) or f"{quote(label)} is no vertex of the instance"

    def find_typed(self, role: str, label: object) -> int:
        """Find the like of a depot, which a user has typed and may have misspelled."""
        if (vertex := self.get(label)) is None:
            known = [*self._vertices, *self._shared]
            cause = self.ambiguity(label) or unknown_name(role, str(label)[:100], known)
            raise self._source.error(cause)
        return vertex

    def ambiguity(self, name: object) -> str | None:
        if not (ids := self._shared.get(spelling(name))):
            return None
        return f"{len(ids):,} vertices are named {quote(name)}; give an id: {listed(ids)}"

    @cached_property
    def _in_any_case(self) -> dict[str, int | None]:
        owners: dict[str, int | None] = {}
        for name, vertex in self._vertices.items():
            if owners.setdefault(_folded(name), vertex) != vertex:
                owners[_folded(name)] = None
        return owners | dict.fromkeys(map(_folded, self._shared))


def _folded(name: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name)).casefold()
