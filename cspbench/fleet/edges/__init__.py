"""Bounds from CSP-Priced, for rounds that are too long or too many to price.

`one_tour` drops the limits. In the `circuit`, the rounds join two hubs. Its `objective` adds cuts
for the seats, and for the sets of stops whose `loads` need more rounds than enter them.
"""
