"""Certificates and their exact checker, which shares nothing with the solvers.

`checker` walks the tree of a `certificate`. `families` admits each cut, `prices` turns multipliers
into reduced costs, and `step` turns those into a bound. `fields` and `budget` guard against
malformed and costly input.
"""
