"""What the cells of a table mean.

There is one reader for `points`, with their `axes` and `naming`, one for a `matrix`, with its
`layout`, and one for `pairs`. `shapes` chooses among them for costs, and `covers` for cover sets.
"""
