"""The methods that a config brings: a Python `function`, or a `command`, whose `starter` runs its
`program` on a pseudo-terminal. Their `code` is their identity. None is executed before a run.
"""
