"""The drive and the walks together.

The `objective` prices the `nested` sets of each walker's nearest stops, and has its own `moves`.
"""
