"""The paper: its inequalities, Algorithms 1 to 3 (`integer`, `exact` and `heuristic`), which know
no solver, and the five methodologies that combine them on its formulation.
"""
