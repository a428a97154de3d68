import gzip
import shutil
from pathlib import Path

import pytest

from cspbench.errors import InputError
from cspbench.writing.destinations import check_outputs, format_of

PROMISES = Path(__file__).parents[1] / "promises"


@pytest.mark.parametrize(("given", "part"), [("a.shp", "a.dbf"), ("", "stops.txt")])
def test_a_part_of_a_shapefile_or_of_a_feed_is_an_input(tmp_path, given, part):
    for name in ("a.shp", "a.dbf", "a.csv", "stops.txt"):
        (tmp_path / name).touch()
    check_outputs({"--tour": tmp_path / "a.csv"}, [tmp_path / given])
    with pytest.raises(InputError, match="it is an input"):
        check_outputs({"--tour": tmp_path / part}, [tmp_path / given])


@pytest.mark.parametrize("option", ["--out", "--certificate"])
def test_no_stored_file_of_any_release_is_replaced(option):
    stored = list(PROMISES.glob("*/*/runs/*"))
    assert {".json", ".cert"} <= {path.suffix for path in stored}
    for path in stored:
        with pytest.raises(InputError, match=f"a stored run, so {option} must not"):
            check_outputs({option: path})


def test_records_and_certificates_are_known_under_any_name(tmp_path):
    record = shutil.copy(next(PROMISES.glob("*/*/runs/*.json")), tmp_path / "page.html")
    with pytest.raises(InputError, match="it is a stored run"):
        check_outputs({"--out": record})
    packed = (PROMISES / "release-444a443" / "eil51.cert").read_bytes()
    for content in (packed, gzip.decompress(packed)):
        (proof := tmp_path / "proof").write_bytes(content)
        with pytest.raises(InputError, match="it is a certificate"):
            check_outputs({"--tour": proof})
        check_outputs({"--certificate": proof})


def test_two_outputs_may_share_a_stream_but_not_a_file(tmp_path):
    check_outputs({"--tour": Path("/dev/null"), "--assignment": Path("/dev/null")})
    with pytest.raises(InputError, match="it is the --tour file"):
        check_outputs({"--tour": tmp_path / "a", "--assignment": tmp_path / "b" / ".." / "a"})


@pytest.mark.parametrize(
    ("name", "form"),
    [("a.CSV", ".csv"), ("a.txt", ".tour"), ("/dev/stdout", ".tour"), ("a.k7", ".tour")],
)
def test_an_ending_chooses_the_format(name, form):
    assert format_of(Path(name), [".csv", ".tour"], ".tour") == form


@pytest.mark.parametrize("name", ["a.xls", "a.ODS", "a.kml", "a.json", "a.pdf", "a.csv.gz"])
def test_the_ending_of_another_format_is_refused(name):
    with pytest.raises(InputError, match=r"must end in \.csv or \.tour"):
        format_of(Path(name), [".csv", ".tour"], ".tour")
