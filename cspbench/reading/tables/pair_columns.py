"""Which columns of a table of pairs hold the two ends, the cost, and the way back."""

import re

from cspbench.reading import headings as known
from cspbench.reading.cells.header import Headed
from cspbench.reading.headings import bare, columns_headed, heads, is_cost, measure_of, words_of
from cspbench.reading.numbers import flag, is_number
from cspbench.reading.source import NO_COLUMN, Source, quote

Ends = tuple[int, int]


def find_ends(source: Source, headings: list[str]) -> Ends | None:
    """Return the columns that the user named, or that are headed like from and to, or layers."""
    for roles in (("home", "stop"), ("from", "to")):
        if len({*(named := source.named(headings, *roles)).values()}) == 2:
            return named[roles[0]], named[roles[1]]
    names = {c: bare(one) for c, one in enumerate(headings[:100]) if not bare(one).isdecimal()}
    for words in known.ENDS:
        forms = [f"({known.END_KINDS})(?:{word})({known.END_KINDS})" for word in words]
        starts, ends = (
            {m[1] + m[2]: c for c, name in names.items() if (m := re.fullmatch(form, name))}
            for form in forms
        )
        # Where there are both ids and names, the two ends must go by the same.
        if kinds := [kind for kind in starts if kind in ends]:
            return starts[kinds[0]], ends[kinds[0]]
        if len(starts) == len(ends) == 1:
            return min(starts.values()), min(ends.values())
    # A column headed demand is more often a quantity.
    homes = [c for c in names if heads(headings[c], "homes") and not heads(headings[c], "demand")]
    stops = [c for c in names if heads(headings[c], "stops")]
    return (homes[0], stops[0]) if homes and stops else None


def are_pairs(headed: Headed, ends: Ends) -> bool:
    """Say whether two columns name the same vertices, and one of them the same again and again."""
    starts, others = ({*headed.sample(column)} for column in ends)
    fewest = min(len(starts), len(others))
    return fewest < len(headed.head) and (bool(starts & others) or fewest == 1)


def value_columns(headed: Headed, ends: Ends, measure: str | None) -> dict[str, int]:
    """Return that of the cost, and any that gives the way back or says whether there is one."""
    source, headings = headed.table.source, headed.headings
    others = [column for column in range(len(headings)) if column not in ends]
    backs = [column for column in others if _without(known.BACKWARD, headings[column]) is not None]
    cost = _cost_column(headed, [c for c in others if c not in backs] or others, measure)
    if (named := source.named(headings, "back")) or source.has_no("back"):
        return {"cost": cost, **named}
    backs = [c for c in backs if c != cost and any(map(is_number, headed.sample(c)))]
    own = _without(known.FORWARD, headings[cost]) or words_of(headings[cost])
    for column in (c for c in backs if _without(known.BACKWARD, headings[c]) == own):
        return {"cost": cost, "back": column}
    for heading in (headings[column] for column in backs):
        cause = f"{quote(heading)} may be the way back for {quote(headings[cost])}"
        raise source.doubt(cause, ("back", heading), ("back", NO_COLUMN), line=headed.line)
    for role in ("one_way", "two_way"):
        for column in columns_headed(headings, role):
            cells = {cell.casefold() for cell in headed.sample(column)}
            # Under "direction", 0 and 1 or N and S say nothing of a way back.
            is_about_it = bare(headings[column]) != "direction" or "both" in cells
            if is_about_it and {*map(flag, cells)} != {None}:
                return {"cost": cost, role: column}
    return {"cost": cost}


def _cost_column(headed: Headed, others: list[int], measure: str | None) -> int:
    source, headings = headed.table.source, headed.headings
    if named := source.named(headings, "cost"):
        return named["cost"]
    if len(others) == 1 and not re.search("id$|rank", bare(headings[others[0]])):
        return others[0]
    possible = [c for c in others if not heads(headings[c], "no cost", "one_way", "two_way")]
    numeric = [column for column in possible if any(map(is_number, headed.sample(column)))]
    costs = [column for column in numeric if is_cost(headings[column])]
    names = [bare(headings[column]) for column in costs]
    if {"networkcost", "totalcost"} <= {*names}:  # QNEAT3 gives the parts beside their sum.
        return costs[names.index("totalcost")]
    if measure and "cost" not in "".join(names):
        costs = [column for column in costs if measure_of(headings[column]) == measure] or costs
    costs = costs or [column for column in possible if is_cost(headings[column])]
    if len(costs) == 1:
        return costs[0]
    if not (costs := costs or numeric):
        advice = "; pairs that only say who covers whom go in --cover" * (source.layer == "reach")
        raise source.error(f"these pairs have no column of costs{advice}", headed.line)
    raise source.choice("cost", [headings[column] for column in costs], headed.line)


def _without(pattern: str, heading: str) -> list[str] | None:
    """Return the other words of a heading, if it has such a word."""
    words = words_of(heading)
    others = [word for word in words if not re.fullmatch(pattern, word)]
    return others if len(others) < len(words) else None
