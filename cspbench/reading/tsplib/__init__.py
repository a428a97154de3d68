"""TSPLIB files: the `sections` that all share, and an `instance` with its listed `weights`.

GTSPLIB, OPLib and VRPLIB have `extensions`.
"""
