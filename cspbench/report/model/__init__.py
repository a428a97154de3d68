"""What the records say. `experiments` reads them, after their `vetting`, into a `grid` of `cases`
and `columns`, beside the `quotes` of others. `rows` and `quality` measure a single run.
"""
