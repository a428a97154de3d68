import io

import openpyxl

from cspbench.writing.workbook import as_workbook


def test_text_stays_text_and_numbers_are_numbers():
    texts = ["=1+1", "007", "1-2", "https://example.org", "{=A1}", "<r><t>x</t></r>", "#N/A", "東"]
    columns = {"label": [*texts, 10**17 + 1, "a\x00"], "leg": [1.5, None, *range(8)]}
    (sheet,) = openpyxl.load_workbook(io.BytesIO(as_workbook(columns, "tour")))
    labels, legs = sheet.columns
    assert [cell.value for cell in labels] == ["label", *texts, str(10**17 + 1), "a\\x00"]
    assert {(cell.data_type, cell.hyperlink) for cell in labels} == {("s", None)}
    assert [cell.value for cell in legs] == ["leg", 1.5, None, *range(8)]
