"""What further files add to an instance: `homes`, `travel` and `reach`.

`vertices` puts the stops and the homes in their order. `matching` says which of them the rows and
the columns of a table are, and `snapping` checks that against a routing engine's coordinates.
"""
