"""CSP-Fleet, our solver for several rounds. docs/fleet.md explains it.

`method` puts a problem into a `network`, and takes turns between the search for `plans/` and the
bounds: from `columns/`, which also prove, and from `arcs`. They share their `progress`, and solve
each linear `highs_model` with HiGHS. `obstacles` says why no plan exists.
"""
