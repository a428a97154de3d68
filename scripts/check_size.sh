#!/usr/bin/env bash
# Fail if the tracked files are too large. History keeps all that is ever committed.
set -euo pipefail
cd "$(dirname "$0")/.."
most=12000000

sizes=$(git ls-files -z | xargs -0 -n 1 wc -c | sort -rn)
total=$(awk '{ sum += $1 } END { print sum }' <<< "$sizes")
if [ "$total" -gt $most ]; then
    echo "the tracked files have $total bytes, and may have $most; the largest are:" >&2
    head -n 5 <<< "$sizes" >&2
    exit 1
fi
