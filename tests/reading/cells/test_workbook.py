import zipfile

import openpyxl
import pytest

from cspbench.instance.load import load
from cspbench.reading.cells import workbook_process

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [["Towns"], [], ["name", "x", "y"], ["a", 0, 0], ["b", 30.5, 0], ["c", 0, "40"]]


@pytest.fixture
def book(tmp_path):
    def write(change=lambda workbook: None, **sheets):
        workbook = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(workbook)
        workbook.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    return write


def test_each_part_of_an_instance_finds_its_sheet(book):
    path = book(
        lambda workbook: workbook["Sites"].merge_cells("B2:B3"),
        Notes=[["Made in May"]],
        Towns=POINTS,
        Sites=[["name", "visit"], ["b", "never"], ["c"]],
        Covers=[["vertex", "covers"], ["a", "b"], ["a", "c"]],
    )
    instance = load(path, cover=path, sites=path)
    assert (instance.stops, instance.reading.format) == (1, "points in the sheet 'Towns'")


def test_of_two_sheets_that_fit_one_must_be_named_even_if_the_other_is_faulty(book, refusal):
    path = book(Old=POINTS, New=[*POINTS, ["d", 1, "far"]])
    assert "sheets 'Old', 'New' may be meant; choose, as with --sheet Old" in refusal(load, path, 0)
    assert load(path, 0, sheet="old").coordinates.tolist() == [[0, 0], [30.5, 0], [0, 40]]
    assert refusal(load, path, 0, sheet="New").startswith("a.xlsx, sheet 'New', row 7: 'far' is")
    assert "did you mean 'New'" in refusal(load, path, 0, sheet="Neww")


@pytest.mark.parametrize("cell", ["#N/A", "=1+1"])
def test_a_cell_without_a_value_does_not_take_the_default(book, refusal, cell):
    path = book(Towns=POINTS, Sites=[["name", "demand"], ["a", 1], ["b", cell]])
    assert "sheet 'Sites', row 3: '#ERROR' is not" in refusal(load, path, 0, sites=path)


def test_a_stray_cell_in_the_far_corner(book, refusal):
    path = book(lambda workbook: workbook["Towns"].cell(2**20, 2**14, "x"), Towns=POINTS)
    assert "a sheet spans too many cells" in refusal(load, path, 0)


def test_archives_that_cannot_be_read(book, save, refusal, tmp_path):
    assert "cut short" in refusal(load, save("b.xlsx", book(A=POINTS).read_bytes()[:-99]), 0)
    assert "cannot be read as a workbook" in refusal(load, save("b.xls", b"\xd0\xcf\x11\xe0.."), 0)
    for part, size, message in [
        ("xl/workbook.xml", 1, "cannot be read as a workbook"),
        ("xl/workbook.xml", 2**28 + 1, "larger than the limit of 256 MiB, once unpacked"),
    ]:
        with zipfile.ZipFile(tmp_path / "c.xlsx", "w") as archive:
            archive.writestr(part, "<")
            archive.getinfo(part).file_size = size
        assert message in refusal(load, tmp_path / "c.xlsx", 0)


@pytest.mark.parametrize("last", [["d", "=B5", "=C5"], ["=A6", "=B5", "=C5"], ["=A6", 1, 2]])
def test_a_last_row_of_formulas_without_values(book, refusal, last):
    message = refusal(load, book(Towns=[*POINTS, last]), 0)
    assert "row 7: '#ERROR' is no" in message
    assert "a formula with no saved value" in message


@pytest.mark.parametrize(
    ("cell", "is_faulty"),
    [
        ('<x:c r="A1"><x:f>1+1</x:f></x:c>', True),
        ('<c r="A1">\n <f t="shared" si="0"/>\n <v></v>\n</c>', True),
        ('<c r="A1" t="str"><f>B1</f></c>', True),
        ('<c r="A1" t="str"><f>B1</f><v></v></c>', False),
        ('<c r="A1"><f>B1</f><v>0</v></c>', False),
    ],
)
def test_formulas_as_other_programs_write_them(cell, is_faulty):
    assert bool(workbook_process._FAULTY_CELL.search(cell.encode())) == is_faulty


def test_a_label_may_start_like_a_comment(book):
    rows = [*POINTS, ["# 3 Main", 1, 2], ["# a note"], ['#4 "B"', 3, 4], ["#", 5, 6]]
    assert load(book(Towns=rows), 0).labels[3:] == ("# 3 Main", '#4 "B"', "#")


@pytest.mark.parametrize("number_format", ["h:mm:ss", "[h]:mm:ss", "mm:ss"])
def test_times_are_seconds_also_past_a_day(book, number_format):
    seconds = [[0, 238, 86_400], [238, 0, 91_801], [86_400, 91_801, 0]]

    def as_times(workbook):
        for row, values in enumerate(seconds, 2):
            for column, value in enumerate(values, 2):
                workbook["Times"].cell(row, column, value / 86_400).number_format = number_format

    assert (
        load(book(as_times, Times=[["", *"abc"], ["a"], ["b"], ["c"]]), 0).costs.tolist() == seconds
    )


def test_sheets_that_are_named_for_their_use_need_no_option(book):
    path = book(
        Homes=[["id", "x", "y"], ["h", 0, 1]],
        Stops=[["id", "name", "x", "y"], [1, "Mill", 0, 0], [2, "Farm", 3, 0]],
        Walking=[["home", "stop", "m"], ["h", 2, 40]],
        Driving=[["from", "to", "s"], [1, 2, 7], [2, 1, 8]],
    )
    instance = load(path, homes=path, travel=path, reach=path, radius=50)
    assert (instance.labels, instance.costs.tolist()) == ((1, 2, "h"), [[0, 7], [8, 0]])
    assert instance.covers[:, 2].tolist() == [False, True]
