import pytest

from cspbench.instance.load import load

STOPS = "id,name,lon,lat\nA,Depot,5.00,52.0\nB,Mill,5.01,52.0\nC,Farm,5.02,52.0\n"
HOMES = "id,lon,lat,people\nh1,5.01,52.001,2\nh2,5.02,52.001,3\nh3,5.03,52.0,4\nh4,5,52.002,5\n"


@pytest.fixture
def town(save):
    """Load three stops and four homes. Each table is given by its text."""

    def loaded(stops=STOPS, homes=HOMES, travel=None, reach=None, **options):
        texts = {"homes": homes, "travel": travel, "reach": reach}
        files = {role: save(f"{role}.csv", text) for role, text in texts.items() if text}
        rule = {} if {"k", "radius", "cover"} & set(options) else {"radius": 700 if reach else 99}
        return load(save("stops.csv", stops), **files, **rule, **{"direct_legs": True} | options)

    return loaded
