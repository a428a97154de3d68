import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

COSTS = [[0, 3, 4, 8], [3, 0, 5, 6], [4, 5, 0, 7], [8, 6, 7, 0]]
ONE_WAY = ",a,b,c\na,0,3,4\nb,4,0,5\nc,4,9,0\n"
PAIRS = ["a,b,3", "a,c,4", "a,d,8", "b,c,5", "b,d,6", "c,d,7"]


def pairs(header, row="{}", rows=PAIRS):
    return "\n".join([header, *map(row.format, rows)])


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2","V3","V4"\n"a",0,3,4,8\n"b",3,0,5,6\n"c",4,5,0,7\n"d",8,6,7,0',
        "km,a,b,c,d\na,2,3,4,8\nb,3,1,5,6\nc,4,5,2,7\nd,8,6,7,1",
        "a 9999 3 4 8\nb 3 9999 5 6\nc 4 5 9999 7\nd 8 6 7 9999",
        "  a b c\nb 3    \nc 4 5  \nd 8 6 7",
        "4\na\nb 3\nc 4 5\nd 8 6 7",
        "to   a b c d\nfrom\na    0 3 4 8\nb    3 0 5 6\nc    4 5 0 7\nd    8 6 7 0",
        "a b c d\na 0 3 4 8\nb 0 5 6\nc 0 7\nd 0",
        "Costs;;;;;\n;;a;b;c;d\n;a;0;3;4;8\n;b;3;0;5;6\n;c;4;5;0;7\n;d;8;6;7;0\n;;;;;",
        "a,b,c,d,id\n0,3,4,8,a\n3,0,5,6,b\n4,5,0,7,c\n8,6,7,0,d",
        ",a,b,c,d,note\na,0,3,4,8,ok\nb,3,0,5,6,ok\nc,4,5,0,7,new\nd,8,6,7,0,ok",
        pairs(""),
        pairs("Stadt A,Stadt B,Strecke"),
        pairs('"","Var1","Var2","value"', "1,{}"),
        pairs("network_cost,origin_id,destination_id,total_cost,exit_cost", "2,{},1"),
        pairs(
            "OBJECTID,OriginID,DestinationID,Total_Length,DestinationRank,Shape_Length", "1,{},1,9"
        ),
        pairs("X,Y,InputID,TargetID,Distance", "1,2,{}"),
        pairs(",index,variable,value", "0,{}"),
        pairs("IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "{},2"),
        pairs("from,to,minutes,from_lat,from_lon,to_lat,to_lon", "{},1,2,3,4"),
        pairs("from,to,cost", rows=[*PAIRS, "from,to,cost", ",,", "a,a,", "b, a ,3"]),
    ],
    ids=range(20),
)
def test_tables_as_tools_write_them(save, text):
    instance = load(save("a.csv", text), k=1)
    assert instance.labels == tuple("abcd")
    assert instance.costs.tolist() == COSTS


@pytest.mark.parametrize("text", ["4\n3\n4 5\n8 6 7", "4\n0\n3 0\n4 5 0\n8 6 7 0"])
def test_a_count_above_a_bare_lower_triangle(save, text):
    assert load(save("a.txt", text), k=1).costs.tolist() == COSTS


@pytest.mark.parametrize(("rule", "costs"), [("min", [3, 5]), ("mean", [3.5, 7]), ("max", [4, 9])])
def test_costs_that_differ_by_direction(save, rule, costs):
    instance = load(save("a.csv", ONE_WAY), k=0, symmetric=rule)
    assert instance.distances([1], [0, 2]).tolist() == [costs]
    assert instance.one_way.tolist() == [[0, 3, 4], [4, 0, 5], [4, 9, 0]]


@pytest.mark.parametrize(
    "text", [pairs("from,to,cost", rows=PAIRS[:-1]), ",a,b,c,d\na,0,3,4,8\nb,3,0,5,6"]
)
def test_homes_need_no_costs_among_them(save, text):
    path, homes = save("a.csv", text), {home: {"visit": "never"} for home in "cd"}
    assert load(path, radius=6, depot="a", sites=homes | {"a": {"demand": 0}}).stops == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,3,4\nb,3,0,far\nc,4,5,0", "line 3: 'far' is not a finite number"),
        (",a,b,c\na,0,3,4\nb,3,0,-5\nc,4,-5,0", "line 3: the cost from 'b' to 'c' is -5"),
        (";a;b\na;0;1.500\nb;1.500;0", "line 2: the point in '1.500' may mark decimals or"),
        (";a;b\na;0;1,5\nb;1.5;0", "different decimal marks"),
        (",a,b,b\na,0,3,4\nb,3,0,5\nb,4,5,0", "the matrix has the label 'b' twice"),
        (",a,b,Total\na,0,3,3\nb,3,0,3\nTotal,3,3,6", "'Total' is no vertex"),
        ("X,Y,Z\n0,3,4\n3,0,5\n4,5,0", "this may be a matrix or points"),
        ("0,5\n5,0", "this may be a matrix or points"),
        ("0,1,2,3\n1,0,3,4\n2,3,0,5\n3,4,5,0", "the first row and column may be labels or costs"),
        ("1,2,5\n1,3,6\n2,3,7", "may be id,x,y or x,y,z or from,to,cost"),
        (pairs("from,to,cost", rows=[*PAIRS, "a,b,4"]), "line 8: the cost from 'a' to 'b' differs"),
        (pairs("from,to,cost", rows=[*PAIRS, "a,,4"]), "line 8: the column 'to' has an empty cell"),
        (pairs("from,to,km,minutes", "{},9"), "line 1: the cost may be 'km' or 'minutes'"),
        (",a,b,c\na,0,#N/A,#N/A\nb,3,0,5\nc,4,5,0", "line 2: '#N/A' is not a finite number"),
        ("W,X,Y,Z\n1,3,4,8\n3,1,5,6\n4,5,2,7\n8,6,7,1", "may be a matrix or points"),
        (",a,b,c,d\na,none!,3,4,8\nb,3,0,5,6\nc,4,5,0,7\nd,8,6,7,0", "line 2: 'none!' is not a"),
        (",5,4,8\n5,,3,6\n4,3,,7\n8,6,7,", "the first row and column may be labels or costs"),
        ("x,y,km\n1,2,3\n1,3,4\n2,1,3\n2,3,5\n3,1,4\n3,2,5", "a row may be a point or a pair"),
        (pairs("X,Y,from,to,Distance", "1,2,{}"), "a row may be a point or a pair"),
        (pairs("from,to,cost", rows=[*PAIRS, ",Total,33"]), "line 8: 'Total' is no vertex"),
        (",a,b,c\na,0,3,4\nb,3,0,5\nb,4,5,0", "line 4: the matrix has the label 'b' twice"),
        ("9\n3\n4 5\n8 6 7", "or a square matrix"),
        ("from,to,cost\n", "there are no rows under the header"),
    ],
    ids=range(23),
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a.csv", text), k=0)


@pytest.mark.parametrize("odd", ["", "# a note", "from,to,cost", '"0",1,1', ",,"])
def test_a_long_file_of_pairs_with_an_odd_line_far_down(save, refusal, odd):
    rows = [f"{a},{b},{a + b}" for a in range(100) for b in range(100) if a != b]
    rows.insert(8000, odd)
    instance = load(save("a.csv", pairs("from,to,cost", rows=rows)), 0)
    assert instance.costs.tolist() == [[(a + b) * (a != b) for b in range(100)] for a in range(100)]
    for place in (5000, 9000):
        faulty = pairs("from,to,cost", rows=[*rows[:place], "1,2,far", *rows[place:]])
        assert f"line {place + 2}: 'far'" in refusal(load, save("a.csv", faulty), 0)


def test_fractions_in_no_order_are_no_labels(save):
    assert load(save("a.csv", ",5.5,4,8\n5.5,0,3,6\n4,3,0,7\n8,6,7,0"), 0).n == 4


def test_options_that_do_not_fit_the_shape(save, refusal):
    path = save("a.csv", ONE_WAY)
    assert "--distance is for points" in refusal(load, path, 0, distance="euclidean")
    assert "has a use for 'a' as its id" in refusal(load, path, 0, columns={"id": "a"})
    assert "no workbook" in refusal(load, path, 0, sheet="a")
