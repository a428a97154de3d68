"""The largest input that is accepted. docs/instances.md states each limit."""

MAX_VERTICES = 10_000
MAX_FILE_BYTES = 64 * 2**20

# With these, the length of any tour is exact in the 64-bit floats that solvers compute with.
MAX_COST = 10**9
MAX_COORDINATE = 10**12
MAX_DECIMALS = 15
