"""The files of --travel and --reach: costs from some places to some others.

`cost_file` chooses between a routing engine's reply (`engines`), a `grid` and `pairs`. Each gives a
`table`, which `layers/` matches with the instance.
"""
