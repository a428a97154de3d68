"""An instance as an earlier release read it, so that the runs which it stored still count."""

import contextlib
import warnings
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from cspbench.errors import InputError
from cspbench.experiment.sources import Cover, Source
from cspbench.instance.model import Instance


def as_read_before(
    source: Source, cover: Cover, instance: Instance, fingerprints: Container[str]
) -> tuple[Instance, str] | None:
    """Return the reading that has one of these fingerprints, and how it differs from today's."""
    for words, options in _earlier_readings(instance):
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
            earlier = source.load(cover, options)
            if earlier.fingerprint in fingerprints:
                return replace(earlier, name=instance.name), words
    return None


def _earlier_readings(instance: Instance) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "a pair with no road was never a leg", {"direct_legs": True}
