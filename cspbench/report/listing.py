"""A small titled table, for everything that is not the paper's."""

from collections.abc import Sequence
from dataclasses import dataclass

from tabulate import tabulate

from cspbench.report.text import DEFAULT_WIDTH, paragraphs


@dataclass(frozen=True, kw_only=True)
class Listing:
    """The first `text_columns` columns hold text, and the rest figures."""

    title: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    text_columns: int = 1


def listing_text(listing: Listing, width: int = DEFAULT_WIDTH) -> str:
    parts = [paragraphs([listing.title], width)]
    if listing.rows:
        figures = len(listing.headings) - listing.text_columns
        parts.append(
            tabulate(
                listing.rows,
                headers=[heading.replace(", ", ",\n") for heading in listing.headings],
                disable_numparse=True,
                colalign=["left"] * listing.text_columns + ["right"] * figures,
            )
        )
    if listing.notes:
        parts.append(paragraphs(listing.notes, width))
    return ("\n\n" if listing.rows else "\n").join(parts)
