"""A first-order method, whose steps cost far less than pivots once the LP is large. The `matrix`
is held as bits, `lanes` works on eight of them at once, and `steps` iterates.
"""
