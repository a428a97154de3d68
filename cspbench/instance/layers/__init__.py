"""What the files of an instance make together: its `places`, and the `measures` between them.

`vertices` puts the stops and the homes in their order. `matching` says which of them the rows and
the columns of the `travel` or the `reach` are, and `snapping` checks that by an engine's locations.
"""
