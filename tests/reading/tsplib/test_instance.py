import numpy as np
import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = """\
NAME : three
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30.5 0
3 0 -40
EOF
"""
CLUSTERED = CLEAN.replace("EOF", "GTSP_SET_SECTION:\n1 1\n3 -1\n2 2 -1").replace(
    ": TSP", ": GTSP\nGTSP_SETS : 2"
)


@pytest.mark.parametrize(
    ("weight_type", "point", "cost"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("CEIL_2D", "3 4", 5),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAN_3D", "1 -2 3", 6),
        ("MAX_2D", "1 -2.5", 3),
        ("MAX_3D", "1 2 -7", 7),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("GEO", "0 -0.30", 56),
        ("GEO", "0 0", 1),
    ],
)
def test_each_distance(save, weight_type, point, cost):
    origin = " 0" * len(point.split())
    text = f"EDGE_WEIGHT_TYPE: {weight_type}\nNODE_COORD_SECTION\n1{origin}\n2 {point}"
    instance = load(save("a.tsp", text), k=0)
    assert instance.costs.tolist() == [[0, cost], [cost, 0]]
    assert instance.coordinates.shape == (2, 2)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CLEAN, CLEAN.lower()),
        (" ", "\t"),
        (" ", "  "),
        (" : ", ":"),
        (" : ", " "),
        ("\n", " \r\n\r\n "),
        ("NAME", "Name of my survey\nBEST_KNOWN : 5\nCOMMENT : a\nCOMMENT : TYPE : b\nNAME"),
        (": TSP", ": TSP (M. Hofmeister)"),
        ("SECTION", "SECTION :"),
        ("\nEOF\n", ""),
        ("EOF", "# the end"),
        ("DIMENSION : 3\n", ""),
        ("2 30.5 0", "0002 3.05000e+01 0.0"),
        ("2 30.5 0", "2;30,5;0"),
        ("1 0 0\n2 30.5 0", "2 30.5 0\n1 0 0"),
    ],
)
def test_files_as_people_save_them(save, old, new):
    instance = load(save("a.tsp", CLEAN.replace(old, new)), k=1)
    assert instance.labels == (1, 2, 3)
    assert instance.costs.tolist() == [[0, 31, 40], [31, 0, 50], [40, 50, 0]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (": TSP", ": SOP", "line 2: TYPE 'SOP' is not supported"),
        ("EUC_2D", "XRAY1", "line 4: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        ("EDGE_WEIGHT_TYPE : EUC_2D", "", "EDGE_WEIGHT_TYPE is missing"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "line 9: FIXED_EDGES_SECTION is not supported"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1 2 3", "line 9: EDGE_WEIGHT_SECTION needs"),
        ("EOF", "EOF\n" + CLEAN, "line 10: NAME is repeated"),
        ("NODE_COORD_SECTION", "", "there is no NODE_COORD_SECTION"),
        (": 3", ": 4", "line 8: NODE_COORD_SECTION ends after 3 points, but DIMENSION is 4"),
        (": 3", ": 2", "line 8: there are more points than DIMENSION"),
        (": 3", ": 0", "line 3: there are no vertices"),
        (": 3", ": many", "line 3: DIMENSION must be a whole number, not 'many'"),
        (": 3", ": 200001", "line 3: more than the limit of 200,000 vertices"),
        ("3 0 -40", "1 0 -40", "line 8: the id 1 is repeated from line 6"),
        ("3 0 -40", "c 0 -40", "line 8: expected a vertex number, not 'c'"),
        ("3 0 -40", "3 0", "line 8: vertex 3 needs 2 coordinates, but has 1"),
        ("3 0 -40", "3 0 4 5", "line 8: vertex 3 needs 2 coordinates, but has more"),
        ("-40", "NaN", "line 8: 'NaN' is not a finite number"),
        ("-40", "1e999", "line 8: the coordinate inf is not finite"),
        ("-40", "1e10", "past the limit of 1,000,000,000"),
    ],
)
def test_refusals(save, refusal, old, new, message):
    assert message in refusal(load, save("a.tsp", CLEAN.replace(old, new)), k=1)


def test_clusters_cover_themselves_unless_a_rule_is_given(save):
    path = save("a.gtsp", CLUSTERED)
    assert load(path).covers.astype(int).tolist() == [[1, 0, 1], [0, 1, 0], [1, 0, 1]]
    assert (load(path, k=0).covers == np.eye(3)).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 2 -1", "2 2", "line 13: set 2 does not end with -1"),
        ("2 2 -1", "2 -1", "line 13: set 2 is empty"),
        ("2 2 -1", "2 4 -1", "line 13: '4' is no vertex"),
        ("2 2 -1", "2 2 3 -1", "line 13: vertex 3 is in a set already"),
        ("2 2 -1", "-1", "line 13: expected a set's number"),
        ("3 -1", "-1", "line 10: vertex 3 is in no set"),
        ("SETS : 2", "SETS : 3", "line 3: GTSP_SETS is 3, but there are 2 sets"),
    ],
)
def test_bad_clusters(save, refusal, old, new, message):
    assert message in refusal(load, save("a.gtsp", CLUSTERED.replace(old, new)))
