"""The `relaxation` of a node, solved by the `simplex` or the `first_order` method, and the exact
`pricing` that makes a bound of its multipliers.
"""
