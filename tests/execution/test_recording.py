from dataclasses import replace

import pytest

from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from tests.lab import job_for


@pytest.mark.parametrize(("tour", "ub"), [([1, 2, 3, 4, 5], 80), ([1, 2, 3], 40), ([1, 9], 0)])
def test_the_runner_checks_a_tour_again_before_it_is_stored(lab, tour, ub):
    job = job_for("exact")
    claim = replace(job.empty_result("optimal"), tour=tour, lb=ub, ub=ub)
    record = make_record(job, claim, provenance("1.0", None), None)
    assert (record.result.status, record.result.lb, record.result.tour) == ("error", None, None)
    assert record.error
