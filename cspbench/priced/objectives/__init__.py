"""All that CSP-Priced does differently for one objective than for another.

The rest of the solver knows only the `interface`. `choice` finds the class for a problem: that of
the plain `cost`, of a `budget` or of `walking`.
"""
