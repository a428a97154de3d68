"""Check small files that ask for much, each under a cap on memory, and print the verdicts."""

import gzip
import json
import resource
from pathlib import Path

from cspbench.proof.certificate import serialise
from cspbench.proof.checker import check_certificate
from tests.proof.forge import LEAF, NO_CUTS, certificate, equal_costs, refusal, with_homes

STOPS = 1200
TOWN = with_homes(equal_costs(STOPS, 1), (range(STOPS - 1), 3), ([STOPS - 1], 1))
HOME = TOWN.n + STOPS
QUOTA = ["rounded", 1, [[1, ["quota", [0], HOME, HOME + 1, []]]]]

FOR_THE_EDGES, FOR_THE_FILE = 32 * STOPS**2, 256 << 20


def verdict(text, more):
    data = gzip.compress(text, 3)
    size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (size + more, before[1]))
    try:
        return refusal(check_certificate, TOWN, data)
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def text(*arguments, **parts):
    return serialise(certificate(TOWN, *arguments, **parts))


if __name__ == "__main__":
    verdicts = {
        "splits": verdict(text(0, [[[], ["edge", 0, 1]]] * 36 + [LEAF] * 37), FOR_THE_EDGES),
        "step": verdict(text(STOPS, [[[NO_CUTS], None]]), FOR_THE_EDGES),
        "cuts": verdict(text(0, cuts=[QUOTA] * 55_000), FOR_THE_FILE),
        "numbers": verdict(b'{"other":[' + b"0," * 44_000_000 + b"0]}", FOR_THE_FILE),
    }
    print(json.dumps(verdicts))
