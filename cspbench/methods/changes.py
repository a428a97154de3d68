"""Why a certificate of an earlier release may not fit the files that it was made from."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import Any, NamedTuple

from cspbench.errors import InputError
from cspbench.instance.model import Instance
from cspbench.instance.options import flag_of
from cspbench.reading.headings import heads
from cspbench.reading.source import NO_COLUMN, Source, quote

_OWN_COLUMNS = ("visit", "required", "depot", "demand", "visit_cost", "weight", "radius", "back")
_MOST_TRIED = 64
_RULINGS = {
    "snaps": "a walk left out how far the engine had moved its ends",
    "estimates": "an engine's estimates were roads",
    "rounding": "costs were rounded to the nearest under a limit",
    "precision": "the largest cost decided the decimals",
}


class _Change(NamedTuple):
    """What was done before, and the options of which one may bring that back."""

    words: str
    undoings: list[dict[str, Any]]


def explain(
    instance: Instance,
    fingerprint: object,
    reload: Callable[[dict[str, Any]], Instance] | None = None,
) -> str | None:
    """Say what is now read differently, if that could be why `fingerprint` is another.

    `reload` loads the same files with more options. With it, an option is named only if it works.
    """
    for words, options in earlier_readings(instance) if reload else ():
        with suppress(InputError):
            if reload and reload(options).fingerprint == fingerprint:
                return f"it is from a release in which {words}; give {_typed(instance, options)}"
    changes = [*_changes(instance)]
    # Even with its decimals as they were, a listed cost is now rounded up.
    is_lasting = [not one.undoings or one.words == _RULINGS["rounding"] for one in changes]
    if not changes or (reload and not any(is_lasting)):
        return None
    fix = "solve them again"
    if not reload and all(change.undoings for change in changes):
        options = _merged(instance, [change.undoings[0] for change in changes])
        fix = f"give {_typed(instance, options)}"
    before = " and ".join(change.words for change in changes)
    return f"it is for other files, or from a release in which {before}; if for these, {fix}"


def earlier_readings(instance: Instance) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield what was done before, in words, and the further options of `load` that do it."""
    changes = [*_changes(instance)]
    for choice in islice(product(*([{}, *one.undoings] for one in changes)), 1, _MOST_TRIED):
        undone = (change.words for change, one in zip(changes, choice, strict=True) if one)
        yield " and ".join(undone), _merged(instance, choice)


def _changes(instance: Instance) -> Iterator[_Change]:
    readings = [instance.reading, *(one.reading for one in instance.reading.additions.values())]
    if instance.detours:
        yield _Change("a pair with no road was never a leg", [{"direct_legs": True}])
    for role in (*_OWN_COLUMNS, "one_way", "two_way"):
        headings = [one.used[role] for one in readings if role in one.used]
        if headings and role not in instance.reading.named:
            undoing = {"columns": {"back" if role.endswith("_way") else role: NO_COLUMN}}
            if role == "weight" and heads(headings[0], "demand"):
                undoing = {"columns": {"demand": headings[0]}}
                yield _Change(f"{quote(headings[0])} counted stops and not people", [undoing])
            else:
                yield _Change(f"the column {quote(headings[0])} was ignored", [undoing])
    for ruling in dict.fromkeys(ruling for one in readings for ruling in one.rulings):
        coarser = range(instance.decimals - 2 * (ruling == "rounding"), -1, -1)
        decimals = [*coarser, instance.decimals] if ruling in ("rounding", "precision") else []
        yield _Change(_RULINGS[ruling], [{"decimals": number} for number in decimals])


def _merged(instance: Instance, choice: Sequence[dict[str, Any]]) -> dict[str, Any]:
    options = {name: value for one in choice for name, value in one.items()}
    columns = {role: name for one in choice for role, name in one.get("columns", {}).items()}
    return options | ({"columns": {**instance.reading.named, **columns}} if columns else {})


def _typed(instance: Instance, options: dict[str, Any]) -> str:
    columns = options.get("columns", {}).items() - instance.reading.named.items()
    others = {name: value for name, value in options.items() if name != "columns"}
    flags = [flag_of(name) + f" {value}" * (value is not True) for name, value in others.items()]
    return " ".join([*flags, Source("").naming(*sorted(columns))]).strip()
