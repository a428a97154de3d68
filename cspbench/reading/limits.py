"""The largest input that is accepted. docs/files.md states each limit."""

MAX_STOPS = 10_000
MAX_VERTICES = 200_000
MAX_STOPS_TIMES_VERTICES = 200_000_000
MAX_FILE_BYTES = 256 * 2**20
MAX_LINES = 20_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 16_384  # of a table that is no matrix
MAX_POINT_CELLS = 2**25
MAX_SPARE_VALUES = 2_000_000
MAX_TSPLIB_BYTES = 64 * 2**20
MAX_JSON_BYTES = 64 * 2**20
MAX_JSON_PARTS = 2_000_000

# With these, the length of any tour is exact in the 64-bit floats that solvers compute with.
MAX_COST = 10**9
MAX_COORDINATE = 10**12
MAX_DECIMALS = 15
