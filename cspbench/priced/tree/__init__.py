"""The `search` takes open nodes from the `frontier`. Each `node` is closed by `bounding`, or
`branching` chooses one of its `splits`.
"""
