"""Certificates and their exact checker, which shares nothing with the solvers.

`checker` walks the tree of a `certificate`, which must show a `claim`. `families` admits each cut
from its `anchors`, `prices` turns multipliers into reduced costs, and `step` turns those into a
bound. `unserved` holds what a budget adds. `fields` and `allowance` guard against malformed and
costly input.
"""
