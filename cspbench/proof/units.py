"""The units of multipliers. The solver shares them, and is compiled again if this file changes."""

SCALE = 1 << 20  # multipliers are integers, in units of 1 / SCALE
LARGEST_LOAD = 1 << 57  # at a vertex: the sum of |multiplier × weight| over the shores there
