"""Tours. The `heuristic` plans turns of `evolution`, on the whole map or in a `window`. That founds
a population by the `annealer`, which starts `local` search from a `walk` along the LP's point, and
improves it by `breeding`. `detours` stand in for missing roads where few are there.
A `draft` needs no compiled code, and is no part of the search.
"""
