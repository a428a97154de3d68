"""The instances of stored records, found again by their fingerprints. Nothing is executed."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError
from cspbench.experiment.cases import as_read_before
from cspbench.experiment.config_file import (
    chosen_in,
    find_config,
    instances_of,
    narrowed,
    read_document,
)
from cspbench.experiment.kept.config import kept_configs
from cspbench.experiment.sources import Cover, Source
from cspbench.experiment.yaml_values import Value
from cspbench.instance.load import is_bundled
from cspbench.instance.model import Instance
from cspbench.records.record import Record


@dataclass(frozen=True)
class Case:
    """An instance, and the user's files that it is made of, by the option that names each."""

    instance: Instance
    files: Mapping[str, Path]


def documents_of(folder: Path, config: str | None) -> list[Value]:
    """Return the config that is given, if any, and then those that an experiment keeps."""
    given = [] if config is None else [find_config(config)]
    return [_placed(read_document(path)) for path in (*given, *kept_configs(folder))]


def find_cases(
    documents: Sequence[Value], records: Collection[Record], faults: list[InputError]
) -> Iterator[Case]:
    """Yield each instance that has a record, once. `faults` is told of any that does not load."""
    wanted = {record.fingerprint for record in records}
    earlier: dict[tuple[str, int | None], set[str]] = {}
    for record in (record for record in records if record.seal is None):
        earlier.setdefault((record.result.instance, record.result.k), set()).add(record.fingerprint)
    listed = dict.fromkeys(pair for document in documents for pair in listed_in(document, faults))
    for source, cover in chain(listed, _unlisted(listed, records, wanted)):
        if not wanted:
            return
        for case in loaded([(source, cover)], faults):
            instance = case.instance
            if instance.fingerprint in wanted:
                wanted.remove(instance.fingerprint)
                yield case
            if wanted & earlier.get((instance.name, instance.k), set()) and (
                found := as_read_before(source, cover, instance, wanted)
            ):
                wanted.remove(found[0].fingerprint)
                yield Case(found[0], case.files)


def listed_in(document: Value, faults: list[InputError]) -> list[tuple[Source, Cover]]:
    """Return a config's cases, and those that `run` was given in their place."""
    configs = [whole := instances_of(document, faults)]
    try:
        configs.append(narrowed(whole, document, chosen_in(document) | {"methods": ()}))
    except InputError as fault:
        faults.append(fault)
    pairs = (
        (source, cover)
        for config in configs
        for source in config.sources
        for cover in source.covers_among(config.covers)
    )
    return list(dict.fromkeys(pairs))


def loaded(pairs: Iterable[tuple[Source, Cover]], faults: list[InputError]) -> Iterator[Case]:
    for source, cover in pairs:
        try:
            with warnings.catch_warnings(action="ignore"):  # The run has given them.
                instance, _ = source.case(cover)
        except InputError as fault:
            faults.append(fault)
        else:
            yield Case(instance, source.files(cover))


def _unlisted(
    listed: Collection[tuple[Source, Cover]], records: Collection[Record], wanted: Collection[str]
) -> Iterator[tuple[Source, Cover]]:
    """Yield what the records that are left may be of. An earlier release kept no `--k`."""
    left = {(r.result.instance, r.result.k) for r in records if r.fingerprint in wanted}
    for name, k in sorted(left, key=str):
        sources = [source for source, _ in listed if source.is_called(name.split(" ")[0])]
        if is_bundled(name):
            sources.append(Source(path=INSTANCES / f"{name}.tsp", place=""))
        tried = ((source, Cover(k=k)) for source in dict.fromkeys(sources) if k is not None)
        yield from (pair for pair in tried if pair not in listed)


def _placed(document: Value) -> Value:
    """If an experiment's folder was moved away from its files, look for them from here."""

    def lacks(one: Value) -> int:
        faults: list[InputError] = []
        instances_of(one, faults)
        return len(faults)

    return min(document, replace(document, folder=Path()), key=lacks)
