"""CSP-Priced, our own branch-cut-and-price.

One of the `objectives` reduces a problem to a `network`. A `run` takes tours from `primal` and
searches a `tree`, by the means that suit its `scale`. Each node solves an `lp` with the `cuts` that
`separation` finds, and `certify` writes the proof down.
"""
