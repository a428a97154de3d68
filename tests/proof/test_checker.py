import copy
import gzip
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cspbench
from cspbench.errors import CheckError
from cspbench.proof.certificate import (
    DEEPEST_TREE,
    LARGEST_FILE,
    LARGEST_LOAD,
    MOST_LISTS,
    MOST_STEPS,
)
from cspbench.proof.checker import Proved, check_certificate
from tests.oracle import feasible_tours, length, optimum, random_instance

# Written by format version 1, which every later release must read.
FROZEN = Path(__file__).with_name("berlin52-k2-version-1.cert").read_bytes()
SOUND = json.loads(gzip.decompress(FROZEN))
INSTANCE = cspbench.load("berlin52", k=2)
ANCHOR_OF_C0 = INSTANCE.n


def check(content, instance=INSTANCE):
    return check_certificate(instance, json.dumps(content).encode())


def changed(path, value):
    content = copy.deepcopy(SOUND)
    target = content
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = value
    return content


def certificate_of(instance):
    return json.loads(gzip.decompress(cspbench.solve(instance, certify=True).certificate))


def test_a_version_1_certificate_proves_the_optimum():
    best = cspbench.solve(INSTANCE).ub
    assert check_certificate(INSTANCE, FROZEN) == Proved(best, best)
    assert len(SOUND["nodes"]) > 1


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        (["lb"], SOUND["ub"] + 1, "the lower bound must be"),
        (["ub"], SOUND["ub"] - 1, "tour: its length is"),
        (["tour"], SOUND["tour"][3:], "tour: uncovered vertices"),
        (["tour"], SOUND["tour"] * 2, "repeats a vertex"),
        (["version"], 2, "format version is 2"),
        (["version"], True, "format version is True"),
        (["format"], "other", "not a cspbench certificate"),
        (["cuts", 0], ["connect", [0], ANCHOR_OF_C0, 5], "cut 0: the inner anchor is not inside"),
        (["cuts", 0], ["connect", [0, 1], 1, ANCHOR_OF_C0], "cut 0: the outer anchor meets"),
        (["cuts", 0], ["connect", [0, 1], 1, -1], "cut 0: an anchor must be"),
        (["cuts", 0], ["cover", 3], "cut 0: the anchor must be a cover set"),
        (["cuts", 0], ["edge", 3, 3], "cut 0: the edge repeats a vertex"),
        (["cuts", 0], ["blossom", [0, 1], [[0, 2], [1, 3]]], "cut 0: the number of teeth is even"),
        (["cuts", 0], ["blossom", [0, 1], [[0, 1]]], "cut 0: a tooth does not leave"),
        (["cuts", 0], ["blossom", [0, 1], [[0, 2], [2, 0], [1, 3]]], "cut 0: a tooth is repeated"),
        (["cuts", 0], ["__import__('os')"], "cut 0: it is of no known family"),
        (["cuts", 0], ["used", 1, 2], "node 0: step 0: cut 0 rests on a branch that was not taken"),
        (["nodes", 0, 0, 0, 1, 0], -1, "node 0: step 0: a multiplier must be"),
        (["nodes", 0, 0, 0, 1, 0], 0.5, "node 0: step 0: a multiplier must be"),
        (["nodes", 0, 0, 0], [list(range(30)), [LARGEST_LOAD] * 30], "too large for exact"),
        (["nodes", 0, 0, 0, 0, 0], -1, "a cut's number must be"),
        (["nodes", 0, 1], ["vertex", 3], "node 0: the split is of no known kind"),
        (["nodes", -1, 0], [], "this leaf's bound is"),
        (["nodes", 0, 0], [[[], []]] * (MOST_STEPS + 1), "more than the limit"),
        (["nodes"], SOUND["nodes"][:-1], "the tree is incomplete"),
        (["nodes"], [], "the tree is incomplete"),
        (["nodes"], [*SOUND["nodes"], [[], None]], "follows the end of the tree"),
        (["nodes"], [[SOUND["nodes"][0][0], None]], "node 0: this leaf's bound is"),
        (["nodes"], [[[], ["edge", 0, 1]]] * (DEEPEST_TREE + 2), "levels deep"),
    ],
)
def test_a_changed_certificate_is_refused(path, value, fault):
    with pytest.raises(CheckError, match=fault):
        check(changed(path, value))


def test_a_longer_tour_cannot_be_passed_off_as_optimal():
    tour = SOUND["tour"][1::-1] + SOUND["tour"][2:]
    longer = length(INSTANCE, tour)
    assert check({**SOUND, "tour": tour, "ub": longer}) == Proved(SOUND["lb"], longer)
    with pytest.raises(CheckError, match="below the claimed"):
        check({**SOUND, "tour": tour, "ub": longer, "lb": SOUND["lb"] + 1})


@pytest.mark.parametrize(("name", "k"), [("berlin52", 3), ("eil51", 2)])
def test_another_instance_or_k_is_refused(name, k):
    with pytest.raises(CheckError, match="other costs or cover sets"):
        check(SOUND, cspbench.load(name, k=k))


def test_a_cheap_edge_outside_the_core_is_noticed():
    costs = INSTANCE.costs.copy()
    u, v = np.unravel_index(costs.argmax(), costs.shape)
    costs[u, v] = costs[v, u] = 0
    cheaper = replace(INSTANCE, costs=costs)
    with pytest.raises(CheckError, match="below the claimed"):
        check({**SOUND, "fingerprint": cheaper.fingerprint}, cheaper)


def test_a_tour_of_two_vertices_is_not_overlooked():
    costs = np.full((4, 4), 10) - 10 * np.eye(4, dtype=int)
    instance = cspbench.Instance.from_matrix(costs, cover={0: [1], 1: [], 2: [3], 3: []})
    content = certificate_of(instance)
    assert check(content, instance) == Proved(20, 20)
    with pytest.raises(CheckError, match="one or two vertices has length 20"):
        check({**content, "tour": [0, 1, 2], "ub": 30, "lb": 21}, instance)


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (FROZEN[:-1], "cut off"),
        (FROZEN[: len(FROZEN) // 2], "cut off"),
        (gzip.decompress(FROZEN)[:-1], "cut off"),
        (FROZEN[:-6] + b"\0" * 6, "damaged"),
        (FROZEN + FROZEN, "other data after its end"),
        (b"", "not a certificate"),
        (b"\x80\x04cos\nsystem\n", "not a certificate"),
        (b"[" * 200_000, "nested too deeply"),
        (b"[" + b"[]," * MOST_LISTS + b"0]", "more than the limit"),
        (b'{"lb":' + b"9" * 10_000 + b"}", "not a certificate"),
    ],
    ids=range(10),
)
def test_a_broken_file_is_refused(data, fault):
    with pytest.raises(CheckError, match=fault):
        check_certificate(INSTANCE, data)


def test_a_file_that_unpacks_past_the_limit_is_refused():
    with pytest.raises(CheckError, match="larger than the limit"):
        check_certificate(INSTANCE, gzip.compress(bytes(LARGEST_FILE + 9), compresslevel=1))


def test_no_multipliers_certify_more_than_the_optimum():
    attempts = accepted = 0
    for seed in range(60):
        instance, rng = random_instance(seed, n=6), np.random.default_rng(seed)
        content, best = certificate_of(instance), optimum(instance)
        tour = max(feasible_tours(instance), key=lambda tour: length(instance, tour))
        content |= {"tour": tour, "ub": length(instance, tour)}
        for spread in (0, 1e-3, 0.1, 0.3, 1, 3):
            forged = copy.deepcopy(content)
            for step in (step for steps, _ in forged["nodes"] for step in steps):
                step[1] = [int(m * rng.lognormal(0, spread)) for m in step[1]]
            with pytest.raises(CheckError):
                check({**forged, "lb": best + 1}, instance)
            attempts += 1
            try:
                accepted += check({**forged, "lb": best // 2}, instance).lb > 0
            except CheckError:
                continue
    assert accepted > attempts / 4  # so the refusals above are not for a trivial reason


def test_any_value_in_any_place_gives_our_own_error_or_a_true_bound():
    rng = np.random.default_rng(0)
    values = [None, True, -1, 0, 7, 1.5, 10**30, "x", [], [[]], [0, 1], {}, {"a": 1}]
    for _ in range(300):
        path = [str(rng.choice(["lb", "ub", "tour", "regions", "cuts", "nodes"]))]
        target = SOUND[path[0]]
        while isinstance(target, list) and target and rng.random() < 0.85:
            path.append(int(rng.integers(len(target))))
            target = target[path[-1]]
        try:
            proved = check(changed(path, values[rng.integers(len(values))]))
        except CheckError:
            continue
        assert proved.lb <= SOUND["lb"] <= proved.ub
