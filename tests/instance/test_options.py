"""Each option reaches the command line, configs, `load` and the constructors."""

import inspect
import pydoc

import pytest

import cspbench
from cspbench.cli.options import input_files
from cspbench.experiment.config_file import read_config
from cspbench.instance.options import DECLARED, Group, flag_of

CONSTRUCTORS = [getattr(cspbench.Instance, f"from_{k}") for k in ("coordinates", "matrix", "graph")]


@pytest.mark.parametrize("function", [cspbench.load, *CONSTRUCTORS])
def test_every_option_is_a_keyword_and_no_other_is(function):
    assert set(DECLARED) <= set(inspect.signature(function).parameters)
    with pytest.raises(TypeError, match="unknown keyword argument 'budgit'; did you mean 'budget'"):
        function("eil51", budgit=5)


def test_help_explains_every_option(lab):
    in_python = " ".join(pydoc.render_doc(cspbench.load).split())
    on_the_command_line = lab.call("inspect", "--help").stdout
    for name, option in DECLARED.items():
        assert option.help in in_python
        assert flag_of(name) in on_the_command_line.split(option.group)[1].split("\n\n")[0]
    assert all(f"\n{group}\n" in on_the_command_line for group in Group)


def test_every_file_that_is_read_is_listed():
    options = {role: f"{role}.csv" for role in ("cover", "homes", "travel", "reach", "sites")}
    assert input_files("a.csv", options | {"end": "b"}) == ["a.csv", *options.values()]


def test_a_config_has_a_run_for_each_budget_and_a_method_for_each_instance(save):
    save("stops.csv", "x,y\n0,0\n3,0\n0,4\n")
    save("homes.csv", "x,y\n3,1\n1,4\n90,90\n")
    text = """
    radius: 1
    homes: homes.csv
    depot: 1
    instances:
      - {path: stops.csv, name: day, budget: [6, 8.5]}
      - {path: stops.csv, max-stops: 1, skip_unreachable: yes}
    """
    config = read_config(save("mine.yaml", text))
    instances = [one for source in config.sources for one in source.instances(config.covers)]
    assert [(one.name, one.budget, config.methods_for(one)[0].name) for one in instances] == [
        ("day budget=6 r=1", 6, "CSP-Priced"),
        ("day budget=8.5 r=1", 8, "CSP-Priced"),
        ("stops depot=1 max_stops=1 r=1", None, "CSP-Fleet"),
    ]
