"""Checking a file, whether it holds a certificate or a tour."""

import zlib
from contextlib import suppress
from pathlib import Path

from cspbench.errors import CheckError
from cspbench.problem.formats.tour_file import read_tour
from cspbench.problem.instance import Instance
from cspbench.problem.tour import check_tour
from cspbench.proof.certificate import GZIP_MARK, GZIP_WINDOW, LARGEST_FILE
from cspbench.proof.checker import check_certificate


def verify_file(instance: Instance, path: Path) -> str:
    """Return a line that says what the file proves, or raise `CheckError`."""
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    try:
        if path.suffix.lower() != ".cert" and _is_tour(data):
            length = check_tour(instance, read_tour(path, instance))
            return f"covering tour: length {instance.in_user_units(length)}"
        proved = check_certificate(instance, data)
    except CheckError as error:
        raise CheckError(f"{path}: {error}") from None
    lb, ub = instance.in_user_units(proved.lb), instance.in_user_units(proved.ub)
    return f"optimal: {ub}" if proved.lb == proved.ub else f"lower bound: {lb}, upper bound: {ub}"


def _is_tour(data: bytes) -> bool:
    """A tour is text that does not open as JSON does. Either kind of file may be gzipped."""
    start = data[:4096]
    if GZIP_MARK.startswith(start[:2]):
        packed, start = start, b""
        with suppress(zlib.error):
            start = zlib.decompressobj(GZIP_WINDOW).decompress(packed, 4096)
    return start.lstrip()[:1] not in (b"", b"{", b"[")
