from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cspbench import InputError
from cspbench.experiment.config_file import find_config, read_config
from tests.lab import assert_refused

CLEAN = """name: café
instances: [eil51, st70]
k: [7, 9]
methodologies:
  - CSP-I&Fh
  - {name: mine, root: exact, nodes: first-found, ci: true, epsilon: 0.5}
time_limit: 90
solver: scip
"""
FIVE = ["CSP-I", "CSP-I&Fvp", "CSP-I&Fh", "CSP-I&Fvp-X", "CSP-I&Fh-X"]


def read(data):
    path = Path("trial.yaml")
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    config = read_config(path)
    return replace(config, sources=tuple(source.path for source in config.sources))


@pytest.mark.parametrize(
    ("name", "graphs", "methods"),
    [
        ("small", 12, FIVE),
        ("medium", 4, FIVE),
        ("large", 9, ["CSP-Priced"]),
        ("baseline", 12, ["Compact"]),
    ],
)
def test_bundled_configs(name, graphs, methods):
    config = read_config(find_config(name))
    assert (config.name, len(set(config.sources)), config.time_limit) == (name, graphs, 3600)
    assert [cover.k for cover in config.covers] == [7, 9, 11]
    assert [choice.name for choice in config.methods] == methods


def test_the_tree_config_runs_the_fractional_methodologies_on_several_seeds():
    config = read_config(find_config("tree"))
    assert sum(len(source.covers) for source in config.sources) == 14
    assert [choice.name for choice in config.methods] == FIVE[1:]
    assert config.seeds == (0, 1, 2)


def test_a_variant_becomes_a_method(lab):
    method = read(CLEAN).methods[1].build()
    assert method.name == "mine"
    assert method.parameters == {
        "root": "exact",
        "nodes": "first-found",
        "ci": True,
        "epsilon": 0.5,
    }


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("  -", "\t-").replace(": ", ":\t"),
        CLEAN.upper().replace("CAFÉ", "café").replace("MINE", "mine"),
        CLEAN.replace(": ", ":\N{NO-BREAK SPACE}"),
        "My experiment\n\n" + CLEAN,
        "version: 1\n" + CLEAN,
        CLEAN.replace("[7, 9]", "7; 9").replace("[eil51, st70]", "eil51, st70"),
        CLEAN.replace("time_limit: 90", "Time-Limit: 1,5 min"),
        CLEAN.replace("CSP-I&Fh", "fh").replace("true", "yes").replace("[7, 9]", "[07, 9.0]"),
    ],
    ids=range(12),
)
def test_a_config_reads_the_same_however_it_was_saved(lab, saved):
    assert read(saved) == read(CLEAN)


def test_defaults_and_values_that_yaml_would_retype(lab):
    config = read("instances: eil51\nk: 010\nmemory_limit: 1.5GB")
    assert (config.name, config.covers[0].k, config.memory_limit_mb) == ("trial", 10, 1536)
    assert (config.seeds, config.time_limit, config.solver) == ((0,), 3600, "auto")
    assert read("name: no\ninstances: eil51").name == "no"


def test_paths_globs_and_covers_are_relative_to_the_config(lab):
    for name in ("data/a", "data/b"):
        lab.instance(name)
    (lab.folder / "data" / "trial.yaml").write_text(
        "k: [0, 1]\nmethodologies: exact\n"
        "instances: ['*.tsp', a.tsp, {path: ../five.tsp, name: disc, radius: [5, 10.5]}]"
    )
    lines = (
        lab.call("run", "data/trial.yaml", "--dry-run").stdout.replace(" exact", "").splitlines()
    )
    assert lines == ["a k=0", "a k=1", "b k=0", "b k=1", "disc r=5", "disc r=10.5"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"instances": "eil15"}, ["line 1", "'eil15'", "did you mean 'eil51'"]),
        ({"instances": "fiev.tsp"}, ["line 1", "did you mean 'five.tsp'"]),
        ({"instances": "'*.csv'"}, ["line 1", "no file matches"]),
        ({"instances": "[]"}, ["line 1", "empty list"]),
        ({"instances": None}, ["lacks the key 'instances'"]),
        ({"methodologies": "[fh, CSP-I&Fhx]"}, ["line 3", "did you mean 'CSP-I&Fh-X'"]),
        ({"methodologies": "{name: fh, root: exact, nodes: none}"}, ["line 3", "is taken"]),
        ({"methodologies": "{name: m, root: exakt, nodes: none}"}, ["line 3", "mean 'exact'"]),
        ({"timelimit": 5}, ["line 4", "did you mean 'time_limit'"]),
        ({"K": 1}, ["line 4", "'k' is repeated"]),
        ({"k": 5}, ["five.tsp", "from 0 to 4"]),
        ({"k": -1}, ["line 2", "whole number"]),
        ({"k": ""}, ["line 2", "no value"]),
        ({"k": None}, ["five.tsp", "give k"]),
        ({"radius": 3}, ["line 4", "not both"]),
        ({"k": None, "radius": "1,5"}, ["line 3", "ambiguous"]),
        ({"time_limit": 0}, ["line 4", "positive time"]),
        ({"time_limit": ".nan"}, ["line 4", "positive time"]),
        ({"time_limit": "1:30"}, ["line 4", "positive time"]),
        ({"time_limit": "3,600"}, ["line 4", "ambiguous"]),
        ({"memory_limit": 2}, ["line 4", "with a unit"]),
        ({"seeds": 2**31}, ["line 4", "a seed must be"]),
        ({"solver": "cplex"}, ["line 4", "unknown solver"]),
        ({"certify": "maybe"}, ["line 4", "true or false"]),
        ({"later": 1, "version": 3}, ["line 5", "version 1 to 2, not 3"]),
        ({"name": "[a"}, ["line 5", "not valid YAML"]),
        ({"name": '"a\\0"'}, ["line 4", "control character"]),
        ({"name": "[" * 10 + "]" * 10}, ["line 4", "10 levels of nesting"]),
        ({"name": "[" * 50_000}, ["line 4", "nesting"]),
        ({"seeds": "[&a 1" + ", *a" * 101 + "]"}, ["line 4", "100 aliases"]),
        ({"name": "a" * 2**18}, ["larger than the limit"]),
        ({"cluster": "{system: slurm}"}, ["line 4", "lacks the key 'memory'"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_config_gets_one_line_before_anything_is_written(lab, keys, words):
    lab.config(**keys)
    assert_refused(lab.run(), "trial.yaml", *words)
    assert not (lab.folder / "results").exists()


def test_a_slip_in_the_first_line_does_not_pass_for_a_title(lab):
    with pytest.raises(InputError, match="not valid YAML"):
        read("time_limit 60\ninstances: eil51")


PIECES = [*"[]{}:,;&*!|>?#%'\"\n\t-~\\\x07", "", "*a", "&a ", "!!python/none ", "<<", "9" * 5000]


@settings(
    derandomize=True,
    database=None,
    max_examples=200,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(
    st.lists(
        st.tuples(st.integers(0, len(CLEAN)), st.integers(0, 8), st.sampled_from(PIECES)),
        max_size=3,
    )
)
def test_any_text_gives_a_config_or_our_error(lab, edits):
    text = CLEAN
    for start, cut, piece in edits:
        text = text[:start] + piece + text[start + cut :]
    try:
        outcome = read(text).sources
    except InputError as error:
        outcome = str(error).startswith("trial.yaml")
    assert outcome
