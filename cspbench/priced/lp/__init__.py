"""The `relaxation` of a node within the `frame` of a search, solved by the `simplex` or the
`first_order` method. Exact `pricing` makes a bound of its multipliers, and finds the `entering`
edges, which are no `shortcuts`.
"""
