import gzip
import json
import math
from dataclasses import replace
from functools import cache
from itertools import count

import numpy as np
import pytest

import cspbench
from cspbench.errors import NoTourError
from cspbench.fleet.method import FLEET
from cspbench.proof.checker import Proved, check_certificate
from cspbench.proof.rounds import columns
from tests.fleet.plans import (
    context,
    fleet_instance,
    full_buses,
    optimum,
    required_stops,
    school_instance,
)
from tests.proof.forge import check, refusal

SEEDS = {fleet_instance: 42, school_instance: 42, full_buses: 6}


def certified(instance):
    try:
        return cspbench.solve(instance, certify=True).certificate
    except NoTourError as error:
        return error.certificate


def content_of(certificate):
    return json.loads(gzip.decompress(certificate))


def tampered(rng, content, lb):
    """Claim a bound with no plan, and shift some of the numbers that might prove it."""
    counts, nodes = json.loads(json.dumps(content["columns"]))
    share = rng.choice([0, 0.2, 1])
    for _, _, reason in counts:
        reason[1] = [weight + int(rng.random() < share) for weight in reason[1]]
    for node in nodes:
        if node[0] == "bound":
            node[3] = [
                m + node[1] * int(rng.integers(-1, 3) * (rng.random() < share)) for m in node[3]
            ]
        elif node[0] == "split":
            node[2] += int(rng.random() < share / 2)
    return content | {"lb": lb, "ub": None, "tour": None, "columns": [counts, nodes]}


@pytest.mark.parametrize("make", SEEDS)
def test_a_certificate_proves_the_optimum_and_cannot_be_made_to_prove_more(make):
    for seed in range(SEEDS[make]):
        instance, rng = make(seed), np.random.default_rng(seed)
        best, certificate = optimum(instance), certified(instance)
        assert cspbench.verify(instance, certificate) == Proved(
            best, None if best == math.inf else best
        )
        if best < math.inf and "columns" in (content := content_of(certificate)):
            for _ in range(4):
                assert refusal(check, instance, tampered(rng, content, best + 1)), seed


def test_free_stops_in_one_place_do_not_keep_the_check_going_round():
    instance = fleet_instance(1716, stops=25)  # on nine points, and limited by cost alone
    assert cspbench.verify(instance, certified(instance)) == Proved(356, 356)


@cache
def with_a_split():
    def nodes(instance):
        return content_of(certified(instance)).get("columns", [[], []])[1]

    return next(
        instance for instance in map(full_buses, range(11, 200)) if len(nodes(instance)) > 1
    )


def interrupted(instance, reports):
    """Return the certificate and the bound of a run that is stopped at a report, if it has it."""
    calls, bounds, provers = count(), [0], []

    def report(lb=None, **_):
        if next(calls) == reports:
            raise KeyboardInterrupt
        bounds.append(lb or 0)

    try:
        FLEET.run(instance, context(certify=True, report=report, keep_prover=provers.append))
    except KeyboardInterrupt:
        return provers[-1](), max(bounds)
    return None


def test_an_interrupted_run_proves_the_bound_that_it_reports():
    instance, bounds = with_a_split(), set()
    for reports in count():
        if (stopped := interrupted(instance, reports)) is None:
            break
        certificate, lb = stopped
        assert check_certificate(instance, certificate).lb == lb
        bounds.add(lb)
    assert len(bounds) > 2
    assert max(bounds) <= optimum(instance)


def test_a_tree_past_the_limits_proves_a_lower_bound(monkeypatch):
    instance = with_a_split()
    monkeypatch.setattr(columns, "MOST_STEPS", 1)
    proved = cspbench.verify(instance, certified(instance))
    assert 0 < proved.lb < proved.ub


TRIANGLE = [[0, 10, 10], [10, 0, 10], [10, 10, 0]]


@pytest.mark.parametrize(
    "limits",
    [
        {"max_cost": 19},
        {"max_cost": 19, "end": 2},
        {"max_cost": 9, "end": 2},
        {"max_cost": 5, "visit_costs": np.array([6, 0, 0])},
        {"max_stops": 1, "vehicles": 1},
        {"max_cost": 29, "vehicles": 1},
    ],
)
def test_each_reason_for_no_plan_has_its_certificate(limits):
    instance = required_stops(TRIANGLE, [1, 2], **limits)
    assert cspbench.verify(instance, certified(instance)).no_tour


@pytest.mark.parametrize("limits", [{"capacity": 2}, {"capacity": 3, "vehicles": 1}])
def test_too_few_seats_have_their_certificate(limits):
    instance = required_stops(TRIANGLE, [], **limits)
    instance = replace(instance, demands=np.array([0, 1, 1]), weights=np.array([0, 3, 1]))
    assert cspbench.verify(instance, certified(instance)).no_tour


def test_a_refusal_on_loading_has_its_certificate(lab):
    lab.write("far.csv", "id,x,y\nnear,0,1\nfar,90,90\n")
    five = ["five.tsp", "--radius", "2", "--depot", "1", "--max-stops", "2", "--homes", "far.csv"]
    assert lab.call("solve", *five, "--certificate", "none.cert").exit_code == 2
    assert lab.call("verify", *five, "none.cert").stdout == "proved: no plan exists\n"


def test_an_experiment_keeps_its_certificates(lab):
    lab.config(methodologies="fleet", depot=1, max_stops=2, certify="true")
    assert lab.run().exit_code == 0
    assert lab.call("verify", "results").stdout == "results/trial: 1 tour and 1 certificate hold\n"
