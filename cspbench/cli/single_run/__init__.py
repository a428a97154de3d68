"""Runs that are not stored, and what `solve` and `tradeoff` do once they have an instance.

Both make and run `jobs`. Then `answer` prints a `summary` and writes the `outputs`, or `series`
gives a curve. A route that no run has made gets a `review`.
"""
