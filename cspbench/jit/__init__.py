"""Hot loops are compiled by numba through the `decorators`, and kept on disk by the `cache`."""
