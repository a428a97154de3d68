import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon\na,5.6,-0.2\nlost,0.0,0\nb,5.5,-0.1",
        "id,x,y\na,385000,6672000\nlost,0,0\nb,386000,6673000\nc,385500,6671000",
        "id,wkt\na,SRID=3857;POINT(600000 6800000)\nlost,SRID=3857;POINT(0 0)",
    ],
)
def test_a_place_at_0_0_far_from_the_others_is_refused(save, refusal, text):
    assert "line 3: 'lost' is at 0, 0, far from all" in refusal(load, save("a.csv", text), 0)


@pytest.mark.parametrize("header", ["x,y", "lat,lon"])
def test_0_0_among_the_others_is_a_place(save, header):
    assert load(save("a.csv", f"{header}\n0,0\n1,2\n2,1\n3,3"), 0).n == 4


def test_swapped_degrees_are_advised_to_be_swapped(save, refusal):
    path = save("a.csv", "lat,lon\n115.9,-31.8\n115.8,-31.9")
    assert refusal(load, path, 0).endswith("swapped, so give --column lat=lon --column lon=lat")
    swapped = load(path, 0, columns={"lat": "lon", "lon": "lat"})
    assert swapped.coordinates[0].tolist() == [115.9, -31.8]
    path = save("a.json", '{"type": "MultiPoint", "coordinates": [[-31.8, 115.9]]}')
    assert refusal(load, path, 0).endswith("look swapped, so exchange them in the file")
    assert refusal(load, save("a.csv", "lat,lon\n200,300"), 0).endswith("--distance euclidean")


def test_a_row_in_a_comment(save, refusal):
    text = "name,x,y\na,1,1\n{},2,2\n# moved in 2024\nc,3,3"
    message = refusal(load, save("a.csv", text.format("# 3 Main")), 0)
    assert "line 3: '# 3 Main' may start a row or a comment" in message
    assert load(save("a.csv", text.format('"# 3 Main"')), 0).labels == ("a", "# 3 Main", "c")
    assert load(save("a.csv", "id,x,y\n1,1,1\n# 2,2,2\n3,3,3"), 0).labels == (1, 3)
