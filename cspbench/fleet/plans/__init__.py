"""Good plans: `ruin` and `recreate` change a `draft`, `annealing` repeats that, and the `planner`
schedules it and has the rounds that it met `recombined`.

With seats, a draft has a `seating` that `reseat` mends, and `refill` stands in for `recreate`.
Either puts each stop in the best of its `places`.
"""
