"""Certificates and their exact checker, which shares nothing with the solvers.

`checker` reads a `certificate`, checks its tour, and has its `tree` show the `claim`. `families`
admits each cut from its `anchors`, `prices` turns multipliers into reduced costs, and `step` turns
those into a bound. `unserved` has the claim under a budget, and `walks` that where walking counts.
`fields` and `allowance` guard against malformed and costly input.
"""
