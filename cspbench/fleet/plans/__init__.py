"""Good plans: `ruin` and `recreate` change a `draft`, `annealing` repeats that, and the `planner`
schedules it and has the rounds that it met `recombined`.
"""
