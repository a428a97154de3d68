"""Combs whose teeth hold cover sets: `teeth` are found first, then `handles` that cross an odd
number of them, and `fitting` moves single vertices. The `search` makes the cuts.
"""
