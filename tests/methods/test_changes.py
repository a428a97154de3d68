import json

import pytest

from cspbench.instance.load import load
from cspbench.methods.changes import explain

ROADS = "from,to,s\na,b,1\nb,a,1\nb,c,2\nc,b,2\nc,a,4"


@pytest.mark.parametrize(
    ("text", "options", "before", "fix"),
    [
        (ROADS, {}, {"direct_legs": True}, "never a leg; give --direct-legs"),
        (
            "x,y,visit\n0,0,required\n3,4,",
            {},
            {"columns": {"visit": "none"}},
            "'visit' was ignored; give --column visit=none",
        ),
        ("x,y\n0,0\n1,1", {"budget": 9}, {"decimals": 5}, "under a limit; give --decimals 5"),
    ],
)
def test_the_option_that_brings_an_old_reading_back(save, text, options, before, fix):
    def reload(more):
        return load(save("a.csv", text), 0, **options | more)

    instance, old = reload({}), reload(before).fingerprint
    assert explain(instance, old, reload).endswith(fix)
    assert explain(instance, old).endswith(fix.partition("; ")[2])


def test_no_option_is_named_that_would_not_work(save):
    def reload(more):
        return load(save("a.csv", ROADS), 0, **more)

    assert explain(reload({}), "of other files", reload) is None
    assert explain(load("eil51", 7), "of other files") is None


def test_a_reading_that_no_option_brings_back(save):
    reply = {"code": "Ok", "distances": [[0, 9], [9, 0]], "sources": [{"distance": 3}] * 2}
    instance = load(save("a.csv", "x,y\n0,0\n3,4"), radius=10, reach=save("w", json.dumps(reply)))
    assert explain(instance, "old").endswith("moved its ends; if for these, solve them again")
