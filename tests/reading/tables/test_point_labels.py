import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")


def table(header, *rows, axes="lat,lon"):
    return f"{header},{axes}\n" + "".join(f"{row},{50 + i},5\n" for i, row in enumerate(rows))


@pytest.mark.parametrize("axes", ["lat,lon", "x,y", "stop_lat,stop_lon"])
@pytest.mark.parametrize(
    "text",
    [
        ("stop_code,stop_id", "9,7", "7,8", "8,9"),
        ("name,Stop ID", "a,7", "b,8", "c,9"),
        ("station_id,stop_id", "1,7", "2,8", "3,9"),
        ("zone_id,OBJECTID,siteId", "1,1,7", "2,2,8", "3,3,9"),
        ("stop_id,home_id", "1,7", "1,8", "1,9"),
        ("osm_id,code", "7,1", "8,2", "9,3"),
    ],
    ids=lambda text: text[0],
)
def test_a_known_id_wins(save, text, axes):
    assert load(save("a.csv", table(*text, axes=axes)), 0).labels == (7, 8, 9)


@pytest.mark.parametrize("heading", ["stop_id", "customer_id", "osm_id", "GEOID"])
def test_a_repeated_id_is_no_reason_to_take_another_column(save, refusal, heading):
    path = save("a.csv", table(f"stop_code,{heading}", "1,7", "2,8", "3,7"))
    assert refusal(load, path, 0) == (
        "a.csv, line 4: the id 7 is repeated from line 2; "
        "for other labels, give --column id=stop_code"
    )


def test_a_name_finds_a_place_if_no_other_has_it(save, refusal):
    path = save("a.csv", table("id,name", "5,Mill", "6,Mill", "7,", "8,Farm", "9,5"))
    assert [load(path, 0, depot=name).depot for name in ("Farm", "5")] == [3, 0]
    cover = save("cover.txt", "Farm: Mill")
    for options in ({"cover": cover}, {"k": 0, "depot": "Mill"}):
        assert "2 vertices are named 'Mill'; give an id: 5, 6" in refusal(load, path, **options)
    assert "did you mean 'Farm'" in refusal(load, path, 0, depot="farn")


def test_a_code_finds_a_place_whose_name_repeats(save):
    path = save("a.csv", table("stop_id,stop_code,stop_name", "5,A1,Mill", "6,A2,Mill", "7,A3,Inn"))
    instance = load(path, cover=save("cover.txt", "A1: A2"), depot="A2", end="Inn")
    assert (instance.depot, instance.end, instance.covers[0].tolist()) == (1, 2, [1, 1, 0])
    assert instance.names == ("Mill", "Mill", "Inn")


def test_a_row_that_stands_twice_is_dropped_if_it_has_a_label(save):
    instance = load(save("a.csv", "id,x,y\n7,1,1\n8,2,2\n7,1,1\n9,3,3"), 0)
    assert (instance.labels, instance.coordinates[:, 0].tolist()) == ((7, 8, 9), [1, 2, 3])
    assert load(save("a.csv", "x,y\n1,1\n2,2\n1,1"), 0).n == 3
