"""CSP-Fleet, our solver for several rounds. docs/fleet.md explains it.

`method` puts a problem into a `network`, whose rounds have `costs` and perhaps `seats/`. It takes
`turns` on a `schedule` between the search for `plans/` and the bounds: the `fewest` rounds,
`columns/` and `edges/`. They share their `progress`, and solve each LP as a `highs_model`.
`obstacles` says why no plan exists, and `certify` writes a proof down, with its rows' `reasons`.
"""
