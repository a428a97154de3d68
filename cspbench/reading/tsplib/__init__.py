"""TSPLIB files: the `sections` that all share, and an `instance` with its listed `weights`.

GTSPLIB and OPLib have `extensions`.
"""
