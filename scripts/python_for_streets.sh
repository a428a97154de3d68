#!/usr/bin/env bash
# Print a Python that the routing engine runs on: the given one, one on the PATH, or one of pyenv's.
for python in "$1" python3.{12..15} "$(pyenv root 2> /dev/null)"/versions/3.1[2-9]*/bin/python; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2> /dev/null; then
        echo "$python"
        exit 0
    fi
done
echo "the routing engine needs Python 3.12 or later; name one, as in PYTHON=python3.12" >&2
exit 1
