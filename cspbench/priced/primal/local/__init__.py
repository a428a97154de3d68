"""Local search. `annealing` `kicks` a `route` on a `terrain`, and mends it by `descent`.

That changes the order by `two_way` or `one_way` moves, and under a `budget` trades visits too.
"""
