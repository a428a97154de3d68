"""A config's instances, loaded. One that has runs of an earlier release is read as it was then."""

import contextlib
import warnings
from collections.abc import Container, Mapping, Set
from dataclasses import replace

from cspbench.errors import InputError
from cspbench.experiment.config import Config
from cspbench.experiment.sources import Cover, Source
from cspbench.instance.model import Instance
from cspbench.known import Described, match_known, read_known
from cspbench.methods.changes import earlier_readings
from cspbench.records.record import Origin


def load_cases(
    config: Config, earlier: Mapping[tuple[str, int | None], Set[str]]
) -> dict[Instance, Origin]:
    """Load each instance once. Two that differ must not share a row of the table."""
    cases: dict[tuple[str, int | None], tuple[Instance, Origin]] = {}
    covers = list(dict.fromkeys(config.covers))
    for source in dict.fromkeys(config.sources):
        for cover in source.covers_among(covers):
            instance, origin = source.case(cover, covers)
            stored = earlier.get((instance.name, instance.k), ())
            if stored and instance.fingerprint not in stored:
                instance = _as_stored(source, cover, instance, stored)
            first, _ = cases.setdefault((instance.name, instance.k), (instance, origin))
            if first.fingerprint != instance.fingerprint:
                raise InputError(
                    f"{source.place or source.path}: another instance is called {instance.name!r} "
                    f"too; list this one as {source.renamed(config.sources)}"
                )
    return dict(cases.values())


def _as_stored(
    source: Source, cover: Cover, instance: Instance, stored: Container[str]
) -> Instance:
    if not (found := as_read_before(source, cover, instance, stored)):
        return instance
    warnings.warn(
        f"{instance.name}: its runs are from a release in which {found[1]}, and the experiment "
        "keeps to that; --force makes them again as it is read now",
        stacklevel=2,
    )
    return found[0]


def check_known(config: Config, origins: Mapping[Instance, Origin]) -> None:
    """Refuse now a file that the tables would refuse after the runs."""
    if config.known is None:
        return
    cases = [
        Described(
            name=instance.name,
            content=instance.fingerprint,
            options={"k": instance.k, "n": instance.n, **origin.options},
            has_budget=instance.budget is not None,
        )
        for instance, origin in origins.items()
    ]
    known = read_known(config.known)
    families = {
        name.casefold()
        for origin in origins.values()
        if origin.family
        for name in (origin.name, origin.family, origin.family.split(" ")[0])
    }
    if not match_known(known, cases) and not families & {row.instance.casefold() for row in known}:
        warnings.warn(f"{config.known}: no row is of an instance of this run", stacklevel=2)


def as_read_before(
    source: Source, cover: Cover, instance: Instance, fingerprints: Container[str]
) -> tuple[Instance, str] | None:
    """Return the reading that has one of these fingerprints, and how it differs from today's."""
    for words, options in earlier_readings(instance):
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
            earlier = source.load(cover, options)
            if earlier.fingerprint in fingerprints:
                return replace(earlier, name=instance.name), words
    return None
