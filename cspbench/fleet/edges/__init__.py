"""Bounds from CSP-Priced, for rounds that are too long or too many to price.

`one_tour` drops the limits. In the `circuit`, the rounds join two hubs, and `loads` finds the sets
of stops that too few of them enter.
"""
