import numpy as np
import pytest
from scipy import spatial, stats

from cspbench import Instance
from cspbench.random_families import DECIMALS, Draw


@pytest.mark.parametrize(
    ("kind", "fingerprint"), [("uniform", "43efe5099a098856"), ("clustered", "75acbdd044d6f0a9")]
)
def test_a_draw_never_changes(kind, fingerprint):
    instance = Instance.from_coordinates(Draw(kind, 20, 0, 0).points(), 7, decimals=DECIMALS)
    assert instance.fingerprint.startswith(fingerprint)


def test_uniform_points_are_uniform_and_clustered_ones_lie_closer():
    uniform, clustered = (np.array(Draw(k, 400, 1, 2).points()) for k in ("uniform", "clustered"))
    counts = np.histogram2d(*uniform.T, bins=5, range=[(0, 1), (0, 1)])[0]
    assert (counts.sum(), stats.chisquare(counts.ravel()).pvalue > 0.01) == (400, True)
    assert 0 <= clustered.min() < clustered.max() < 1
    near = [np.median(spatial.KDTree(p).query(p, 2)[0][:, 1]) for p in (uniform, clustered)]
    assert near[1] < 0.7 * near[0]


def test_a_member_is_found_by_its_name():
    draw = Draw("clustered", 50, 3, 7)
    assert Draw.named(f"{draw.family()}-7") == draw
    assert Draw.named("Uniform100-0") == Draw("uniform", 100, 0, 0)
    assert Draw.named("uniform100") is Draw.named("uniform99999-0") is None
