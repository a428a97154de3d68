"""Checking what a user hands over: a certificate, or a file that holds one or a tour."""

import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cspbench.errors import CheckError, InputError
from cspbench.instance.model import Instance
from cspbench.methods.changes import explain
from cspbench.problem.rounds import check_rounds
from cspbench.problem.tour import check_tour, tour_cost
from cspbench.proof.allowance import Allowance
from cspbench.proof.certificate import GZIP_MARK, GZIP_WINDOW, LARGEST_FILE, decode
from cspbench.proof.checker import Progress, Proved, check_certificate
from cspbench.proof.fields import at
from cspbench.reading.source import Source
from cspbench.writing.read_back.rounds import read_rounds

__all__ = ["Proved", "read_proof", "read_route", "say_of_proof", "say_of_rounds", "verify"]

Reload = Callable[[dict[str, Any]], Instance]

_LAST_OF_EARLIER_READINGS = 3  # The releases that wrote these versions read some files otherwise.


def verify(instance: Instance, certificate: bytes | str | os.PathLike[str]) -> Proved:
    """Check a certificate in exact arithmetic, without a solver.

    Args:
        instance: The instance that it is for.
        certificate: A result's `certificate`, or the path of a file that holds one.

    Returns:
        The proved bounds, as `lb` and `ub`, in the instance's own units. Under a budget they
        bound the weight that is left unserved.

    Raises:
        CheckError: If the proof fails. The message names the first step that does.
        InputError: If an argument is wrong, or the file cannot be read.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"verify takes an Instance, not {type(instance).__name__}")
    if isinstance(certificate, bytes | bytearray):
        return _in_user_units(instance, _checked(instance, bytes(certificate)))
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(
            "verify takes a path, or the certificate of a result that was solved with "
            f"certify=True, not {type(certificate).__name__}"
        )
    return _in_user_units(instance, read_proof(instance, Path(certificate)))


def read_route(instance: Instance, path: Path) -> list[list[int]] | None:
    """Return the rounds in a file, unchecked, or None if it is a certificate."""
    if path.suffix.lower() == ".cert" or not _is_tour(_read(path)):
        return None
    return read_rounds(path, instance)


def read_proof(
    instance: Instance,
    path: Path,
    progress: Progress = lambda *_: None,
    reload: Reload | None = None,
) -> Proved:
    """Return what a certificate's file proves, in the instance's whole units.

    `reload` loads the same files with more options, to find those that an old certificate needs.
    """
    data = _read(path)
    with at(str(path)):
        return _checked(instance, data, progress, reload)


def say_of_rounds(instance: Instance, rounds: list[list[int]]) -> str:
    """Return a line that says what they achieve, or raise `CheckError` with what is wrong."""
    what = "length plus visit costs" if instance.visit_costs.any() else "length"
    if instance.has_rounds:
        total = instance.in_user_units(check_rounds(instance, rounds))
        return f"covering plan of {len(rounds)} round{'s' * (len(rounds) > 1)}: {what} {total}"
    objective, kind = check_tour(instance, rounds[0]), "path" if instance.is_path else "tour"
    cost = f"{what} {instance.in_user_units(tour_cost(instance, rounds[0]))}"
    if instance.walks is not None:
        cost += f", {instance.objective.noun} {instance.objective.in_user_units(objective)}"
    if instance.objective.serves_all:
        return f"covering {kind}: {cost}"
    return f"{kind} within the budget: {_served(instance, objective)}, {cost}"


def say_of_proof(instance: Instance, proved: Proved) -> str:
    kind = "plan" if instance.has_rounds else "tour"
    if proved.no_tour:
        return f"proved: no {kind} exists"
    if instance.objective.serves_all:
        shown = _in_user_units(instance, proved)
        if shown.lb == shown.ub:
            return f"optimal: {shown.ub}"
        upper = f"no {kind}" if shown.ub is None else f"upper bound: {shown.ub}"
        return f"lower bound: {shown.lb}, {upper}"
    served = "no tour" if proved.ub is None else _served(instance, proved.ub)
    bound = instance.weight_in_user_units(instance.total_weight - proved.lb)
    return f"optimal: {served}" if proved.lb == proved.ub else f"{served}, served bound {bound}"


def _checked(
    instance: Instance,
    data: bytes,
    progress: Progress = lambda *_: None,
    reload: Reload | None = None,
) -> Proved:
    try:
        return check_certificate(instance, data, progress)
    except CheckError as error:
        fault = type(error)(*error.args)  # without the frames, which hold the whole certificate
    content = decode(data, Allowance(len(data), instance))
    stated = content.get("fingerprint")
    is_misread = stated != instance.fingerprint and content["version"] <= _LAST_OF_EARLIER_READINGS
    why = explain(instance, stated, reload) if is_misread else None
    raise fault if why is None else CheckError(why)


def _served(instance: Instance, unserved: float) -> str:
    weights = instance.total_weight - unserved, instance.total_weight
    return "served {} of {}".format(*map(instance.weight_in_user_units, weights))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Source(path).error(f"cannot be read: {error.strerror}") from None


def _in_user_units(instance: Instance, proved: Proved) -> Proved:
    ub = None if proved.ub is None else instance.objective.in_user_units(proved.ub)
    return Proved(instance.objective.in_user_units(proved.lb), ub)


def _is_tour(data: bytes) -> bool:
    """A tour is GeoJSON, or text that does not open as JSON does. It may be gzipped too."""
    start = data[:4096]
    if GZIP_MARK.startswith(start[:2]):
        packed, start = start, b""
        with suppress(zlib.error):
            start = zlib.decompressobj(GZIP_WINDOW).decompress(packed, 4096)
    return start.lstrip()[:1] not in (b"", b"{", b"[") or b'"features"' in start
