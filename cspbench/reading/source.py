"""Where input came from, so that each complaint about it names the file and the line."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from cspbench.errors import InputError
from cspbench.printable import printable
from cspbench.reading.limits import MAX_STOPS, MAX_VERTICES

_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Source:
    """A file, or the name of an instance that is built in Python.

    Attributes:
        part: What the numbers in its messages count.
        has_sites: Some vertices may be homes, so there may be more vertices than stops.
        layer: "stops", "homes", "travel" or "reach", if it is one of several such inputs.
    """

    name: str | Path
    part: str = "line"
    has_sites: bool = False
    sheet: str | None = None
    layer: str = ""

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._message(cause, line))

    def warn(self, cause: str, line: int | None = None) -> None:
        warnings.warn(self._message(cause, line), stacklevel=2)

    def check_size(self, n: int, line: int | None = None) -> None:
        if n < 1:
            raise self.error("there are no vertices", line)
        if n > MAX_STOPS and not self.has_sites:
            remedy = "more must be homes, which --sites marks"
            raise self.error(f"more than the limit of {MAX_STOPS:,} vertices; {remedy}", line)
        if n > MAX_VERTICES:
            raise self.error(f"more than the limit of {MAX_VERTICES:,} vertices", line)

    def _message(self, cause: str, line: int | None) -> str:
        place = "" if line is None else f", {self.part} {line}"
        sheet = "" if self.sheet is None else f", sheet {quote(self.sheet)}"
        return printable(f"{self.name}{sheet}{place}: {cause}")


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
