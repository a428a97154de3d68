import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [[0, 0], [1200.5, 0], [0, -4]]


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\n1,0,0\n2,1200.5,0\n3,0,-4\n",
        "x,y\n0,0\n1200.5,0\n0,-4",
        "0,0\n1200.5,0\n0,-4",
        "1 0 0\n2\t1200.5   0\n3 0 -4",
        "0;0\n1200,5;0\n0;-4",
        "0 0\n1200,5 0\n0 -4",
        "sep=;\nID;X;Y\n1;0;0\n2;1.200,5;0\n;;\n3;0;−4\n",
        "Id\tX (m)\tY [m]\t\r\n1\t0\t0\t\r\n\r\n2\t1 200,5\t0\t\r\n3\t0\t-4\t\r\n",
        'Survey of x and y, 2024\n"May\n\nid, x, y\n1, 0, 0\n2, "1,200.5", 0\n3, 0, -4\n',
        'y_coord,note,x_coord,node id\n0,"a,\nb",0,1.0\n0,,1.2005e3,2.0\n-4,c,0,3.0\n',
        '# id x y\n1.00e+00 0 0\n# a 6" note\n2.00e+00 1200.5 0\n3.00e+00 0 -4\n',
        "kind,x,y\nshop,0,0\nkind,x,y\nshop,1200.5,0\nfarm,0,-4\n",
        "id|x|y\n1|0|0\n2|1200.5|0\n3|0|-4\n",
    ],
)
def test_files_as_people_save_them(save, text):
    instance = load(save("a.csv", text), k=1)
    assert instance.coordinates.tolist() == POINTS
    assert instance.labels == (1, 2, 3)
    assert (instance.decimals, instance.costs[0].tolist()) == (2, [0, 120050, 400])


@pytest.mark.parametrize(
    ("heading", "ids", "labels"),
    [
        ("id", ["20", "10"], (20, 10)),
        ("id", ["007", "7"], ("007", "7")),
        ("id", ["#1", "#2"], ("#1", "#2")),
        ("Ort", ["Zu\u0308rich", '"St.\u00a0Gallen, SG"'], ("Zürich", "St. Gallen, SG")),
        ("", ["0", "1"], (0, 1)),
    ],
)
def test_ids(save, heading, ids, labels):
    assert load(save("a.csv", f"{heading},x,y\n{ids[0]},0,0\n{ids[1]},1,1"), 0).labels == labels


@pytest.mark.parametrize("text", ["x,y\n1.234,0\n0,0", "x;y\n1,234;0\n0;0", "x;y\n1.2340;0\n0;0"])
def test_three_decimals_after_the_usual_mark(save, text):
    assert load(save("a.csv", text), k=0).coordinates[0, 0] == 1.234


def test_decimal_commas_between_blanks(save):
    assert load(save("a.txt", "1,5 2,5\n3,5 4,5"), 0).coordinates.tolist() == [
        [1.5, 2.5],
        [3.5, 4.5],
    ]


def test_a_third_axis(save):
    assert load(save("a.csv", "x,y,z\n0,0,0\n2,3,6"), k=0).costs[0, 1] == 7


def test_latitude_and_longitude_give_kilometres(save):
    instance = load(save("a.csv", "Longitude,Latitude\n0,60\n180,60"), k=0)
    # Over the pole: a sixth of the Earth's circumference.
    assert instance.in_user_units(instance.costs[0, 1]) == pytest.approx(40_030.2 / 6, abs=0.1)
    assert instance.coordinates[1].tolist() == [180, 60]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n", "a.csv, line 1: there are no rows under the header"),
        ("a,b\n1,2", "line 1: expected a TSPLIB file, or points under a header"),
        ("1,oops\n1,2\n3,4", "line 1: expected a TSPLIB file, or points under a header"),
        ("5,1,2\n3,4,5", "line 1: three columns of numbers may be id,x,y or x,y,z"),
        ("x,y,x\n1,2,3", "line 1: two columns are headed x"),
        ("x,y\n1,2\n3", "line 3: a number is missing"),
        ("x,y\n1,2\nNaN,2", "line 3: 'NaN' is not a finite number"),
        ("x,y\n1,2\n#N/A,#N/A", "line 3: '#N/A' may be data or a comment"),
        ("x,y\n1,5,2,5", "line 2: expected 2 cells, not 4; decimal commas need semicolons"),
        ('x,y\n"1,380",2', "line 2: the comma in '1,380' may mark decimals or thousands"),
        ("x;y\n1.380;2", "line 2: the point in '1.380' may mark decimals or thousands"),
        ("x;y\n1,5;2\n1.5;2", "line 3: '1.5' and '1,5' on line 2 have different decimal marks"),
        ('x,y,note\n1,2,"open\n3,4,b\n', "line 2: a double quote is never closed"),
        ('x,y,note\n1,2,"open\n' + "3,4,b\n" * 30_000, "line 2: a double quote is never closed"),
        ("id,x,y\na,1,2\n\na,3,4", "line 4: the id 'a' is repeated from line 2"),
        ("id,x,y\na,1,2\n,3,4", "line 3: a vertex has an empty id"),
        ("id,x,y\n\x7f,1,2", r"line 2: the id '\x7f' has a control character"),
        ("id,x,y\na,1,2\nTotal,1,2", "line 3: the row 'Total' is no point"),
        ("lat,lon\n120,10", "line 2: the latitude 120 is not within ±90 degrees"),
        ("x,y\n" + "1,2\n" * 10_001, "10,001 vertices can be visited, past the limit of 10,000"),
        ("x,y\n" + "," * 1_000_001, "line 2: longer than the limit of 1,000,000 characters"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a.csv", text), k=0)
