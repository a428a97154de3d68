"""Local search. `annealing` `kicks` a `route`, mends it by `descent`, and keeps the `best`.

The order changes by `two_way` or `one_way` moves. All read the `data`, through which an objective
can put in moves of its own.
"""
