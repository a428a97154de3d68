"""The tables that a file holds: a text with each separator that it may have, or a sheet."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace

from cspbench.errors import InputError, unknown_name
from cspbench.reading.formats.tables.records import bare, position_of
from cspbench.reading.formats.tables.table import BLANKS, GAPS, SEPARATORS, Table
from cspbench.reading.formats.tables.workbook import Sheet
from cspbench.reading.limits import MAX_LINES
from cspbench.reading.source import Source, listed, quote

Tables = list[Table]
"""The ways to cut one text, the likeliest first."""

_NAMED_FOR = {
    "stops": "(?:bus)?stops",
    "homes": "homes|households|addresses",
    "travel": "(?:travel|drive|driving)(?:times?)?",
    "reach": "reach|(?:walks?|walking)(?:distances?)?",
}


def text_tables(source: Source, text: str) -> Tables:
    if text.count("\n") > MAX_LINES:
        raise source.error(f"more than the limit of {MAX_LINES:,} lines")
    by_blanks = Table(source, text, BLANKS)
    start = "\n".join(content for _, content in by_blanks.first_lines)
    separators = [s for s in SEPARATORS if s in start or (s == GAPS and "\t" in start)]
    return [*(Table(source, text, s) for s in separators if s != BLANKS), by_blanks]


def choose_tables(
    source: Source,
    content: str | list[Sheet],
    *,
    sheet: str | None,
    option: str,
    fits: Callable[[Tables], object],
) -> Tables:
    """Of a workbook, take the sheet that `option` names, or else the only one that fits.

    A sheet for which `fits` raises counts as one that fits, so that a fault in the sheet that is
    meant never makes another one be read.
    """
    if isinstance(content, str):
        refuse_sheet(source, sheet, option)
        return text_tables(source, content)
    if sheet is not None:
        names = [one.name for one in content]
        if (position := position_of(sheet, names)) is None:
            raise source.error(unknown_name("sheet", str(sheet), names))
        return _tables(source, content[position])

    def is_meant(one: Sheet) -> bool:
        try:
            return bool(fits(_tables(source, one)))
        except InputError:
            return True

    filled = [one for one in content if one.is_visible and one.text.strip()]
    if not filled:
        raise source.error("the workbook is empty")
    meant = filled if len(filled) == 1 else [*filter(is_meant, filled)] or filled
    return _tables(source, meant[only_meant(source, [one.name for one in meant], "sheets", option)])


def only_meant(source: Source, names: Sequence[str], parts: str, option: str) -> int:
    """Of the sheets or layers that fit, return the only one, or the only one named for its use."""
    word = _NAMED_FOR.get(source.layer)
    named = [at for at, name in enumerate(names) if word and re.fullmatch(word, bare(name))]
    if len(names) == 1 or len(named) == 1:
        return named[0] if named else 0
    fix = f"{option} {shlex.quote(names[0])}"
    raise source.error(
        f"any of the {parts} {listed(names, 10)} may be meant; choose, as with {fix}"
    )


def refuse_sheet(source: Source, sheet: str | None, option: str) -> None:
    if sheet is not None:
        raise source.error(f"{option} is given, but this is no workbook")


def _tables(source: Source, sheet: Sheet) -> Tables:
    place = replace(source, sheet=sheet.name, part="row")
    return [Table(place, sheet.text, "\t", f"the sheet {quote(sheet.name)}")]
