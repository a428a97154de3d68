import pickle
from dataclasses import replace

import numpy as np
import pytest

from cspbench import Instance
from cspbench.execution.drawing import make_drawing
from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from cspbench.problem.tour import check_tour
from cspbench.records.json_format import decode_record, encode_record
from tests.lab import job_for


def test_with_many_homes_a_job_stays_small_and_its_record_has_none(lab):
    points = np.random.default_rng(0).random((20_400, 2))
    sites = {home: {"visit": "never"} for home in range(400, len(points))}
    instance = Instance.from_coordinates(points, radius=0.2, sites=sites, depot=3, decimals=4)
    job, tour = replace(job_for("exact"), instance=instance), list(range(400))
    sent = pickle.dumps(job)
    assert len(sent) < instance.covers.nbytes / 2
    assert pickle.loads(sent).instance.fingerprint == instance.fingerprint
    ub = instance.in_user_units(check_tour(instance, tour))
    result = replace(job.empty_result("feasible"), tour=tour, ub=ub)
    text = encode_record(make_record(job, result, provenance("1", None), None))
    drawing = decode_record(text).drawing
    assert (drawing.stops, drawing.depot, len(drawing.points)) == (400, 3, 400)
    assert (set(drawing.radii), drawing.tally) == ({0}, [20_400, 0, 0])
    assert len(text) < 25_000


@pytest.mark.parametrize("longitude", [10, 179.99])
def test_on_the_globe_equal_distances_are_drawn_equal(longitude):
    east = (longitude + 0.02 + 180) % 360 - 180
    points = [(longitude, 60), (east, 60), (longitude, 60.01)]
    instance = Instance.from_coordinates(points, k=1, distance="great-circle")
    drawing = make_drawing(instance, [1, 2])
    corner, *others = np.array(drawing.flat_points())
    assert np.linalg.norm(others - corner, axis=1) == pytest.approx([0.01, 0.01], rel=1e-3)
    assert drawing.radii == pytest.approx([0.01, 0.01], rel=1e-3)
