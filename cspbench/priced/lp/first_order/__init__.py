"""A first-order method, whose steps cost far less than pivots once the LP is large. The `matrix` is
held as bits, and `steps` iterates, by the sizes from `scaling`. `probes` iterates on many variants
of one LP, in vector lanes.
"""
