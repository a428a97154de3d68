"""Checking what a user hands over: a certificate, or a file that holds one or a tour."""

import os
import zlib
from contextlib import suppress
from pathlib import Path

from cspbench.errors import InputError
from cspbench.problem.tour import check_tour
from cspbench.proof.certificate import GZIP_MARK, GZIP_WINDOW, LARGEST_FILE
from cspbench.proof.checker import Progress, Proved, check_certificate
from cspbench.proof.fields import at
from cspbench.reading.formats.tour_file import read_tour
from cspbench.reading.instance import Instance
from cspbench.reading.source import Source


def verify(instance: Instance, certificate: bytes | str | os.PathLike[str]) -> Proved:
    """Check a certificate in exact arithmetic, without a solver.

    Args:
        instance: The instance that it is for.
        certificate: A result's `certificate`, or the path of a file that holds one.

    Returns:
        The proved bounds, as `lb` and `ub`, in the instance's own units.

    Raises:
        CheckError: If the proof fails. The message names the first step that does.
        InputError: If an argument is wrong, or the file cannot be read.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"verify takes an Instance, not {type(instance).__name__}")
    if isinstance(certificate, bytes | bytearray):
        return _in_user_units(instance, check_certificate(instance, bytes(certificate)))
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(
            "verify takes a path, or the certificate of a result that was solved with "
            f"certify=True, not {type(certificate).__name__}"
        )
    data = _read(Path(certificate))
    with at(str(certificate)):
        return _in_user_units(instance, check_certificate(instance, data))


def verify_file(
    instance: Instance, path: Path, progress: Progress = lambda done, total: None
) -> str:
    """Return a line that says what a certificate or a tour proves, or raise `CheckError`."""
    data = _read(path)
    with at(str(path)):
        if path.suffix.lower() != ".cert" and _is_tour(data):
            total = instance.in_user_units(check_tour(instance, read_tour(path, instance)))
            what = "length plus visit costs" if instance.visit_costs.any() else "length"
            return f"covering tour: {what} {total}"
        proved = _in_user_units(instance, check_certificate(instance, data, progress))
    if proved.lb == proved.ub:
        return f"optimal: {proved.ub}"
    return f"lower bound: {proved.lb}, upper bound: {proved.ub}"


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Source(path).error(f"cannot be read: {error.strerror}") from None


def _in_user_units(instance: Instance, proved: Proved) -> Proved:
    ub = None if proved.ub is None else instance.objective_in_user_units(proved.ub)
    return Proved(instance.objective_in_user_units(proved.lb), ub)


def _is_tour(data: bytes) -> bool:
    """A tour is text that does not open as JSON does. Either kind of file may be gzipped."""
    start = data[:4096]
    if GZIP_MARK.startswith(start[:2]):
        packed, start = start, b""
        with suppress(zlib.error):
            start = zlib.decompressobj(GZIP_WINDOW).decompress(packed, 4096)
    return start.lstrip()[:1] not in (b"", b"{", b"[")
