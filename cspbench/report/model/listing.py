"""A small titled table, for everything that is not the paper's."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

_WIDEST_HEADING = 9


@dataclass(frozen=True, kw_only=True)
class Listing:
    """The first `text_columns` columns hold text, and the rest figures."""

    title: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    text_columns: int = 1

    @property
    def folded_headings(self) -> list[str]:
        """Each is broken after its comma, and wherever it would be much wider than its figures."""
        wrapper = textwrap.TextWrapper(_WIDEST_HEADING, break_long_words=False)
        parts = (heading.replace(", ", ",\n").split("\n") for heading in self.headings)
        return ["\n".join(map(wrapper.fill, lines)) for lines in parts]
