"""The stops of a GTFS feed, which lists the other parts of its stations among them."""

from collections import Counter
from dataclasses import replace

from cspbench.reading.cells.header import Records
from cspbench.reading.headings import bare, columns_headed
from cspbench.reading.labels import whole_number
from cspbench.reading.source import quote

_OTHER_TYPES = {1: "station", 2: "entrance", 3: "generic node", 4: "boarding area"}
# A feed leaves the type of a stop empty, for which R and pandas write the last two.
_A_STOP = ("", "NA", "NaN")


def boarding_stops(records: Records) -> tuple[Records, str]:
    """Return the rows at which a vehicle stops, and in words what is left out."""
    records.source.check_size(len(records.rows))
    columns = columns_headed(records.headings, "location type")
    if not columns or "stopid" not in map(bare, records.headings):
        return records, ""
    cells = records.column(columns[0])
    types = [0 if cell in _A_STOP else whole_number(cell) for cell in cells]
    # A table of the user's own may have words under this heading.
    if all(kind is None for cell, kind in zip(cells, types, strict=True) if cell) and any(cells):
        return records, ""
    for line, cell, kind in zip(records.lines, cells, types, strict=True):
        if kind != 0 and kind not in _OTHER_TYPES:
            cause = f"GTFS has the location_types 0 to 4, and not {quote(cell)}"
            raise records.source.error(cause, line)
    counts = Counter(types)
    others = ", ".join(
        f"{counts[kind]:,} {name}" + "s" * (counts[kind] > 1)
        for kind, name in _OTHER_TYPES.items()
        if counts[kind]
    )
    if others and not counts[0]:
        raise records.source.error(f"no row is a stop, with location_type 0; there are {others}")
    rows = [row for row, kind in zip(records.rows, types, strict=True) if kind == 0]
    return replace(records, rows=rows), others and f"GTFS stops only, without {others}"
