"""Which columns of a table hold the values of sites, and what those are."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from cspbench.errors import InputError
from cspbench.instance.building.sites import Sites, visit_meant
from cspbench.instance.options import Options
from cspbench.reading.cells.header import Records
from cspbench.reading.headings import bare, columns_headed, heads, label_rank, unit_of
from cspbench.reading.numbers import NOT_LISTED, flag, is_number, read_costs
from cspbench.reading.source import NO_COLUMN, quote
from cspbench.reading.tables.axes import is_axis

ROLES = ("visit", "required", "depot", "demand", "visit_cost", "weight", "radius")
HOME_ROLES = ("demand", "weight", "radius")

_NEAR_IN_ANY_FILE = ("visit_cost", "radius")
_NEAR_IN_SITES = {"visit_cost": "cost|servic", "visit": "vis|requir|depot", "demand": "dema"}
_EMPTY = NOT_LISTED - {"x", "X", "inf", "Inf", "INF", "∞"}


def find_columns(records: Records, roles: Sequence[str], options: Options) -> dict[str, int]:
    """Return those that the user named, or that have a heading of ours, in the order of `roles`."""
    source, headings = records.source, records.headings
    named = source.named(headings, *source.columns)
    columns = {role: named[role] for role in roles if role in named}
    for role in roles:
        found = [
            c
            for c in columns_headed(headings, role, *["optional"] * (role == "required"))
            if c not in named.values()
        ]
        if (
            role == "depot"
        ):  # Under this heading, a name or a number says which depot a stop belongs to.
            found = [c for c in found if _marks_some(records, c)]
        if role == "visit" and not found:  # Our own words need no heading of ours.
            found = [
                c
                for c in range(len(headings))
                if _are_our_words(records, c) and c not in named.values()
            ]
        if role == "weight":
            found = [c for c in found if _filled(records, c)]
            found = [c for c in found if bare(headings[c]) == role] or found[: 1 + options.weighs]
        if len(found) > 1 and role not in source.columns:
            names = [headings[column] for column in found]
            if names[0].casefold() == names[1].casefold():
                raise source.error(f"two columns are headed {names[0]}", records.line)
            raise source.error(
                f"the {role.replace('_', ' ')} may be {' or '.join(map(quote, names))}; "
                f"choose, as with {source.naming((role, names[0]))}",
                records.line,
            )
        if found and role not in source.columns:
            columns[role] = found[0]
    return {role: columns[role] for role in roles if role in columns}


def apply_columns(
    records: Records,
    vertices: Sequence[int],
    columns: dict[str, int],
    sites: Sites,
    options: Options,
    *,
    are_sites: bool,
) -> dict[str, str]:
    """Set the values, and return the headings that gave any. The file of --sites `are_sites`."""
    source = records.source
    used: dict[str, str] = {}
    for role, column in columns.items():
        heading, is_named = records.headings[column], role in source.columns
        rows = zip(vertices, records.lines, records.column(column), strict=True)
        filled = [row for row in rows if row[2] not in _EMPTY]
        if role == "demand" and not is_named and _counts_people(records, column, sites, are_sites):
            if "weight" in columns or "weight" in source.columns:
                continue
            role = "weight"
        if role == "radius" and options.rules not in ([], ["radius"]):
            continue
        if role == "radius" and not is_named:
            places = [vertex for vertex, _, _ in filled]
            if not (sites.demands[places] if are_sites else sites.is_home[places]).all():
                raise source.error(
                    f"{quote(heading)} may be how far a place is from its stop at most, or how far "
                    f"a stop reaches; give {source.naming((role, heading))} for the first, or pass "
                    f"over it with {source.naming((role, NO_COLUMN))}",
                    records.line,
                )
        weights = sites.amounts["weight"].copy()
        try:
            _set(records, role, heading, filled, sites)
            used |= {role: heading} if filled or is_named else {}
        except InputError as error:
            # Where no weight matters, the column may well mean something else.
            if role == "weight" and not (
                is_named or (options.weighs and sites.demands[vertices].any())
            ):
                sites.amounts["weight"] = weights
            elif are_sites or is_named or "--column" in str(error):
                raise
            else:
                fix = source.naming((role, NO_COLUMN))
                raise InputError(f"{error}; to pass over that column, give {fix}") from None
    return used


def refuse_unused_weights(records: Records, used: Sequence[str]) -> None:
    """Counting homes in place of people would answer another question."""
    source = records.source
    likely = columns_headed(records.headings, "people")
    for column in [*likely, *range(len(records.headings))]:
        heading = records.headings[column]
        is_a_code = label_rank(heading) is not None and not re.fullmatch(
            "number|[a-z]+[av]id", heading.lower()
        )
        is_other = heads(heading, "no weight", "location type", "radius", *ROLES[:3]) or is_axis(
            heading
        )
        cells = [cell for cell in records.column(column) if cell not in _EMPTY]
        amounts = [cell for cell in cells if is_number(cell.strip("<>%~ ")) and cell[0] != "-"]
        is_unused = heading and heading not in used and not is_a_code and not is_other
        if is_unused and 2 * len(amounts) > len(cells) and {*cells} != {"1"}:
            raise source.error(
                f"the weights may be {quote(heading)}, or all alike; "
                f"give {source.naming(('weight', heading))}, or --weight 1",
                records.line,
            )
    for column in columns_headed(records.headings, "weight", "people"):
        if not _filled(records, column):
            heading = quote(records.headings[column])
            cause = f"the column {heading} is empty; fill it in, or give --weight 1 to count places"
            raise source.error(cause, records.line)


def refuse_near_misses(
    records: Records, roles: Sequence[str], used: Collection[str], *, are_sites: bool
) -> None:
    """Refuse an unused column that is headed nearly like one of these roles."""
    source = records.source
    for column, heading in enumerate(records.headings):
        for role in (role for role in roles if role not in source.columns and heading not in used):
            is_near = role in _NEAR_IN_ANY_FILE and heads(heading, f"near {role}")
            is_near |= are_sites and bool(re.search(_NEAR_IN_SITES.get(role, "^$."), bare(heading)))
            if is_near and _filled(records, column):
                raise source.error(
                    f"{quote(heading)} may be the {role.replace('_', ' ')}, or something else; "
                    f"give {source.naming((role, heading))} or {source.naming((role, NO_COLUMN))}",
                    records.line,
                )


def _marks_some(records: Records, column: int) -> bool:
    return {*map(flag, records.column(column))} == {True, False}


def _are_our_words(records: Records, column: int) -> bool:
    cells = {cell.casefold() for _, row in records.rows[:50] for cell in row[column : column + 1]}
    is_ours = {"required", "optional"} <= cells <= {"required", "optional", "never", "depot", ""}
    return is_ours and not heads(records.headings[column], "required")


def _filled(records: Records, column: int) -> set[str]:
    return {*records.column(column)} - _EMPTY


def _set(
    records: Records, role: str, heading: str, filled: list[tuple[int, int, str]], sites: Sites
) -> None:
    source, cells = records.source, [cell for _, _, cell in filled]
    values: Sequence[object] = cells
    if role == "depot":
        filled = [row for row in filled if visit_meant(row[2]) == "required"]
        role, values = "visit", ["depot"] * len(filled)
    elif role == "required" or (role == "visit" and heads(heading, "required")):
        # The other answer says only that the stop need not be visited, and leaves a never as it is.
        is_must = not heads(heading, "optional")
        filled = [row for row in filled if flag(row[2]) != (not is_must)]
        role, values = (
            "visit",
            [cell if flag(cell) is None else "required" for _, _, cell in filled],
        )
    elif role == "visit":
        others = {visit_meant(cell) for cell in cells if flag(cell) is None}
        has_default = bool(others) and len(filled) < len(records.rows)
        if False in map(flag, {*cells}) and not has_default and not others & {"optional", "never"}:
            raise source.error(
                f"under {quote(heading)}, no may mean optional or never; give "
                f"{source.naming(('required', heading))} for optional, or else write never",
                records.line,
            )
    elif filled:
        batch = [line for _, line, _ in filled], "\0".join(cells)
        (numbers,), unit = read_costs(source, [batch], records.usual_mark)
        values = numbers.tolist()
        unit = unit or unit_of(heading) or "times" * heads(heading, "times")
        if role in ("visit_cost", "radius") and unit:
            sites.units.append((role, source, heading, unit, [vertex for vertex, _, _ in filled]))
    for (vertex, line, _), value in zip(filled, values, strict=True):
        sites.set(source, vertex, role, value, line)


def _counts_people(records: Records, column: int, sites: Sites, are_sites: bool) -> bool:
    """Ours is a number of stops, but to many a planner a demand is people."""
    source, heading, cells = records.source, records.headings[column], _filled(records, column)
    if not cells or not all(map(is_number, cells)):
        return False
    (values,), _ = read_costs(source, [([records.line or 1], "\0".join(cells))], records.usual_mark)
    is_too_many = values.max() > np.count_nonzero(~sites.is_home)
    if not are_sites and (is_too_many or (values % 1).any()):
        return True
    if is_too_many or (values.max() > 1 and not are_sites):
        raise source.error(
            f"{quote(heading)} may count people, or the stops that must serve each place; give "
            f"{source.naming(('weight', heading))} or {source.naming(('demand', heading))}",
            records.line,
        )
    return False
