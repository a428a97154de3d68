"""Refuse an instance that plainly has no tour. Where roads are missing, a solver proves the rest.

`demands` finds whom the usable stops cannot serve, with the `parts` of the roads, and `clusters`
checks what --exactly-once needs.
"""
