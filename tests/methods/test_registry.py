import pytest

from cspbench import InputError
from cspbench.methods.registry import find_method

NAMES = {
    "i": "CSP-I",
    "fvp": "CSP-I&Fvp",
    "fh": "CSP-I&Fh",
    "fvp-x": "CSP-I&Fvp-X",
    "fh-x": "CSP-I&Fh-X",
    "priced": "CSP-Priced",
    "fleet": "CSP-Fleet",
    "compact": "Compact",
}


@pytest.mark.parametrize(("short", "name"), NAMES.items())
def test_every_spelling_finds_the_method(short, name):
    assert {find_method(s).name for s in (short, short.upper(), name, name.lower())} == {name}


def test_a_plugin_can_neither_take_our_names_nor_break_other_methods(lab):
    lab.install("other", {"FH": "nowhere:f", "broken": "nowhere:f", "Exact": "os:getcwd"})
    assert find_method("fh").name == "CSP-I&Fh"
    assert find_method("Everything").engine == "faults"
    with pytest.raises(InputError, match="'broken' of the package other does not load"):
        find_method("broken")
    with pytest.raises(InputError, match="faults and other each register"):
        find_method("exact")


def test_a_plugin_may_declare_parameters(lab):
    (lab.folder / "site" / "tuned.py").write_text("def f(i, c): ...\nf.parameters = {'a': (1, 2)}")
    lab.install("tuned", {"tuned": "tuned:f"})
    assert find_method("tuned").parameters == {"a": [1, 2]}
