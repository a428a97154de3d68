"""Where input came from, so that each complaint about it names the file and the line."""

import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from cspbench.errors import InputError
from cspbench.printable import printable
from cspbench.reading.limits import MAX_VERTICES

POINT_ROLES = ("id", "name", "x", "y", "z", "lat", "lon")
NO_COLUMN = "none"
"""Named for a role, it says that no column has it."""

_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Source:
    """A file and the parts of it that its user named, or an instance that is built in Python.

    Attributes:
        part: What the numbers in its messages count.
        layer: What it is for, such as "homes", if it is one of several inputs.
        columns: Headings by role. Each counts in a file that has it.
        taken: The sheets that were named for other inputs.
    """

    name: str | Path
    part: str = "line"
    layer: str = ""
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict, compare=False)
    taken: Sequence[str] = ()

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.message(cause, line))

    def message(self, cause: str, line: int | None = None) -> str:
        place = "" if line is None else f", {self.part} {line}"
        sheet = "" if self.sheet is None else f", sheet {quote(self.sheet)}"
        return printable(f"{self.name}{sheet}{place}: {cause}")

    def check_size(self, n: int, line: int | None = None) -> None:
        if n < 1:
            raise self.error("there are no vertices", line)
        if n > MAX_VERTICES:
            raise self.error(f"more than the limit of {MAX_VERTICES:,} vertices", line)

    def named(self, headings: Sequence[str], *roles: str) -> dict[str, int]:
        """Return those of the columns that the user named for any of these roles."""
        found = {r: position_of(self.columns[r], headings) for r in roles if r in self.columns}
        return {role: column for role, column in found.items() if column is not None}

    def has_no(self, role: str) -> bool:
        return str(self.columns.get(role, "")).casefold() == NO_COLUMN

    def naming(self, *pairs: tuple[str, str]) -> str:
        """Write the options that name these roles' headings, to be pasted into a shell."""

        def option(role: str, heading: str) -> str:
            if self.layer == "homes" and role in POINT_ROLES:
                role = f"home_{role}"
            elif self.layer in ("travel", "reach") and role == "cost":
                role = self.layer
            return f"--column {shlex.quote(f'{role}={heading}')}"

        return " ".join(option(*pair) for pair in pairs)

    def doubt(self, cause: str, *readings: tuple[str, str], line: int | None = None) -> InputError:
        """Refuse a column that may have any of these roles, or headings that may have one."""
        return self.error(f"{cause}; give {' or '.join(map(self.naming, readings))}", line)

    def choice(self, role: str, headings: Sequence[str], line: int | None = None) -> InputError:
        cause = f"the {role.replace('_', ' ')} may be {' or '.join(map(quote, headings[:5]))}"
        return self.error(f"{cause}; choose, as with {self.naming((role, headings[0]))}", line)

    @property
    def sheet_option(self) -> str:
        return "--sheet" if self.layer in ("", "stops") else f"--{self.layer}-sheet"


def spelling(label: object) -> str:
    """Return the form in which names are compared: composed accents and single spaces."""
    return " ".join(unicodedata.normalize("NFC", str(label)).split())


def position_of(wanted: object, headings: Sequence[str]) -> int | None:
    """Find a heading as it is typed, or else in any letter case."""
    for fold in (str, str.casefold):
        names = [fold(spelling(heading)) for heading in headings]
        if (name := fold(spelling(wanted))) in names:
            return names.index(name)
    return None


def quote(value: object) -> str:
    """Show a piece of input in a message, briefly."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return repr(text) if isinstance(value, str) else text


def listed(values: Iterable[object], most: int = 5) -> str:
    """Show the first few pieces of input."""
    some = [*map(quote, islice(values, most + 1))]
    return ", ".join(some[:most]) + ", …" * (len(some) > most)
