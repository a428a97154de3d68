"""Check that a certificate proves the bounds of each shipped CSP-Priced run."""

import json
import sys
from itertools import product
from pathlib import Path

import yaml

import cspbench
from cspbench.bundled import CONFIGS
from cspbench.errors import CheckError
from cspbench.proof.checker import Proved, check_certificate

SHIPPED = Path(__file__).resolve().parent.parent / "results" / "shipped"


def verify(name: str) -> None:
    config = yaml.safe_load((CONFIGS / f"{name}.yaml").read_text())
    optimal = 0
    for graph, k in product(config["instances"], config["k"]):
        [path] = (SHIPPED / name / "runs").glob(f"{graph}_k{k}_CSP-Priced_*.json")
        record = json.loads(path.read_text())
        if not (certificate := path.with_suffix(".cert")).exists():
            remedy = f"make certificate INSTANCE={graph} K={k}"
            sys.exit(f"{graph}, k = {k}: its certificate is not here; `{remedy}` proves it again")
        try:
            proved = check_certificate(cspbench.load(graph, k=k), certificate.read_bytes())
        except CheckError as error:
            sys.exit(f"{graph}, k = {k}: {error}")
        if proved != Proved(record["lb"], record["ub"]):
            sys.exit(f"{graph}, k = {k}: the certificate shows {proved}, and the record does not")
        optimal += proved.lb == proved.ub
        print(f"{graph}, k = {k}: {proved.lb} <= optimum <= {proved.ub}", flush=True)
    print(f"{name}: every certificate holds, and {optimal} prove an optimum")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        verify(name)
