"""Tours. The `heuristic` runs `annealing`, which `kicks` a `route` and mends it by local `moves`,
and takes the best parts of its results by `recombination`.
"""
