#!/usr/bin/env bash
# Use each command of an installed cspbench once, in a new folder. None may fail or warn.
set -euo pipefail
program=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cspbench() {
    echo "cspbench $*"
    if ! "$program" "$@" > output.txt 2> messages.txt || grep -qi warning messages.txt; then
        cat messages.txt >&2
        exit 1
    fi
}

cspbench --help
cspbench solve eil51 -k 7 --certificate eil51.cert --plot eil51.png
cspbench verify eil51 eil51.cert -k 7
cspbench export eil51 eil51.lp -k 7
for solver in scip gurobi; do
    cspbench run quick --instance eil51 --time-limit 10m --solver $solver --out results/$solver
    [ "$(grep -c ,optimal, results/$solver/quick/results.csv)" = 5 ]
done
cspbench table results/  # It fails if a bound contradicts the paper's, or the other solver's.
cspbench report results/
cspbench plot profile results/scip/quick profile.pdf
cspbench compare results/scip results/gurobi
