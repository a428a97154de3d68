"""The methods that a config brings: a `command`, whose `program` runs on a pseudo-terminal, or a
Python `function`. Their `code` is their identity. Nothing of it is executed before a run.
"""
