import gzip
import json
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.methods import verify as files
from cspbench.methods.verify import read_proof, read_route, say_of_proof, say_of_rounds
from cspbench.proof import certificate as format_
from tests.proof.forge import VERSION_1, certificate, equal_costs, refusal, step, with_homes

INSTANCE = replace(with_homes(equal_costs(4, 10), (range(4), 3)), decimals=2)
PROOF = certificate(INSTANCE, 30, [[[step({0: 5})], None]], [["cover", 9]], tour=[0, 1, 2])
TEXT = json.dumps(PROOF).encode()


def test_a_version_1_certificate_proves_its_optimum():
    content = json.loads(gzip.decompress(VERSION_1.read_bytes()))
    assert content["version"] == 1
    assert len(content["nodes"]) > 1
    proved = cspbench.verify(cspbench.load("berlin52", k=2), VERSION_1)
    assert proved.lb == proved.ub == content["ub"]


def test_verify_takes_bytes_or_a_path_and_answers_in_the_units_of_the_input(tmp_path):
    (path := tmp_path / "a.cert").write_bytes(TEXT)
    for given in (TEXT, bytearray(gzip.compress(TEXT)), path, str(path)):
        proved = cspbench.verify(INSTANCE, given)
        assert (proved.lb, proved.ub) == (0.3, 0.3)


def verify_file(instance, path):
    if (rounds := read_route(instance, path)) is None:
        return say_of_proof(instance, read_proof(instance, path))
    return say_of_rounds(instance, rounds)


def test_verify_raises_if_the_proof_fails(tmp_path):
    (path := tmp_path / "a.cert").write_text(json.dumps({**PROOF, "nodes": [[[], None]]}))
    fault = "node 0: this leaf's bound is 0, below the claimed 30"
    assert refusal(cspbench.verify, INSTANCE, path.read_bytes()) == fault
    assert refusal(cspbench.verify, INSTANCE, path) == f"{path}: {fault}"
    assert refusal(verify_file, INSTANCE, path) == f"{path}: {fault}"


@pytest.mark.parametrize(
    ("instance", "given", "fault"),
    [
        ("eil51", TEXT, "^verify takes an Instance, not str$"),
        (INSTANCE, None, "^verify takes a path, .* solved with certify=True, not NoneType$"),
        (INSTANCE, 7, "not int$"),
        (INSTANCE, "none.cert", "^none.cert: cannot be read: No such file"),
    ],
    ids=["name", "none", "number", "missing"],
)
def test_verify_refuses_wrong_arguments(instance, given, fault):
    with pytest.raises(cspbench.InputError, match=fault):
        cspbench.verify(instance, given)


def test_a_file_is_told_by_its_content_unless_it_is_named_as_a_certificate(tmp_path):
    def verdict(data, name="any", instance=INSTANCE):
        (path := tmp_path / name).write_bytes(data)
        fault = refusal(verify_file, instance, path)
        return fault.removeprefix(f"{path}: ") if fault else verify_file(instance, path)

    gap = json.dumps({**PROOF, "lb": 20}).encode()
    assert verdict(b" \n" + TEXT) == verdict(gzip.compress(TEXT)) == "optimal: 0.3"
    assert verdict(gap) == "lower bound: 0.2, upper bound: 0.3"
    assert verdict(b"0 1 2") == verdict(gzip.compress(b"0 1 2")) == "covering tour: length 0.3"
    with_fees = replace(INSTANCE, visit_costs=np.full(4, 1))
    assert verdict(b"0 1 2", instance=with_fees) == "covering tour: length plus visit costs 0.33"
    assert verdict(b"0 1") == "vertices covered too few times: 4"
    assert verdict(b"[]") == "it is not a cspbench certificate"
    assert verdict(b"\x1f\x8b" + bytes(20)).startswith("it is damaged")
    for size in (0, 1, 5, 40):
        assert verdict(gzip.compress(TEXT)[:size]).startswith("it is cut off")
    assert "not a certificate" in verdict(b"0 1 2", "a.CERT")


def test_progress_is_passed_on(tmp_path):
    (path := tmp_path / "a.cert").write_bytes(TEXT)
    reports = []
    read_proof(INSTANCE, path, lambda *report: reports.append(report))
    assert reports == [(1, 1)]


def test_a_file_past_the_limit_is_not_taken_for_its_beginning(tmp_path, monkeypatch):
    for module in (files, format_):
        monkeypatch.setattr(module, "LARGEST_FILE", len(TEXT))
    (path := tmp_path / "a.cert").write_bytes(TEXT + b"more")
    assert "larger than the limit" in refusal(cspbench.verify, INSTANCE, path)


@pytest.mark.parametrize(
    "pack", [bytes, lambda data: gzip.compress(data, 1)], ids=["plain", "packed"]
)
def test_little_more_than_the_limit_is_ever_in_memory(tmp_path, monkeypatch, pack):
    for module in (files, format_):
        monkeypatch.setattr(module, "LARGEST_FILE", 50_000)
    (path := tmp_path / "large").write_bytes(pack(TEXT.ljust(2_000_000)))
    tracemalloc.start()
    try:
        assert "larger than the limit" in refusal(verify_file, INSTANCE, path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 500_000
