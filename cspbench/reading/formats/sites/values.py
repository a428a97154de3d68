"""Which columns of a table hold the values of sites, and what those are."""

from collections.abc import Mapping, Sequence

from cspbench.errors import InputError
from cspbench.instance.building.sites import SiteValues, is_yes_or_no
from cspbench.instance.options import Options
from cspbench.reading.formats.numbers import read_numbers
from cspbench.reading.formats.tables.records import (
    Records,
    bare,
    column_option,
    named_columns,
    position_of,
    unit_of,
)
from cspbench.reading.formats.tables.site_columns import heads_weights, site_role
from cspbench.reading.formats.times import seconds_in
from cspbench.reading.source import quote

# What R, pandas and databases write for an empty cell.
EMPTY = {"", "NA", "<NA>", "NaN", "nan", "NULL", "null", "None", "-"}


def meant_for(records: Records, named: Mapping[str, str], *, is_shared: bool) -> dict[str, str]:
    """Where the homes and the sites could both have a named column, neither needs to."""
    present = {role for role in named if position_of(named[role], records.headings) is not None}
    return {role: named[role] for role in named if role in present or not is_shared}


def set_columns(
    records: Records,
    vertices: Sequence[int],
    columns: Mapping[str, int],
    sites: SiteValues,
    options: Options,
) -> dict[str, str]:
    used = {}
    for role, column in columns.items():
        weights = sites.weights.copy()
        try:
            _set_column(records, vertices, role, column, sites)
            used[role] = records.headings[column]
        except InputError:
            # Without a budget no weight matters, and the column may well mean something else.
            if role != "weight" or options.budget is not None or role in (options.columns or ()):
                raise
            sites.weights = weights
    return used


def _set_column(
    records: Records, vertices: Sequence[int], role: str, column: int, sites: SiteValues
) -> None:
    source = records.source
    rows = zip(vertices, records.lines, records.column(column), strict=True)
    filled = [row for row in rows if row[2] not in EMPTY]
    cells = [(line, cell) for _, line, cell in filled]
    values = [cell for _, cell in cells]
    if role != "visit":
        values = read_numbers(
            source, cells, records.usual_mark, times=role == "visit_cost"
        ).tolist()
        is_clock = any(seconds_in(cell) is not None for _, cell in cells)
        if role == "visit_cost" and (
            unit := "s" if is_clock else unit_of(records.headings[column])
        ):
            sites.stated_unit = source, unit, [vertex for vertex, _, _ in filled]
    elif len(values) == len(sites.demands) and all(map(is_yes_or_no, set(values))):
        source.warn(
            "under visit, yes or 1 is read as required and no or 0 as never; "
            "write optional for a vertex that the tour may choose"
        )
    for (vertex, line, _), value in zip(filled, values, strict=True):
        sites.set(source, vertex, role, value, line)


def site_columns(
    records: Records, named: Mapping[str, str], roles: Sequence[str]
) -> dict[str, int]:
    source, headings = records.source, records.headings
    columns = named_columns(source, headings, named, *roles, "weight")
    for column, role in enumerate(map(site_role, headings)):
        is_open = role in roles and role not in named and column not in columns.values()
        if role and is_open and columns.setdefault(role, column) != column:
            raise source.error(f"two columns are headed {role}", records.line)
    return columns


def weight_column(records: Records, named: Mapping[str, str], options: Options) -> dict[str, int]:
    headings = records.headings
    taken = {position_of(heading, headings) for heading in named.values()}
    found = [c for c, heading in enumerate(headings) if heads_weights(heading) and c not in taken]
    found = [column for column in found if bare(headings[column]) == "weight"] or found
    if "weight" in named or not found:
        return {}
    if len(found) > 1 and options.budget is not None:
        raise records.source.error(
            f"the weight may be {' or '.join(quote(headings[column]) for column in found)}; "
            f"choose, as with {column_option('weight', headings[found[0]])}",
            records.line,
        )
    return {"weight": found[0]}
