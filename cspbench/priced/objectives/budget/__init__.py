"""The most weight within a budget.

The `objective` bounds it by its own `rows` and `cuts`, and a `knapsack`.
Its `annealer` has `moves` that trade weight for length, and `polish` shortens the last tour.
"""
