import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cspbench
from cspbench.methods.result_check import checked_tour
from cspbench.records.file_names import record_stem
from cspbench.records.json_format import decode_record, encode_record
from cspbench.records.record import run_identity

# Written by the first release. It must open, and count for resume, for good: never edit it.
FROZEN = (Path(__file__).parent / "record-version-1.json").read_text()


def test_a_version_1_record_opens_and_still_matches_its_instance():
    record = decode_record(FROZEN)
    result, instance = record.result, cspbench.load("eil51", k=7)
    assert (result.method, result.status, result.lb, result.ub) == ("CSP-I&Fh", "optimal", 164, 164)
    assert result.history[-1] == (0.2803, 164, 164)
    assert record.fingerprint == instance.fingerprint
    assert checked_tour(instance, result) == record.drawing.tour
    assert decode_record(encode_record(record)) == record


def test_a_version_1_record_still_counts_for_resume(lab):
    (lab.experiment / "runs").mkdir(parents=True)
    (lab.experiment / "runs" / "any name.json").write_text(FROZEN)
    lab.config(instances="eil51", k=7, methodologies="[fh, fvp]")
    assert lab.to_do() == ["eil51 k=7 CSP-I&Fvp"]


def test_a_repeat_of_a_stored_run_takes_its_file():
    record = decode_record(FROZEN)
    identity = run_identity(
        fingerprint=record.fingerprint,
        method="CSP-I&Fh",
        parameters=dict(reversed(record.parameters.items())),
        solver="scip",
        seed=0,
        time_limit=10,
    )
    assert record_stem(record) == f"eil51_k7_CSP-I-Fh_s0_{identity}"


def test_unknown_fields_are_ignored():
    assert decode_record(json.dumps({**json.loads(FROZEN), "later": 1})) == decode_record(FROZEN)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 4}, "needs a newer cspbench"),
        ({"lb": "164"}, r"`\$.lb`"),
        ({"ub": float("nan")}, r"`\$.ub`"),
        ({"status": "great"}, r"`\$.status`"),
        ({"threads": 0}, r"`\$.threads`"),
        ({"root_lp": "1"}, r"`\$.root_lp`"),
        ({"lb": 163}, "called optimal"),
        ({"status": "time_limit", "lb": 165}, "above its tour"),
        ({"tour": None}, "only one of"),
        ({"drawing": {"points": [], "tour": [0], "radii": [1]}}, "inconsistent"),
    ],
)
def test_a_record_that_makes_no_sense_is_refused(change, cause):
    with pytest.raises(cspbench.InputError, match=cause):
        decode_record(json.dumps({**json.loads(FROZEN), **change}))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["", "x"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("tour"), inner),
    max_leaves=5,
)


@settings(
    derandomize=True,
    database=None,
    max_examples=150,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
@given(st.sampled_from(sorted(json.loads(FROZEN))), JSON)
def test_any_value_in_any_field_gives_a_record_or_our_error(key, value):
    try:
        record = decode_record(json.dumps({**json.loads(FROZEN), key: value}))
    except cspbench.InputError:
        return
    assert decode_record(encode_record(record)).result.ub == 164
