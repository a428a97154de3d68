"""Which methods meet: all of an experiment, those of different experiments, or those named."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from cspbench.errors import InputError
from cspbench.report.compare.against_paper import beside_the_paper, compare_with_paper, tallies
from cspbench.report.compare.head_to_head import head_to_head
from cspbench.report.compare.matches import Side, matches
from cspbench.report.compare.tours import summary
from cspbench.report.model import wording
from cspbench.report.model.grid import Grid, pool
from cspbench.report.model.listing import Listing
from cspbench.report.model.selection import named_columns

# Beyond this, all pairs are too many to read, and to leave a test any power.
_MOST_FOR_ALL_PAIRS = 10


def compare_experiments(grids: Sequence[Grid]) -> list[Listing]:
    """Judge each experiment, and then add what only several together can say."""
    listings = [part for grid in grids for part in (*within(grid), *compare_with_paper(grid))]
    return [*listings, *across(grids, pool(grids))]


def within(grid: Grid) -> list[Listing]:
    answers = head_to_head(grid.label, matches(_pairs(grid)), _remarks(grid))
    if not any(column.is_heuristic for column in grid.columns):
        return answers
    return [*answers, summary(grid.label, [Side(grid, column) for column in grid.columns])]


def across(grids: Sequence[Grid], pooled: Grid) -> list[Listing]:
    """Compare the methods that share no experiment, and total the counts beside the paper's."""
    setups = [{column.setup for column in grid.columns} for grid in grids]
    strangers = [
        (a, b)
        for a, b in _pairs(pooled)
        if not any({a.column.setup, b.column.setup} <= together for together in setups)
    ]
    listings = head_to_head("across experiments", matches(strangers), _remarks(pooled))
    if sum(bool(tallies(grid)) for grid in grids) > 1:
        listings.append(beside_the_paper(pooled))
    return listings


def compare_named(
    grids: Sequence[Grid], others: Sequence[Grid], names: Sequence[str]
) -> list[Listing]:
    """Compare the named methods, with each folder's experiments pooled. The first name is A."""
    grid = pool(grids)
    if others:
        if len(names) > 2:
            raise InputError("with two folders, give --method once, or twice: one for each folder")
        firsts = _sides(grid, names[0], " (first)")
        pairs = list(product(firsts, _sides(pool(others), names[-1], " (second)")))
    else:
        named = {side.title: side for name in names for side in _sides(grid, name)}
        pairs = list(combinations(named.values(), 2))
        if len(names) == 1:
            rest = [Side(grid, column) for column in grid.columns if column.title not in named]
            pairs += product(named.values(), rest)
        if not pairs:
            raise InputError(f"{grid.label}: there is no other method to set beside {names[0]!r}")
    if not (found := matches(pairs)):
        titles = dict.fromkeys(side.title for pair in pairs for side in pair)
        raise InputError(f"{grid.label}: {wording.listed(titles)} have no case in common")
    met = {(match.sides[0].title, match.sides[1].title) for match in found}
    unmet = [f"{a.title} and {b.title}" for a, b in pairs if (a.title, b.title) not in met]
    remarks = [f"No case in common: {'; '.join(unmet)}."] if unmet else []
    return head_to_head("the two folders" if others else grid.label, found, remarks)


def _sides(grid: Grid, name: str, remark: str = "") -> list[Side]:
    return [Side(grid, column, remark) for column in named_columns(grid, name)]


def _pairs(grid: Grid) -> Iterator[tuple[Side, Side]]:
    """Pair the columns with the later as A, as each of the paper's builds on an earlier one."""
    sides = [Side(grid, column) for column in grid.columns]
    baselines = sides if len(sides) <= _MOST_FOR_ALL_PAIRS else sides[:1]
    return ((a, b) for index, b in enumerate(baselines) for a in sides[index + 1 :])


def _remarks(grid: Grid) -> list[str]:
    if len(grid.columns) <= _MOST_FOR_ALL_PAIRS:
        return []
    return [
        f"With over {_MOST_FOR_ALL_PAIRS} methods, each meets only the first. "
        "Name any others with 'cspbench compare --method'."
    ]
