"""The `search` takes a `node` from the `frontier` and raises its bound (`bounding`), in as many
`passes` as pay. If it stays open, `branching` chooses by `probing` among the `splits` that
`candidates` suggests. `threads` share one tree. `plain_cases` need none, and a `bounded` search
gives up after so much effort.
"""
