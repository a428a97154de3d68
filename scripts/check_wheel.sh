#!/usr/bin/env bash
# Build the wheel, and use it in a new environment outside the checkout.
set -euo pipefail
python=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PIP_DISABLE_PIP_VERSION_CHECK=1

"$python" -m pip wheel --quiet --no-deps --wheel-dir "$work" .
"$python" -m venv --without-pip "$work/env"
"$python" -m pip --python "$work/env/bin/python" install --quiet --no-compile "$work"/cspbench-*.whl
cd "$work"
env/bin/cspbench run quick --instance eil51 --method fh
env/bin/cspbench table results/ | tee table.txt
grep -q 'a,b,c,d' table.txt  # the paper's figures came with the wheel
env/bin/cspbench report results/
env/bin/cspbench example
