"""Branch, cut and price, with a column for each round.

The `master` LP has `rows` that count the rounds which touch a set of stops, and so do the `cuts`,
those for demands `too_far` apart, and the `branching`. For each node of the `tree`, `bounding`
alternates cuts with the `generation` of columns by `pricing`, and `proving` decides how close the
exact search must come. `certify` writes the tree down.
"""
