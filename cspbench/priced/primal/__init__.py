"""Tours. The `heuristic` fills a `population` by `annealing`, which `kicks` a `route` and mends it
by local `moves`, and then improves the population by `crossover`.
"""
