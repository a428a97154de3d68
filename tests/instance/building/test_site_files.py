import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

POINTS = "id,name,x,y\n1,Mill,0,0\n2,North Gate,3,0\n3,Farm,7,0\n"
SITES = {1: {"visit": "never"}, 2: {"demand": 2, "visit_cost": 1.5}, 3: {"visit": "required"}}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,visit,demand,visit_cost\n1,never,,\n2,,2,1.5\n3,required,,", None),
        ("Sites of May\n\nVisit cost (€);Demand;Stop;Visit\n;;1;No\n1,5;2;2;\n;;3;MUST", None),
        (
            ",name,visit,demand,visit_cost\n0,Farm,yes,NA,0\n1,Mill,home,1.0,\n"
            "2,North Gate,may,2,1.5",
            None,
        ),
        (",visit,demand,visit_cost\n3,must visit,,\n1,can't,,\n2,,2,1.5", None),
        (
            "name        visit     demand  visit cost\n"
            "Mill        never\nNorth Gate            2       1.5\nFarm        depot",
            None,
        ),
        (
            "n,Ort,Art,demand,fee\n3,1,never\n1,2,,2,1.5\n2,3,always",
            {"site": "Ort", "visit": "Art", "visit_cost": "fee"},
        ),
    ],
    ids=range(6),
)
def test_files_as_people_save_them(save, text, columns):
    points = save("points.csv", POINTS)
    instance = load(points, 1, sites=save("sites.csv", text), columns=columns)
    assert instance.fingerprint == load(points, 1, sites=SITES).fingerprint


def test_the_instances_own_file_needs_no_labels_and_no_option(save):
    path = save("a.csv", "x,y,visit\n0,0,never\n3,0,\n7,0,\n")
    assert load(path, 1, sites=path).labels == load(path, 1).labels == (2, 3, 1)
    assert load(path, 1, columns={"visit": "none"}).is_plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,visit\n1,never\n4,never", "sites.csv, line 3: '4' is no vertex of the instance"),
        ("id,visit\n1,never\n1,never", "line 3: '1' is repeated from line 2"),
        ("id,visit\n1,soon", "line 2: the visit of 1 must be required, optional or never"),
        ("id,demand\n1,1.5", "line 2: the demand of 1 must be the number of stops"),
        ("id,visit_cost\n1,-2", "line 2: the visit cost of 1 must be a finite number that is not"),
        ("id,demand\n1,#N/A", "line 2: '#N/A' is not a finite number"),
        ("id,demand,Demand\n1,1,2", "line 1: two columns are headed demand"),
        ("No,Stop,demand\n1,3,0", "line 1: the site may be 'No' or 'Stop'"),
        ("id,kind\n1,never", "expected a column of labels, and one headed visit"),
        ("visit,demand\nnever,1", "expected a column of labels"),
        ("", "the file is empty"),
    ],
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("points.csv", POINTS), 1, sites=save("sites.csv", text))


def test_a_row_cannot_be_both_never_and_required(save, refusal):
    rows = "id,x,y,visit,required\na,0,0,optional,yes\nb,1,0,never,"
    assert load(save("a.csv", rows + "no"), 1).stops == 1
    message = refusal(load, save("a.csv", rows + "yes"), 1)
    assert "line 3: the visit is 'never', but 'required' says" in message
