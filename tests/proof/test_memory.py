import gzip
import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from cspbench.proof.allowance import Allowance
from cspbench.proof.certificate import decode, serialise
from cspbench.proof.checker import claim_of, is_within_limits
from cspbench.proof.families import Families
from cspbench.proof.prices import ReducedCosts
from tests.proof.forge import (
    ample_allowance,
    certificate,
    equal_costs,
    refusal,
    with_homes,
)

MIB = 1 << 20
N = 400
INSTANCE = with_homes(equal_costs(N, 1), (range(N - 1), 3), ([N - 1], 1), budget=N)
MOST_STOPS, LAST_STOP, REGION = INSTANCE.n + N, INSTANCE.n + N + 1, 2 * INSTANCE.n


def test_the_allowance_grows_with_the_file_up_to_a_limit_and_with_the_cover_sets():
    allowance = Allowance(3, INSTANCE)
    allowance.hold(256 * MIB + 3 * 400 + 200 * 2 * N)
    assert refusal(allowance.hold, 1) == "it asks for more memory than the 256 MiB that it may"
    assert Allowance(128 * MIB, INSTANCE).memory == 2048 * MIB + 200 * 2 * N


def counted_and_taken(function):
    allowance = ample_allowance()
    before = allowance.memory
    tracemalloc.start()
    try:
        function(allowance)
        return before - allowance.memory, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "value",
    [
        [0, 300, -9, 0.5, 1 << 62] * 999,
        [[300]] * 999,
        [{"a": {}}] * 999,
        {str(key): 300 for key in range(999)},
        ["ab"] * 999,
        "a" * 99_999 + "\U0001f600",
    ],
    ids=["numbers", "lists", "objects", "keys", "strings", "wide"],
)
def test_parsing_takes_no_more_than_is_counted(value):
    text = serialise({"other": value})
    counted, taken = counted_and_taken(lambda allowance: decode(text, allowance))
    assert len(text) + taken <= counted


@pytest.mark.parametrize(
    "cut",
    [
        lambda v: ["degree", v],
        lambda v: ["cover", INSTANCE.n + v],
        lambda v: ["cover", REGION + v],
        lambda v: ["many", v, 300],
        lambda v: ["connect", [v, *range(v + 2, v + 40)], v, v + 1],
        lambda v: ["blossom", [v], [[v, N - u] for u in range(1, 10)]],
        lambda v: ["rounded", 1, [[999, ["quota", [v], MOST_STOPS, LAST_STOP, []]]]],
        lambda v: ["rounded", 1, [[1, ["used", v, N - u]] for u in range(1, 10)]],
    ],
    ids=["degree", "cover", "region", "many", "connect", "blossom", "quota", "used"],
)
def test_cuts_and_their_prices_take_no_more_than_is_counted(cut):
    claim, regions = claim_of(INSTANCE, 3), [list(range(v, v + 9)) for v in range(60)]
    cuts = [cut(v) for v in range(60)]

    def price(cuts, allowance):
        families = Families(claim, regions, allowance)
        ReducedCosts(claim, [(families.derive(cut), 1 << 30) for cut in cuts], allowance)

    _, for_the_instance = counted_and_taken(lambda allowance: price([], allowance))
    counted, taken = counted_and_taken(lambda allowance: price(cuts, allowance))
    assert taken - for_the_instance <= counted


def test_what_is_counted_for_a_text():
    for other, copies in (("a", 3), ("\n", 12)):
        text = serialise({"other": [other, 0]})
        allowance = ample_allowance()
        decode(text, allowance)
        counted = copies * len(text) + 42 * 3 + 128 * (2 + 10)
        assert ample_allowance().memory - allowance.memory == counted


def test_what_is_counted_for_a_cut_and_its_anchors():
    allowance = ample_allowance()
    families = Families(claim_of(INSTANCE, 3), [[0, 1]], allowance)
    families.derive(["connect", [0, 1, 2], REGION, LAST_STOP])
    cut, anchors = 600 + 100 * 2 + 300 + (200 + 4 * 3), 600 * 2 + 42 * 3
    assert ample_allowance().memory - allowance.memory == cut + anchors
    assert families.derive(["degree", 0]).memory() == 600 + 100


def test_an_edge_takes_four_bytes():
    assert claim_of(INSTANCE, 0).edges().nbytes == 4 * N * (N - 1) // 2


def test_no_more_is_unpacked_than_the_limit(monkeypatch):
    monkeypatch.setattr("cspbench.proof.certificate.LARGEST_FILE", 100_000)
    data = gzip.compress(bytes(4 * MIB))
    assert counted_and_taken(lambda allowance: refusal(decode, data, allowance))[1] < MIB


def test_the_writer_learns_of_too_much_memory(monkeypatch):
    content = certificate(INSTANCE, 0, cuts=[["cover", MOST_STOPS]] * 99)
    data = json.dumps(content).encode()
    assert is_within_limits(INSTANCE, data)
    monkeypatch.setattr("cspbench.proof.allowance.LEAST_MEMORY", 0)
    assert not is_within_limits(INSTANCE, data)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to such a cap")
def test_small_files_that_ask_for_much_keep_under_a_cap():
    command = [sys.executable, "-m", "tests.proof.capped"]
    verdicts = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2]))
    assert verdicts["splits"] is None
    assert verdicts["step"] == "node 0: this leaf's bound is 0, below the claimed 1200"
    assert "it asks for more memory than" in verdicts["cuts"]
    assert "it asks for more memory than" in verdicts["numbers"]
