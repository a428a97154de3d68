import json
from dataclasses import replace

import openpyxl
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance
from cspbench.writing.read_back.rounds import read_rounds
from tests.village import ROUNDS, VILLAGE, write_tour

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
    assert read_rounds(tmp_path / "a.tour", instance) == [list(range(len(labels)))[::-1]]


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
    assert read_rounds(save("a.tour", text), EIL51) == [[2, 0, 1]]


def test_a_wrong_tour_is_left_to_the_check(save):
    path = save("a.tour", "DIMENSION: 3\nTOUR_SECTION\n1 2 1 -1")
    assert read_rounds(path, EIL51) == [[0, 1, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TOUR_SECTION\n1\n52\n-1", "a.tour, line 3: '52' is no vertex of the instance"),
        ("TOUR_SECTION\n1 2 -1\n3 4 -1", "a.tour, line 3: more follows the tour's closing -1"),
        ("DIMENSION: 4\nTOUR_SECTION\n1 2 3 -1", "a.tour: DIMENSION is 4, but the tour has 3"),
        ("TOUR_SECTION\n-1", "a.tour: there is no tour in this file"),
        ("NAME: x\nNODE_COORD_SECTION\n1 2 3", "a.tour: there is no TOUR_SECTION"),
    ],
)
def test_unreadable_files(save, refusal, text, message):
    assert refusal(read_rounds, save("a.tour", text), EIL51).startswith(message)


@pytest.mark.parametrize(
    "text",
    [
        "TOUR_SECTION\n1 2 -1\n1 3 4 -1\n-1\nEOF",
        "1 2 1 3 4",
        '\ufeff"Round";"Order";"Label"\r\n1;1;1\r\n2;1;1\r\n2;2;3\r\n1;2;2\r\n;;\r\n2;3;4\r\n',
        "order,label\n,1\n,2\n,1\n,3\n,4\n",
    ],
)
def test_rounds_as_people_write_them_name_stops_and_not_the_homes_of_those_labels(save, text):
    assert read_rounds(save("plan.csv", text), ROUNDS) == [[0, 1], [0, 2, 3]]


def test_a_round_that_lacks_its_depot_is_not_joined_to_the_one_before(save):
    text = "order,label,round\n1,1,1\n2,2,1\n2,3,2\n"
    assert read_rounds(save("plan.csv", text), ROUNDS) == [[0, 1], [2]]


def test_rows_that_disagree_with_their_numbers_are_refused(save, refusal):
    line = refusal(read_rounds, save("a.csv", "order,label\n1,1\n3,3\n2,2\n"), VILLAGE)
    assert "may go by the rows or by the column 'order'" in line
    assert read_rounds(save("a.csv", "order,label\n1,1\n2,2\n3,3\n"), VILLAGE) == [[0, 1, 2]]
    assert read_rounds(save("a.csv", "label\n1\n3\n2\n"), VILLAGE) == [[0, 2, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "Clinic\n=Mill\n3\nPond\nClinic\n",
        "Stop\nClinic\n2\n\n3\nPond",
        "Monday\n\nTime;Stop name;People\n8:00;Clinic;0\n8:05;=Mill;3\n8:09;3;1\n8:20;Pond;2",
        "stop_id,stop_name,stop_sequence\n4,Pond,40\n1,Clinic,10\n3,By the oak,30\n2,=Mill,20\n",
        "<gpx><rte>" + "".join(f"<rtept><name>{n}</name></rtept>" for n in "1234") + "</rte></gpx>",
    ],
)
def test_a_planners_own_list(save, text):
    assert read_rounds(save("today.csv", text), VILLAGE) == [[0, 1, 2, 3]]


@pytest.mark.parametrize(
    "text", ["1 2 1 1 3 4 1", "Bus,Stop\nRed,1\nRed,2\nBlue,1\nBlue,3\nRed,1\nBlue,4\nBlue,1\n"]
)
def test_rounds_may_have_names_and_end_with_their_return(save, text):
    assert read_rounds(save("today.csv", text), ROUNDS) == [[0, 1], [0, 2, 3]]


@pytest.mark.parametrize("header", [[], [["Today"], ["Stop"]]])
def test_a_planners_workbook(tmp_path, header):
    book = openpyxl.Workbook()
    for row in [*header, ["Clinic"], [3], ["Pond"]]:
        book.active.append(row)
    book.save(path := tmp_path / "today.xlsx")
    assert read_rounds(path, VILLAGE) == [[0, 2, 3]]


def test_in_a_single_column_a_name_may_have_blanks_and_commas(save):
    instance = replace(VILLAGE, names=("Town Hall", "Mill, Old", "Fish Market"))
    path = save("a.csv", 'Stop name\nTown Hall\n"Mill, Old"\nfish market\n')
    assert read_rounds(path, instance) == [[0, 1, 2]]


def test_a_name_that_two_stops_share_is_refused(save, refusal):
    twins = replace(VILLAGE, names=("Clinic", "Mill", "Mill", "", "", "", "", "", ""))
    assert "give an id" in refusal(read_rounds, save("a.csv", "Clinic\nMill\n"), twins)


def points(*properties):
    return json.dumps({"features": [{"properties": each} for each in properties]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,label,round\n1,1,1\n2,2,\n", "line 3: this stop has no round"),
        ("order,label,round\n1,1,1\n1,1,2\n", "it has 2 rounds; give their --max-stops"),
        ("order,label\n", "there is no tour"),
        ("id,name\n1,Clinic\n2,Pond\n", "line 3: '2' and 'Pond' are two stops"),
        ("day,bus,stop\n1,1,1\n", "'day' and 'bus' may both be meant"),
        ("seq,stop\n1,1\n,2\n", "line 3: this stop's 'seq' is not a number"),
        ("<gpx><wpt>", "not a GPX file"),
        pytest.param("1 " * 30_000, "more than the limit of 20,000 stops", id="long"),
        pytest.param("1 " * 2_200_000, "larger than the limit of 4 MiB", id="large"),
        ('{"features": [3]}', "not a GeoJSON collection"),
        (points({"label": 1, "order": "first"}), "the order of 1 is no number"),
        (points({"label": 1, "order": 2}, {"label": 3, "order": 2}), "two stops of one round"),
        (points({"label": [9], "order": 1}), "is no vertex"),
    ],
)
def test_unreadable_plans(save, refusal, text, message):
    assert message in refusal(read_rounds, save("plan", text), VILLAGE)
