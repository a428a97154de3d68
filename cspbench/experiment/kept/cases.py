"""The instances of stored records, found again by their fingerprints. Nothing is executed."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cspbench.errors import InputError
from cspbench.experiment.config_file import (
    chosen_in,
    find_config,
    instances_of,
    narrowed,
    read_document,
)
from cspbench.experiment.kept.config import kept_configs
from cspbench.experiment.sources import Cover, Source, find_files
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
    for source, cover in _candidates(documents, records, wanted, faults):
        try:
            with warnings.catch_warnings(action="ignore"):  # The run has given them.
                instance, _ = source.case(cover)
        except InputError as fault:
            faults.append(fault)
            continue
        if instance.fingerprint in wanted:
            wanted.remove(instance.fingerprint)
            yield Case(instance, source.files(cover))
        if not wanted:
            return


def _candidates(
    documents: Sequence[Value],
    records: Collection[Record],
    wanted: Collection[str],
    faults: list[InputError],
) -> Iterator[tuple[Source, Cover]]:
    """The configs' cases come first. An earlier release kept none, nor what `--k` it was given."""
    configs = []
    for document in documents:
        configs.append(whole := instances_of(document, faults))
        try:
            configs.append(narrowed(whole, document, chosen_in(document) | {"methods": ()}))
        except InputError as fault:
            faults.append(fault)
    listed = dict.fromkeys(
        (source, cover)
        for config in configs
        for source in config.sources
        for cover in source.covers_among(config.covers)
    )
    yield from listed
    left = {(r.result.instance, r.result.k) for r in records if r.fingerprint in wanted}
    for name, k in sorted(left, key=str):
        sources = [source for source, _ in listed if source.is_called(name.split(" ")[0])]
        if is_bundled(name):
            sources += [Source(path=path, place="") for path in find_files(name, Path())]
        tried = ((source, Cover(k=k)) for source in dict.fromkeys(sources) if k is not None)
        yield from (pair for pair in tried if pair not in listed)


def _placed(document: Value) -> Value:
    """If an experiment's folder was moved away from its files, look for them from here."""

    def lacks(one: Value) -> int:
        faults: list[InputError] = []
        instances_of(one, faults)
        return len(faults)

    return min(document, replace(document, folder=Path()), key=lacks)
