"""Running jobs under limits. `runner` hands each to an `executor`, on this machine (`local`) or on
Dask (`cluster`), and stores it as it ends. `recording` checks what a run said and makes its record.
"""
