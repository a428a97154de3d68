"""Tables as GitHub-flavoured Markdown."""

import re

from tabulate import tabulate

from cspbench.report.model.listing import Listing
from cspbench.report.render.text import plain
from cspbench.report.tables.table import Entry, Table

# All that is markup inside a line. The last three make a link of a bare address.
_MARKUP = re.compile(r"[\\`*_\[\]<>|~$@]|&(?=#?\w+;)|:(?=//)|(?<=www)\.")
_BLOCK_START = re.compile(r"^\s*(\d*)([#+\-.)])")


def as_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def table_markdown(table: Table) -> str:
    titled = [(group.title, series) for group in table.groups for series in group.series]
    headings = [
        as_text(series.heading if series.heading == "References" else f"{title} {series.heading}")
        for title, series in titled
    ]
    body = tabulate(
        list(zip(*(map(_write, series.entries) for _, series in titled), strict=True)),
        headers=[heading.strip() for heading in headings],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["right" if series.numeric else "left" for _, series in titled],
    )
    notes = "\n".join(f"- {_paragraph(note)}" for note in table.notes)
    return f"{_paragraph(table.caption)}\n\n{body}\n\n{notes}"


def listing_markdown(listing: Listing) -> str:
    parts = [f"**{as_text(listing.title.strip())}**"]
    if listing.rows:
        figures = len(listing.headings) - listing.text_columns
        parts.append(
            tabulate(
                [list(map(as_text, row)) for row in listing.rows],
                headers=list(map(as_text, listing.headings)),
                tablefmt="pipe",
                disable_numparse=True,
                colalign=["left"] * listing.text_columns + ["right"] * figures,
            )
        )
    parts.append("\n".join(f"- {_paragraph(note)}" for note in listing.notes))
    return "\n\n".join(filter(None, parts))


def _paragraph(text: str) -> str:
    return _BLOCK_START.sub(r"\1\\\2", as_text(text.lstrip()))


def _write(entry: Entry) -> str:
    figure = as_text(entry.text)
    if entry.bold:
        figure = f"**{figure}**"
    return plain(entry, f"<ins>{figure}</ins>" if entry.underlined else figure)
