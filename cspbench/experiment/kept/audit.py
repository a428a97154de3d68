"""The check of every tour and certificate that an experiment has stored."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cspbench.errors import CheckError, InputError
from cspbench.experiment.kept.finding import documents_of, find_cases
from cspbench.experiment.resume import Stored, check_record
from cspbench.instance.model import Instance
from cspbench.methods.verify import verify
from cspbench.records.json_format import LaterFormatError
from cspbench.records.record import NO_TOUR
from cspbench.records.store import read_record, record_files


@dataclass
class Audit:
    """What held, and what did not.

    Attributes:
        failures: A line for each record that is false or damaged, or whose instance is not found.
        unproved: For each method, how many of its lower bounds no certificate proves.
    """

    tours: int = 0
    certificates: int = 0
    failures: list[str] = field(default_factory=list)
    unproved: Counter[str] = field(default_factory=Counter)


def audit(
    folder: Path, config: str | None, progress: Callable[[int, int], None] = lambda *_: None
) -> Audit:
    """Check an experiment against its instances, which `config` or the kept configs lead to."""
    found = Audit()
    waiting = _claims(folder, found)
    records = [stored.record for alike in waiting.values() for stored in alike]
    documents, done = documents_of(folder, config), 0
    faults: list[InputError] = []
    for case in find_cases(documents, records, faults):
        alike = waiting.pop(case.instance.fingerprint)
        _check_alike(alike, case.instance, found)
        progress(done := done + len(alike), len(records))
    cause = "no instance of the config has its content now" if documents else "give --config"
    for alike in waiting.values():
        result = alike[0].record.result
        name = result.instance + ("" if result.k is None else f" k={result.k}")
        runs = alike[0].path.name + (f" and {len(alike) - 1} more" if len(alike) > 1 else "")
        found.failures.append(f"{name} is not found, so {runs} cannot be checked: {cause}")
    if waiting:
        found.failures += dict.fromkeys(map(str, faults))
    return found


def _claims(folder: Path, found: Audit) -> dict[str, list[Stored]]:
    """Return the records that claim anything, by their instance."""
    claims: dict[str, list[Stored]] = {}
    for path in record_files(folder):
        try:
            record = read_record(path)
        except LaterFormatError:
            raise
        except InputError as fault:
            found.failures.append(str(fault))
            continue
        result = record.result
        if (
            result.tour
            or result.lb is not None
            or NO_TOUR in result.statistics
            or record.is_altered
        ):
            claims.setdefault(record.fingerprint, []).append(Stored(path, record))
    return claims


def _check_alike(alike: Sequence[Stored], instance: Instance, found: Audit) -> None:
    """Check the records of one instance, and then the bounds that rest on trust against tours."""
    held, trusted = [], []
    for stored in alike:
        try:
            check_record(stored.record, instance)
            is_proved = _is_proved(stored, instance)
        except (CheckError, InputError) as fault:
            found.failures.append(f"{stored.path}: {fault}")
            continue
        result = stored.record.result
        held += [] if result.ub is None else [(result.ub, stored.path.name)]
        found.certificates += is_proved
        if not is_proved and (result.lb or NO_TOUR in result.statistics):
            trusted.append(stored)
    found.tours += len(held)
    best, finder = min(held, default=(None, ""))
    for stored in trusted:
        result = stored.record.result
        if best is not None and (result.lb is None or result.lb > best):
            claim = "that no tour exists" if result.lb is None else f"the lower bound {result.lb}"
            found.failures.append(f"{stored.path}: it gives {claim}, but {finder} has {best}")
        else:
            found.unproved[result.method] += 1


def _is_proved(stored: Stored, instance: Instance) -> bool:
    """Say whether a certificate proves the record's bound. One that fails is an error."""
    record, certificate = stored.record, stored.path.with_suffix(".cert")
    if not certificate.is_file():
        return False
    proved, lb = verify(instance, certificate), record.result.lb
    if proved.no_tour or NO_TOUR in record.result.statistics:
        # An interrupt may come after the proof, while the run looks for the limit at fault.
        is_unsaid = proved.no_tour and not record.is_finished
        if proved.no_tour != (NO_TOUR in record.result.statistics) and not is_unsaid:
            raise CheckError("it and its certificate disagree on whether a tour exists")
        return True
    # A search that was cut short may have gone on a little between its record and its proof.
    was_cut_short = record.lb_seal or not record.is_finished
    if (lb != proved.lb and not was_cut_short) or ((lb or 0) > proved.lb and not record.lb_seal):
        raise CheckError(f"its lower bound is {lb}, and its certificate proves {proved.lb}")
    return (lb or 0) <= proved.lb
