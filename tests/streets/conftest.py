import pytest

from tests.streets import town


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "cspbench" / "streets"


@pytest.fixture
def extract(tmp_path, cache):
    return town.write_extract(tmp_path / "town.osm.pbf")
