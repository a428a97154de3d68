import pytest

from cspbench.reading.formats.tour_file import read_tour
from cspbench.reading.instance import Instance
from cspbench.reading.load import load
from cspbench.writing.tsplib import write_tour

EIL51 = load("eil51", k=7)


def test_the_file_that_is_written(tmp_path):
    write_tour(tmp_path / "a.tour", EIL51, [3, 1, 2])
    assert (tmp_path / "a.tour").read_text() == (
        "NAME : eil51\nCOMMENT : Covering tour of length 46, k = 7\nTYPE : TOUR\nDIMENSION : 3\n"
        "TOUR_SECTION\n3\n1\n2\n-1\nEOF\n"
    )


def test_any_label_comes_back(tmp_path):
    labels = ["New York", "EOF", -1, 0, "007", 7, 'a "b", c', "# x", "TYPE: x", "e\u0301  ;", '"']
    points = [(x, 0) for x in range(len(labels))]
    instance = Instance.from_coordinates(points, k=0, labels=labels, name="a\nTOUR_SECTION\n")
    write_tour(tmp_path / "a.tour", instance, labels[::-1])
    assert read_tour(tmp_path / "a.tour", instance) == list(range(len(labels)))[::-1]


@pytest.mark.parametrize(
    "text",
    [
        "Type: tour\r\nDIMENSION: 51\r\ntour_section:\r\n 3\t1\r\n\r\n2 -1 -1",
        "TOUR_SECTION\n3\n1\n2\nEOF\n",
        "3, 1, 2",
        "# a tour\n003 1.0 2\n-1\nEOF\n",
    ],
)
def test_other_programs_files(save, text):
    assert read_tour(save("a.tour", text), EIL51) == [2, 0, 1]


def test_a_wrong_tour_is_left_to_the_check(save):
    with pytest.warns(UserWarning, match="DIMENSION is 4, but the tour has 3 vertices"):
        assert read_tour(save("a.tour", "DIMENSION: 4\nTOUR_SECTION\n1 2 1 -1"), EIL51) == [0, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TOUR_SECTION\n1\n52\n-1", "a.tour, line 3: '52' is no vertex of the instance"),
        ("TOUR_SECTION\n1 2 -1\n3 4 -1", "a.tour, line 3: more follows the tour's closing -1"),
        ("TOUR_SECTION\n-1", "a.tour: there is no tour in this file"),
        ("NAME: x\nNODE_COORD_SECTION\n1 2 3", "a.tour: there is no TOUR_SECTION"),
    ],
)
def test_unreadable_files(save, refusal, text, message):
    assert refusal(read_tour, save("a.tour", text), EIL51).startswith(message)
