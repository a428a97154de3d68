"""Refuse an instance that plainly has no tour. Where roads are missing, a solver proves the rest.

`usable` finds the stops that a tour could visit, `demands` whom those cannot serve, and `clusters`
checks what --exactly-once needs.
"""
