"""Branch, cut and price, with a column for each round.

The `master` LP has `rows` that count the rounds which touch a set of stops, and so do the `cuts`
and the `branching`. `pricing` finds rounds by `labels` and their `joins`, and `bounding` makes a
bound of that for each node of the `tree`.
"""
