"""Hot loops are compiled by numba through the `decorators`, and kept on disk by the `cache`.

`lanes` gives them vectors, and a `second_compiler` shares the work. Only `internals` touches
numba's private parts, and nothing outside this package imports numba.
"""
