import sys
from importlib import metadata

from cspbench.streets.roads import Roads


def test_one_line_says_what_to_install(monkeypatch, refusal):
    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", absent)
    message = refusal(Roads, "county.osm.pbf")
    assert message.endswith("the extra: pip install 'cspbench[streets]'")
    assert ("Python 3.12" in message) == (sys.version_info < (3, 12))
