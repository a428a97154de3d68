"""A config's `known`: a table of the values that others have published, and the cases they are of.

Only `run`, to refuse a bad file early, and the reports read it. No method sees it.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from cspbench.errors import InputError
from cspbench.instance.options import DECLARED
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.content import read_table
from cspbench.reading.numbers import NOT_LISTED, is_number, read_numbers
from cspbench.reading.source import Source, quote

KNOWN_FILE = "known.csv"  # the copy in an experiment's folder

_FIGURES = ("ub", "lb", "served", "served_bound", "mean", "seconds")
_TEXTS = ("instance", "method", "source")
_OPTIONS = frozenset({"n", *DECLARED})
_SPELLINGS = {"nc": "k", "time": "seconds", "score": "served"}
_OPTION_IN_NAME = re.compile(rf" (r|{'|'.join(DECLARED)})(?:=(\S+)|(?= |$))")
_FLAGS = {"yes": "true", "no": "", "false": ""}


@dataclass(frozen=True, kw_only=True)
class KnownValue:
    """One row. An option that is empty here is one that the case does not have."""

    file: Source
    line: int
    instance: str
    options: Mapping[str, str]
    figures: Mapping[str, float]
    method: str
    source: str


@dataclass(frozen=True, kw_only=True)
class Described:
    """A case, as far as a row can tell. Cases of one `content` are the same under any name."""

    name: str
    content: str
    options: Mapping[str, object]  # with k and n
    has_budget: bool


def read_known(path: Path) -> list[KnownValue]:
    """Return the rows, or raise `InputError`. Columns that say nothing to us are passed over."""
    source = Source(path)
    table, line, columns = _header(source)
    rows = [
        (at, {h: cell_at(cells, columns[h]) for h in columns}) for at, cells in _rows(table, line)
    ]
    numbers = [(at, h, row[h]) for at, row in rows for h in _FIGURES if _is_given(row.get(h, ""))]
    values = read_numbers(source, [(at, text) for at, _, text in numbers], table.usual_mark)
    figures: dict[int, dict[str, float]] = {at: {} for at, _ in rows}
    for (at, heading, text), value in zip(numbers, values.tolist(), strict=True):
        if not 0 <= value < 1e300:
            raise source.error(f"{heading} must be a number from 0 up, not {quote(text)}", at)
        figures[at][heading] = int(value) if value.is_integer() else value
    known = [
        KnownValue(
            file=source,
            line=at,
            instance=row["instance"],
            options={h: _plain(row[h], table.usual_mark) for h in row if h in _OPTIONS},
            figures=figures[at],
            method=row.get("method", ""),
            source=row.get("source", ""),
        )
        for at, row in rows
    ]
    for value in known:
        _check(value)
    return [value for value in known if value.figures]


def match_known(
    values: Iterable[KnownValue],
    cases: Iterable[Described],
    on_doubt: Callable[[InputError], None] | None = None,
) -> dict[str, list[KnownValue]]:
    """Return the rows by their case's `content`. A row of no case here is passed over.

    Raises:
        InputError: A row fits several cases, repeats a method's, or has the figures of another
            kind of problem. With `on_doubt`, that gets the error, and the row is left out.
    """
    named: dict[str, list[Described]] = {}
    for case in cases:
        for name in {case.name, _OPTION_IN_NAME.split(case.name)[0]}:
            named.setdefault(name.casefold(), []).append(case)
    found: dict[str, list[KnownValue]] = {}
    for value in values:
        namesakes = named.get(value.instance.casefold(), ())
        try:
            if fitting := [case for case in namesakes if _fits(value, case)]:
                case = _only(value, fitting)
                _check_kind(value, case)
                _check_new(value, found.get(case.content, ()))
                found.setdefault(case.content, []).append(value)
        except InputError as error:
            if on_doubt is None:
                raise
            on_doubt(error)
    return found


def _header(source: Source) -> tuple[Table, int, dict[str, int]]:
    table = read_table(source)
    for line, cells in table.head:
        headings = list(map(_heading, cells))
        if "instance" in headings and {"ub", "served", "mean", "lb"} & set(headings):
            ours = [h for h in headings if h in (*_FIGURES, *_TEXTS, *_OPTIONS)]
            if twice := next((h for h in ours if ours.count(h) > 1), None):
                raise source.error(f"two columns are {quote(twice)}", line)
            return table, line, {heading: headings.index(heading) for heading in ours}
    raise source.error("known values need the columns 'instance', and 'ub' or 'served'")


def _rows(table: Table, header_line: int) -> Iterator[tuple[int, list[str]]]:
    rows = table.rows(header_line)
    _, headings = next(rows)
    for line, cells in rows:
        if len(cells) > len(headings):
            cause = f"{len(cells)} cells under {len(headings)} headings; quote any with a separator"
            raise table.source.error(cause, line)
        yield line, cells


def _heading(text: str) -> str:
    name = re.sub(r"[ -]+", "_", text.split("(")[0].strip().casefold())
    return _SPELLINGS.get(name, name)


def _is_given(text: str) -> bool:
    return text not in NOT_LISTED


def _check(value: KnownValue) -> None:
    figures = value.figures
    if figures and not value.instance:
        raise value.file.error("the instance is missing", value.line)
    if figures.keys() & {"mean", "seconds"} and not (
        value.method or figures.keys() & {"ub", "served"}
    ):
        raise value.file.error("a row with no tour's value needs a method", value.line)
    for low, high in (("lb", "ub"), ("served", "served_bound")):
        if low in figures and high in figures and figures[low] > figures[high]:
            raise value.file.error(f"{low} is above {high}", value.line)


def _plain(value: object, mark: str = ".") -> str:
    """Write an option's value so that equal ones are equal text: 100 and 100.0, yes and true."""
    if isinstance(value, list | tuple):
        return "+".join(map(_plain, value))
    text = "" if value is None else str(value).strip().casefold()
    if is_number(number := text.replace(mark, ".")) and re.fullmatch(r"[\d.]+", number):
        return f"{float(number):.15g}"
    return "" if text == "-" else _FLAGS.get(text, text)


def _options(case: Described) -> dict[str, str]:
    """An early record tells its options only in its instance's name."""
    told = _OPTION_IN_NAME.findall(case.name)
    options = {"radius" if key == "r" else key: value or True for key, value in told}
    return {key: _plain(value) for key, value in (options | dict(case.options)).items()}


def _fits(value: KnownValue, case: Described) -> bool:
    options = _options(case)
    given = {key: text for key, text in value.options.items() if text or key != "n"}
    return all(options.get(key, "") == text for key, text in given.items())


def _only(value: KnownValue, cases: Sequence[Described]) -> Described:
    exact = [case for case in cases if case.name.casefold() == value.instance.casefold()]
    first, *others = exact or cases
    if other := next((case for case in others if case.content != first.content), None):
        ours, theirs = _options(first), _options(other)
        keys = sorted(key for key in ours | theirs if ours.get(key, "") != theirs.get(key, ""))
        remedy = f"add a column {quote(keys[0])}" if keys else "give them names of their own"
        raise value.file.error(f"{quote(value.instance)} fits several cases; {remedy}", value.line)
    return first


def _check_kind(value: KnownValue, case: Described) -> None:
    """A score under `ub` would be taken for the weight left unserved."""
    has = value.figures.keys()
    if case.has_budget and (
        ("ub" in has and "served" not in has) or ("lb" in has and "ub" not in has)
    ):
        cause = "has a budget, so its columns are 'served' and 'served_bound', not 'ub' and 'lb'"
    elif not case.has_budget and has & {"served", "served_bound"}:
        cause = "has no budget, so its columns are 'ub' and 'lb', not 'served'"
    else:
        return
    raise value.file.error(f"{quote(case.name)} {cause}", value.line)


def _check_new(value: KnownValue, others: Iterable[KnownValue]) -> None:
    if twin := next((other for other in others if other.method == value.method != ""), None):
        cause = f"{quote(value.method)} has a row for this case on line {twin.line} already"
        raise value.file.error(cause, value.line)
