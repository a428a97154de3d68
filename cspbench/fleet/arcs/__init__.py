"""A bound for rounds that are too long to price: a `relaxation` with a variable for each road, and
the `cuts` that tighten it.
"""
