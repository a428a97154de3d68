"""A config's `known`: a table of the values that others have published, and the cases they are of.

Only `run`, to refuse a bad file early, and the reports read it. No method sees it.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cspbench.errors import InputError
from cspbench.instance.options import DECLARED
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.content import read_table
from cspbench.reading.numbers import NOT_LISTED, is_number, read_numbers
from cspbench.reading.source import Source, quote
from cspbench.reading.units import ratio

KNOWN_FILE = "known.csv"  # the copy in an experiment's folder

_FIGURES = ("ub", "lb", "served", "served_bound", "best", "mean", "seconds")
_TEXTS = ("instance", "method", "source")
_OPTIONS = frozenset({"n", *DECLARED})
_TOURS = frozenset({"ub", "served", "best"})  # "best" is whichever of the others a case has
_SPELLINGS = {"nc": "k", "time": "seconds", "score": "served", "avg": "mean", "average": "mean"}
_HEADING = re.compile(r"([^([]*)[([]?([^])]*)")  # a name, and any unit in brackets
_FLAGS = {"yes": "true", "no": "", "false": ""}
_FILE_ENDING = re.compile(r"(\.[a-z]+)+$")
_OPTION_IN_NAME = re.compile(rf" (r|{'|'.join(DECLARED)})(?:=(\S+)|(?= |$))")


@dataclass(frozen=True, kw_only=True)
class KnownValue:
    """One row. An option that is empty here is one that the case does not have.

    Attributes:
        decimals: How many each figure was written with, trailing zeros included.
    """

    file: Source
    line: int
    instance: str
    options: Mapping[str, str]
    figures: Mapping[str, float]
    decimals: Mapping[str, int]
    method: str
    source: str


def read_known(path: Path) -> list[KnownValue]:
    """Return the rows, or raise `InputError`. Columns that say nothing to us are passed over."""
    source = Source(path)
    table, line, columns, seconds = _header(source)
    rows = [
        (at, {h: cell_at(cells, columns[h]) for h in columns}) for at, cells in _rows(table, line)
    ]
    numbers = [(at, h, row[h]) for at, row in rows for h in _FIGURES if _is_given(row.get(h, ""))]
    values = read_numbers(source, [(at, text) for at, _, text in numbers], table.usual_mark)
    figures: dict[int, dict[str, float]] = {at: {} for at, _ in rows}
    for (at, heading, text), value in zip(numbers, values.tolist(), strict=True):
        if not 0 <= value < 1e300:
            raise source.error(f"{heading} must be a number from 0 up, not {quote(text)}", at)
        value = round(value * seconds, 9) if heading == "seconds" else value
        figures[at][heading] = int(value) if value.is_integer() else value
    known = [
        KnownValue(
            file=source,
            line=at,
            instance=row["instance"],
            options={h: _plain(row[h], table.usual_mark) for h in row if h in _OPTIONS},
            figures=figures[at],
            decimals={heading: _decimals(row[heading]) for heading in figures[at]},
            method=row.get("method", ""),
            source=row.get("source", ""),
        )
        for at, row in rows
    ]
    for value in known:
        _check(value)
    return [value for value in known if value.figures]


def _header(source: Source) -> tuple[Table, int, dict[str, int], float]:
    """Return the table, its header's line, our columns, and the seconds in its unit of time."""
    table = read_table(source)
    for line, cells in table.head:
        named = list(map(_heading, cells))
        headings = [name for name, _ in named]
        if "instance" in headings and {*_TOURS, "mean", "lb"} & set(headings):
            ours = [h for h in headings if h in (*_FIGURES, *_TEXTS, *_OPTIONS)]
            if twice := next((h for h in ours if ours.count(h) > 1), None):
                raise source.error(f"two columns are {quote(twice)}", line)
            unit = dict(named).get("seconds") or "s"
            if not unit.isalpha() or (seconds := ratio(unit, "s")) is None:
                raise source.error(f"{quote(unit)} is not a unit of time, such as s or min", line)
            return table, line, {h: headings.index(h) for h in ours}, float(seconds)
    raise source.error("known values need the columns 'instance', and 'ub' or 'served'")


def _rows(table: Table, header_line: int) -> Iterator[tuple[int, list[str]]]:
    rows = table.rows(header_line)
    _, headings = next(rows)
    for line, cells in rows:
        if len(cells) > len(headings):
            cause = f"{len(cells)} cells under {len(headings)} headings; quote any with a separator"
            raise table.source.error(cause, line)
        yield line, cells


def _heading(text: str) -> tuple[str, str]:
    """Return our name for a column, and its unit. One in per cent holds gaps, and has no name."""
    name, unit = (part.strip(" .\t") for part in _HEADING.findall(text.casefold())[0])
    name = "" if "%" in unit else re.sub(r"[ -]+", "_", name)
    return _SPELLINGS.get(name, name), unit


def _decimals(text: str) -> int:
    digits = re.search(r"[.,](\d+)$", text)
    return len(digits[1]) if digits else 0


def _is_given(text: str) -> bool:
    return text not in NOT_LISTED


def _check(value: KnownValue) -> None:
    figures = value.figures
    if figures and not value.instance:
        raise value.file.error("the instance is missing", value.line)
    if figures.keys() & {"mean", "seconds"} and not (value.method or figures.keys() & _TOURS):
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


@dataclass(frozen=True, kw_only=True)
class Described:
    """A case, as far as a row can tell. Cases of one `content` are the same under any name."""

    name: str
    content: str
    options: Mapping[str, object]  # with k and n
    has_budget: bool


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
        name = value.instance.casefold()
        namesakes = named.get(name) or named.get(_FILE_ENDING.sub("", name), [])
        try:
            if fitting := [case for case in namesakes if _fits(value, case)]:
                case = _only(value, fitting)
                value = _with_best_as(value, "served" if case.has_budget else "ub")
                _check_kind(value, case)
                _check_new(value, found.get(case.content, ()))
                found.setdefault(case.content, []).append(value)
        except InputError as error:
            if on_doubt is None:
                raise
            on_doubt(error)
    return found


def _with_best_as(value: KnownValue, heading: str) -> KnownValue:
    """Read a column "best" under this heading, unless the row has that figure by name."""
    if "best" not in value.figures or heading in value.figures:
        return value
    figures = {heading if h == "best" else h: figure for h, figure in value.figures.items()}
    value = replace(
        value, figures=figures, decimals={heading: value.decimals["best"], **value.decimals}
    )
    _check(value)
    return value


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
