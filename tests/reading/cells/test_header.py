import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

SOLOMON = """R1

VEHICLE
NUMBER     CAPACITY
  25         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      40         50          0          0       1236          0
    1       5         68         10        912        967         90
"""


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (SOLOMON, (0, 1)),
        ("Stop no.   X    Y    Load\n7          40   50   3\n9          5    68   4", (7, 9)),
        ("Stop no.  X  Y  Load\n7 40 50 3\n9 5 68 4", (7, 9)),
        (
            "Stop no.  X   Y   Name\n7         40  50  Old Mill\n9         5   68  Hill Top",
            ("Old Mill", "Hill Top"),
        ),
        ("name     kind  x  y\nOld Mill      40 50\nFarm     shop  5 68", ("Old Mill", "Farm")),
        ("#    x    y\n---  ---  ---\n7    40   50\n9    5    68", (7, 9)),
        ("name\t\tx\ty\nMill\t\t40\t50\nNorth Gate\t5\t68", ("Mill", "North Gate")),
        ('"x" "y"\n"a" 40 50\n"b" 5 68', ("a", "b")),
        ("id x y note\n7 40 50\n9 5 68 shut", (7, 9)),
        ("id,x,y,from,to\n7,40,50,8,17\n9,5,68,8,17", (7, 9)),
        ("Stop no. X Y Load\n7 40 50 3\n9 5 68 4", (7, 9)),
        ("Site ID X coord Y coord Load (kg)\n7 40 50 3\n9 5 68 4", (7, 9)),
    ],
    ids=range(12),
)
def test_columns_are_matched_with_their_headings(save, text, labels):
    instance = load(save("a.txt", text), k=0)
    assert (instance.labels, instance.coordinates.tolist()) == (labels, [[40, 50], [5, 68]])


@pytest.mark.parametrize(
    "text",
    [
        "Net load X Y\n35 80 58\n74 21 68",
        "Stop no.  X  Y\n1  35  80  58\n2  74  21  68",
        "id x y\n1 35 80 58\n2 74 21 68",
        "id  x   y\n1   35  80  58\n2   74  21  68",
    ],
)
def test_a_header_and_rows_that_cannot_be_matched(save, refusal, text):
    assert "a.txt, line 2: the header's" in refusal(load, save("a.txt", text), k=0)


def test_two_stray_quotes_do_not_join_rows(save, refusal):
    text = 'x\ty\tnote\n1\t2\t"Old Mill\n3\t4\tfarm\n5\t6\tpipe of 5"\n'
    assert "line 2: a double quote takes in" in refusal(load, save("a.txt", text), k=0)
