"""A table as an Excel workbook, in which numbers are numbers and text stays text."""

import io

from xlsxwriter import Workbook

from cspbench.errors import InputError
from cspbench.printable import for_markup
from cspbench.writing.tables import Columns

_MOST_ROWS = 2**20 - 1
_LONGEST_NUMBER = 10**15  # Excel would change the digits of a longer label.
_NARROWEST, _WIDEST = 10, 50


def as_workbook(columns: Columns, title: str) -> bytes:
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for column, (heading, values) in enumerate(columns.items()):
            if len(cells := list(values)) > _MOST_ROWS:
                raise InputError(f"a workbook holds {_MOST_ROWS:,} rows; write the {title} as .csv")
            sheet.write_string(0, column, heading, bold)
            width = max(len(str(cell)) + 2 for cell in (heading, *cells))
            sheet.set_column(column, column, min(max(width, _NARROWEST), _WIDEST))
            for row, cell in enumerate(cells, 1):
                if isinstance(cell, int | float) and abs(cell) < _LONGEST_NUMBER:
                    sheet.write_number(row, column, cell)
                elif (text := for_markup(str(cell))).startswith("<r>"):
                    # `write_string` would take this for markup of its own.
                    sheet.write_rich_string(row, column, text[0], text[1], text[2:])
                elif cell not in (None, ""):
                    sheet.write_string(row, column, text)
    return data.getvalue()
