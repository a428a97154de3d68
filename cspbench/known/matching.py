"""Which case each row of a `known` file is of."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from cspbench.errors import InputError
from cspbench.instance.options import DECLARED
from cspbench.known.values import KnownValue, check_figures, plain_option
from cspbench.reading.source import quote

_FILE_ENDING = re.compile(r"(\.[a-z]+)+$")
_OPTION_IN_NAME = re.compile(rf" (r|{'|'.join(DECLARED)})(?:=(\S+)|(?= |$))")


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
    check_figures(value)
    return value


def _options(case: Described) -> dict[str, str]:
    """An early record tells its options only in its instance's name."""
    told = _OPTION_IN_NAME.findall(case.name)
    options = {"radius" if key == "r" else key: value or True for key, value in told}
    return {key: plain_option(value) for key, value in (options | dict(case.options)).items()}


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
