"""Two experiments side by side: what got slower or worse from the first to the second."""

from collections.abc import Iterator, Sequence
from itertools import product

from cspbench.errors import InputError
from cspbench.report.compare.against_paper import MEASURES, paired_headings, side_by_side
from cspbench.report.compare.head_to_head import head_to_head
from cspbench.report.compare.matches import Side, matches
from cspbench.report.compare.scores import Score, scores
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.columns import Column
from cspbench.report.model.grid import Grid
from cspbench.report.model.listing import Listing

# Below either of these, a difference in time is taken for noise.
_SLOWER_FACTOR = 1.25
_SLOWER_SECONDS = 0.5


def compare_folders(firsts: Sequence[Grid], seconds: Sequence[Grid]) -> list[Listing]:
    """Compare the experiments of one label; failing that, any two that have a run in common."""
    related = [pair for pair in product(firsts, seconds) if any(_matches(*pair))]
    if not related:
        raise InputError(
            "the two folders have no method on the same instance to compare; "
            "to compare two methods, name each with --method"
        )
    pairs = [(first, second) for first, second in related if first.label == second.label] or related
    listings = [listing for pair in pairs for listing in _compare(*pair)]
    paired = {id(grid) for pair in pairs for grid in pair}
    alone = [
        f"{grid.label}, in the {which} folder"
        for which, grids in (("first", firsts), ("second", seconds))
        for grid in grids
        if id(grid) not in paired
    ]
    return [*listings, Listing(title="Not compared", notes=alone)] if alone else listings


def _matches(first: Grid, second: Grid) -> Iterator[tuple[str, dict[str, tuple[Score, Score]]]]:
    """Yield each method that both have, with its two scores on each instance that both ran."""
    for before, after in _column_pairs(first, second):
        old, new = scores(first, before), scores(second, after)
        if shared := {key: (old[key], new[key]) for key in old if key in new}:
            same = before.title == after.title
            title = before.title if same else f"{before.title} to {after.title}"
            changed = before.setup.parameters != after.setup.parameters
            title += " (other parameters)" if changed else ""
            title += " (other version)" if before.setup.version != after.setup.version else ""
            title += " (other threads)" if before.setup.threads != after.setup.threads else ""
            yield title, shared


def _column_pairs(first: Grid, second: Grid) -> Iterator[tuple[Column, Column]]:
    for before in first.columns:
        namesakes = [c for c in second.columns if c.setup.method == before.setup.method]
        twins = [column for column in namesakes if column.setup == before.setup]
        yield from ((before, after) for after in twins or namesakes)


def _compare(first: Grid, second: Grid) -> list[Listing]:
    cases = {case.fingerprint: case for case in first.cases}
    summary, worse, better = [], [], []
    for method, shared in _matches(first, second):
        if any(score.lb is not None for pair in shared.values() for score in pair):
            summary.append([method, *side_by_side(list(shared.values()))])
        for key, (old, new) in shared.items():
            row = [cases[key].title, method]
            if change := _loss(old, new, cases[key]):
                worse.append([*row, *change])
            elif _loss(new, old, cases[key]):
                better.append(row)
    notes = [f"First: {_setting(first)}.", f"Second: {_setting(second)}."]
    notes += [MEASURES] if summary else []
    if first.limits != second.limits:
        notes.insert(0, "The time limits differ, which alone changes proofs, gaps and times.")
    sides = [
        (Side(second, after, " (second)"), Side(first, before, " (first)"))
        for before, after in _column_pairs(first, second)
    ]
    return [
        Listing(
            title=f"{first.label} (first) and {second.label} (second), on the same instances",
            headings=paired_headings("first", "second"),
            rows=summary,
            notes=notes,
        ),
        Listing(
            title=f"Slower or worse in the second: {len(worse)}. Faster or better: {len(better)}.",
            headings=["Instance", "Method", "Change", "First", "Second"],
            rows=worse,
            notes=[f"Slower is by over {_SLOWER_FACTOR - 1:.0%} and over {_SLOWER_SECONDS} s."],
            text_columns=3,
        ),
        *head_to_head(f"{second.label} (second) against {first.label} (first)", matches(sides)),
    ]


def _loss(old: Score, new: Score, case: Case) -> tuple[str, str, str] | None:
    """Name the gravest way in which `new` is worse, with the figure before and after."""

    def shown(value: float | None) -> str:
        figure = case.shown(value)
        return wording.exact(None if figure is None else round(figure, 6))

    if new.failed and not old.failed:
        return "ends in an error", shown(old.lb), "error"
    if old.proved and not new.proved:
        return "no longer proved", shown(old.lb), shown(new.lb)
    if old.lb is not None and (new.lb is None or new.lb < old.lb):
        change = "weaker bound on the served" if case.has_budget else "weaker lower bound"
        return change, shown(old.lb), shown(new.lb)
    if old.ub is not None and (new.ub is None or new.ub > old.ub):
        change = "serves less" if case.has_budget else "longer tour"
        return change, shown(old.ub), shown(new.ub)
    noise = max(old.seconds * _SLOWER_FACTOR, old.seconds + _SLOWER_SECONDS)
    if old.proved and new.seconds > noise:
        return "slower", f"{wording.duration(old.seconds)} s", f"{wording.duration(new.seconds)} s"
    return None


def _setting(grid: Grid) -> str:
    runs = wording.counted(len(grid.standing), "run")
    return f"{runs} in all; {'; '.join(grid.cpus)}; {grid.conditions}"
