import gzip
import math
import subprocess
import sys

import numpy as np
import pytest

from cspbench.bundled import INSTANCES
from cspbench.instance.load import bundled_names, load

pytestmark = pytest.mark.filterwarnings("error")


def test_the_bundled_instances():
    assert len(bundled_names()) == 25
    for name in bundled_names():
        instance = load(name, k=7)
        assert instance.name == name
        assert name.endswith(str(instance.n))
        assert (instance.covers.sum(axis=1) == 8).all()
        assert (instance.costs == instance.costs.T).all()


@pytest.mark.parametrize(("name", "length"), [("att532", 309636), ("gr666", 423710)])
def test_the_lengths_that_tsplib_gives_for_checking_a_distance_function(name, length):
    costs = load(name, k=0).costs
    assert costs.diagonal(1).sum() + costs[-1, 0] == length


@pytest.mark.parametrize(
    ("name", "start"),
    [("eil51", "a1a444c9d939"), ("u574", "dfde157afedb"), ("ali535", "f279a91da585")],
)
def test_fingerprints_stay_as_stored_records_know_them(name, start):
    assert load(name, k=7).fingerprint.startswith(start)


def test_geo_is_drawn_by_longitude_and_latitude():
    longitude, latitude = load("gr666", k=0).coordinates[1]
    assert math.isclose(latitude, 71 + 17 / 60)
    assert math.isclose(longitude, -(156 + 47 / 60))


def test_a_name_a_path_and_a_packed_copy_are_one_instance(save):
    data = (INSTANCES / "kroA100.tsp").read_bytes()
    sources = [
        "KROa100",
        str(save("kroA100.txt", data)),
        save("kroA100.TSP.gz", gzip.compress(data)),
    ]
    instances = [load(source, 7) for source in sources]
    assert {(one.name, one.fingerprint) for one in instances} == {
        ("kroA100", load("kroA100", 7).fingerprint)
    }
    assert np.array_equal(instances[0].coordinates, instances[2].coordinates)


def test_what_is_not_there(refusal, save, tmp_path):
    assert refusal(load, "berlin53", 7) == "unknown instance 'berlin53'; did you mean 'berlin52'?"
    assert refusal(load, "eil51.tsp", 7).endswith("did you mean 'eil51'?")
    assert refusal(load, tmp_path / "a.tsp", 7).startswith("a.tsp: cannot be read: No such file")
    assert refusal(load, save("a.tsp", " \n"), 7) == "a.tsp: the file is empty"
    assert refusal(load, 51, 7) == "an instance is a bundled name or a path, not 51"
    assert refusal(load, "eil51", 51).startswith("eil51: k must be a whole number from 0 to 50")


def test_loading_imports_no_heavy_library():
    script = "import sys, cspbench; cspbench.load('eil51', 7); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "numpy" in modules
    assert not {"networkx", "numba", "pandas"} & set(modules)
