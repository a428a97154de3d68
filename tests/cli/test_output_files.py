import pytest

from cspbench.cli.output_files import check_outputs
from cspbench.errors import InputError


@pytest.mark.parametrize(("given", "part"), [("a.shp", "a.dbf"), ("", "stops.txt")])
def test_a_part_of_a_shapefile_or_of_a_feed_is_an_input(tmp_path, given, part):
    for name in ("a.shp", "a.dbf", "a.csv", "stops.txt"):
        (tmp_path / name).touch()
    check_outputs({"tour": tmp_path / "a.csv"}, [str(tmp_path / given)])
    with pytest.raises(InputError, match="it is an input"):
        check_outputs({"tour": tmp_path / part}, [str(tmp_path / given)])
