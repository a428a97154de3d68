"""Compiled graph code that the paper and CSP-Priced share: `lists` of vertices, the `support` graph
of a point, and a `flow` through it.
"""
