import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

POINTS = [(0, 0), (1, 0), (2, 0), (3, 0)]
LABELS = (1, 2, "New York", "a,b")


def covering(path, labels=LABELS, **options):
    instance = Instance.from_coordinates(POINTS, labels=labels, cover=path, **options)
    pairs = np.argwhere(instance.covers).tolist()
    return {(instance.labels[i], instance.labels[v]) for i, v in pairs if i != v}


@pytest.mark.parametrize(
    "text",
    [
        '# who covers whom\n1: 2 "New York"\n\n"a,b": 1\n',
        '1 2 "New York"\n2\n"a,b" 1 1',
        'My sets\nVertex,Covers\n1,2\n1.0,New York\n"a,b",1\n',
        'sep=;\nid;;\r\n1;2;New York\r\n;;\r\n"a,b";1;\r\n',
        '1\t2\tNew York\n"a,b"\t1',
        'Sets of May 2024\n\n1: 2 "New York"\n"a,b": 1\n',
        'node,n1,n2\n1,2,New York\n"a,b",1,\n',
        'vertex,covers\n1,2,New York\n"a,b",1\n',
        'vertex,covers\n1: 2 "New York"\n"a,b": 1\n',
        'vertex: covers\n1: 2 "New York"\n"a,b": 1\n',
        'vertex covered by\n2 1\n"New York" 1\n1 "a,b"\n',
        '# vertex covered_by\n2 1\n"New York" 1\n1 "a,b"\n',
        'covered_by,vertex\n1,2\n1,New York\n"a,b",1\n',
        'vertex covers distance\n1 2 1\n1 "New York" 2\n"a,b" 1 2\n',
        'id,can be supplied by\n2,1\nNew York,1\n1,"a,b"\n',
        'DemandOID,FacilityOID,Total_Minutes\n2,1,1\nNew York,1,2\n1,"a,b",2\n',
        'resident,store\n2,1\nNew York,1\n1,"a,b"\n',
        'InputID,TargetID,Distance\n1,2,1\n1,New York,2\n"a,b",1,2\n',
    ],
)
def test_files_as_people_save_them(save, text):
    assert covering(save("cover.txt", text)) == {(1, 2), (1, "New York"), ("a,b", 1)}


@pytest.mark.parametrize(
    "text",
    [
        ",b,d\na,1,0\nc,1,1",
        ",a,c\nb,1,1\nd,0,1",
        "0,0,1,0\n1,0,1,0\n0,0,0,0\n0,0,1,0",
        "b a c\nd c",
    ],
)
def test_with_homes(save, text):
    sites = {home: {"visit": "never"} for home in "ac"}
    pairs = covering(save("cover.txt", text), "abcd", sites=sites)
    assert pairs == {("b", "a"), ("b", "c"), ("d", "c")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1: 2\n2: 4", "cover.txt, line 2: '4' is no vertex of the instance"),
        ("9: 8\n1: 2", "cover.txt, line 1: '9' is no vertex of the instance"),
        ("1,2\n#N/A,1", "cover.txt, line 2: '#N/A' is no vertex of the instance"),
        ("1,2\n,1", "cover.txt, line 2: the row lacks the vertex"),
        ("# nothing\n", "cover.txt: there are no cover sets"),
        ("0,1,3\n0,2,1\n1,2,2", "line 1: these may be lists of vertices, or have a distance"),
        ("wer,von\n0,1", "line 1: a row may say what its vertex covers"),
        (",0,1\n0,1,2\n1,2,3", "line 1: ',0,1': this is no vertex and no known header"),
        ("id,0,1,2,3\n0,0,3,2,1\n1,3,0,2,1", "line 2: expected 0 or 1, not '3'"),
        ("1,0,1\n0,1,0\n0,0,1", "needs 4 × 4 cells, not 3 × 3"),
        ("1,0,1,0\n0,1,0,0\n0,0,1,0", "needs 4 × 4 cells, not 3 × 4"),
        ("vertex,covers\n0,1,3\n0,2,1", "line 2: these may be lists of vertices, or have a dist"),
        ("0,1,,1\n1,,1\n2,1,1,,1", "or a matrix of 0 and 1"),
        ("0 2 1 3\n1 1 0\n2 1 3\n3 0", "or have their length in second place"),
        ("vertex,covering\n0,1", "what its vertex covers, or what covers it"),
        ("vertex,covers,covered_by\n0,1,2", "what its vertex covers, or what covers it"),
        ("vertex,0,1,2,3,n\n0,1,0,1,0,2", "expected 0 or 1, not '2'"),
        ("vertex,covers,level\n0,1,2", "line 1: 'level' may hold vertices or something else"),
    ],
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(covering, save("cover.txt", text), range(4))


def test_a_column_can_be_named(save):
    points, cover = save("p.csv", "x,y\n5,5\n1,2\n4,4"), save("c.csv", "id,von,level\n1,2,3")
    assert load(points, cover=cover, columns={"covered_by": "von"}).covers[:, 0].tolist() == [
        1,
        1,
        0,
    ]
