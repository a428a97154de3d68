"""Tables for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

import click
from rich.cells import cell_len
from tabulate import tabulate

from cspbench.report.model.listing import Listing
from cspbench.report.render.panels import split_into_panels
from cspbench.report.tables.table import Entry, Group, Table

DEFAULT_WIDTH = 100
_GUTTER = " | "
_WIDEST_NAME = 40

Block = list[str]  # lines of equal width


def table_text(table: Table, width: int = DEFAULT_WIDTH, *, styled: bool = False) -> str:
    """Return the table in as many panels as `width` needs. `styled` adds bold and underline."""
    names, long_names = _fit_names(table.names)
    stub = _stub(names, table)
    blocks = [_block(group, styled) for group in (table.known, *table.methods)]
    panels = split_into_panels(blocks, lambda b: _width(b) + len(_GUTTER), width - _width(stub))
    return "\n\n".join(
        [
            paragraphs([table.caption], width),
            *(_side_by_side([stub, *panel]) for panel in panels),
            paragraphs([*long_names, *table.notes], width),
        ]
    )


def paragraphs(texts: Iterable[str], width: int = DEFAULT_WIDTH) -> str:
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, texts))


def plain(entry: Entry, figure: str) -> str:
    """Follow an entry's figure with its spread and its marks."""
    spread = f"±{entry.spread}" if entry.spread else ""
    return figure + spread + (f" ({','.join(entry.marks)})" if entry.marks else "")


def _fit_names(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Move each name that would crowd out the figures into a numbered note."""
    long = dict.fromkeys(name for name in names if cell_len(name) > _WIDEST_NAME)
    short = {name: f"{name[:12]}...{_ending(name)}[{n}]" for n, name in enumerate(long, start=1)}
    return [short.get(name, name) for name in names], [f"{short[n]} is {n}" for n in long]


def _ending(name: str) -> str:
    """Return the last words that fit. They tell a config's budgets and radii apart."""
    words = name[12:].split()[1:]
    while cell_len(" ".join(words)) > _WIDEST_NAME // 2:
        del words[0]
    return "".join(f"{word} " for word in words)


def _stub(names: Sequence[str], table: Table) -> Block:
    # Padded here, because tabulate takes every character to be one column wide.
    instance, sizes = table.stub.series
    rows = [(instance.heading, sizes.heading)]
    rows += [(name, size.text) for name, size in zip(names, sizes.entries, strict=True)]
    left, right = (max(map(cell_len, column)) for column in zip(*rows, strict=True))
    lines = [f"{name}{' ' * (left - cell_len(name))}  {size:>{right}}" for name, size in rows]
    return [" " * (left + 2 + right), *lines]


def _block(group: Group, styled: bool) -> Block:
    columns = [[s.heading, *(_write(entry, styled) for entry in s.entries)] for s in group.series]
    lines = tabulate(
        list(zip(*columns, strict=True)),
        tablefmt="plain",
        disable_numparse=True,
        colalign=["right" if series.numeric else "left" for series in group.series],
    ).split("\n")
    lines += [""] * (len(columns[0]) - len(lines))
    width = max(map(_visible, [group.title, *lines]))
    return [line + " " * (width - _visible(line)) for line in [group.title, *lines]]


def _write(entry: Entry, styled: bool) -> str:
    if styled and entry.bold:
        return plain(entry, click.style(entry.text, bold=True, underline=entry.underlined or None))
    return plain(entry, entry.text)


def _side_by_side(blocks: Sequence[Block]) -> str:
    titles, headings, *rows, average = (
        _GUTTER.join(parts).rstrip() for parts in zip(*blocks, strict=True)
    )
    rule = "-+-".join("-" * _width(block) for block in blocks)
    return "\n".join([titles, headings, rule, *rows, rule, average])


def _width(block: Block) -> int:
    return _visible(block[0])


def _visible(line: str) -> int:
    return cell_len(click.unstyle(line))


def listing_text(listing: Listing, width: int = DEFAULT_WIDTH) -> str:
    parts = [paragraphs([listing.title], width)]
    if listing.rows:
        figures = len(listing.headings) - listing.text_columns
        parts.append(
            tabulate(
                listing.rows,
                headers=listing.folded_headings,
                disable_numparse=True,
                colalign=["left"] * listing.text_columns + ["right"] * figures,
            )
        )
    if listing.notes:
        parts.append(paragraphs(listing.notes, width))
    return ("\n\n" if listing.rows else "\n").join(parts)
