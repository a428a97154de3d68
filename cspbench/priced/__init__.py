"""CSP-Priced, our own branch-cut-and-price.

A `run` reduces a problem to a `network`, takes tours from `primal` and searches a `tree`. Each
node solves an `lp` with the `cuts` that `separation` finds, and `certify` writes the proof down.
"""
