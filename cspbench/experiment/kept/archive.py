"""An experiment as the files of an archive: records, tables, config, inputs, code and versions."""

import os
import platform
import re
import shlex
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from importlib import metadata
from pathlib import Path

from cspbench.errors import InputError
from cspbench.experiment.config_file import methods_of, name_of
from cspbench.experiment.kept.config import HEADING, KEPT_CONFIG, OTHER_CONFIGS, rewritten
from cspbench.experiment.kept.finding import Case, documents_of, find_cases, listed_in, loaded
from cspbench.experiment.kept.relocation import Relocation
from cspbench.experiment.yaml_values import Value
from cspbench.known import KNOWN_FILE
from cspbench.records.file_names import experiment_folder
from cspbench.records.json_format import encode_record
from cspbench.records.record import Record
from cspbench.records.store import RUNS, read_record_files
from cspbench.version import __version__
from cspbench.writing.destinations import parts_of

_TABLES = ("results.csv", "table.csv", "table.tex", "table-standalone.tex", KNOWN_FILE)
_BENCHMARKS = {".tsp", ".atsp", ".gtsp", ".oplib", ".vrp", ".ctp", ".xpress"}  # Nobody lives there.
_README = """\
An experiment of cspbench {version}. In this folder:

    cspbench verify .    checks every tour and certificate, and executes nothing from here
    cspbench table .     rebuilds the tables from the records, and executes nothing from here
    cspbench run {config}
                         makes any run that is missing, and so does execute the methods' code
"""


@dataclass
class Contents:
    """Files to copy, and texts to write, by their names in the archive.

    Attributes:
        withheld: The files of homes that are left out.
    """

    files: dict[Path, Path | str] = field(default_factory=dict)
    withheld: set[Path] = field(default_factory=set)


def contents_of(folder: Path, config: str | None, *, with_homes: bool) -> Contents:
    """Return what the archive of an experiment holds, or refuse one that could not be checked."""
    documents = documents_of(folder, config)
    if not documents:
        raise InputError(f"{folder}: it keeps no config; give --config, or `run` it once more")
    documents = [replace(document, folder=document.folder.resolve()) for document in documents]
    stored = read_record_files(folder)
    records = [record for _, record in stored]
    cases = _cases(documents, records)
    inputs = {part for case in cases for path in case.files.values() for part in parts_of(path)}
    homes = {part for case in cases for path in _homes(case) for part in parts_of(path)}
    contents = Contents(withheld=set() if with_homes else homes)
    own = _own_files(documents, records)
    relocation = Relocation(documents, inputs | own)
    is_withheld = {path.resolve() for path in contents.withheld}.__contains__
    for path in sorted(inputs | own):
        if not is_withheld(path.resolve()):
            contents.files[relocation.name_of(path)] = path
    name = name_of(documents[0])
    results = experiment_folder(Path("results"), name)
    ours: dict[Path, Path | str] = {
        **_configs(documents, relocation, results, name),
        Path("README.txt"): _README.format(
            version=__version__, config=shlex.quote(f"{results.name}.yaml")
        ),
        Path("versions.txt"): "".join(f"{line}\n" for line in _versions(records)),
        **{results / name: folder / name for name in _TABLES if (folder / name).is_file()},
    }
    contents.files = ours | contents.files  # An input keeps its name, which the config has.
    for start in (relocation.name_of(document.folder) for document in documents):
        if not any(start in path.parents for path in contents.files):  # Paths lead through it.
            contents.files[start / ".keep"] = ""
    for path, record in stored:
        contents.files[results / RUNS / path.name] = _shown(path, record, with_homes=with_homes)
        if (certificate := path.with_suffix(".cert")).is_file():
            contents.files[results / RUNS / certificate.name] = certificate
    if failed := sum(not record.is_finished for record in records):
        warnings.warn(f"{folder}: runs that failed or did not finish: {failed}", stacklevel=2)
    return contents


def _cases(documents: Sequence[Value], records: Sequence[Record]) -> list[Case]:
    """Return those of the records, and all that the main config needs in order to be read."""
    faults: list[InputError] = []
    cases = list(find_cases(documents, records, faults))
    found = {case.instance.fingerprint for case in cases}
    if lost := next((r for r in records if r.fingerprint not in found and r.result.tour), None):
        cause = faults[0] if faults else "it has changed since; restore it, or remove those runs"
        raise InputError(
            f"the instance of the runs of {lost.result.instance} is not found: {cause}"
        )
    faults.clear()
    with_files = (pair for pair in listed_in(documents[0], faults) if pair[0].files(pair[1]))
    cases += loaded(with_files, faults)
    if faults:
        raise faults[0]
    return cases


def _homes(case: Case) -> list[Path]:
    """The distances from homes give them away as well, and so do homes among the stops."""
    files, instance = case.files, case.instance
    if "homes" in files:
        return [files[key] for key in ("homes", "reach") if key in files]
    if instance.stops == instance.n or "path" not in files:
        return []
    is_benchmark = _BENCHMARKS & set(map(str.casefold, files["path"].suffixes))
    return [] if is_benchmark or instance.coordinates is None else [files["path"]]


def _own_files(documents: Sequence[Value], records: Sequence[Record]) -> set[Path]:
    """Return the methods' files and `known`. The main config's must be those of its runs."""
    versions: dict[str, set[str]] = {}
    for record in records:
        versions.setdefault(record.result.method, set()).add(record.method_version)
    files: set[Path] = set()
    for document in documents:
        faults: list[InputError] = []
        choices, known = methods_of(document, faults)
        if document is documents[0]:
            if faults:
                raise faults[0]
            if known is not None and not known.is_file():
                raise InputError(f"{known}: no such file")
            for choice in choices:
                if choice.version not in versions.get(choice.name, {choice.version}):
                    raise InputError(
                        f"the files of {choice.entry} have changed since its runs; "
                        "restore them, or `run` it again"
                    )
        files.update(path for choice in choices for path in choice.files)
        files.update([known] if known and known.is_file() else [])
    return files


def _configs(
    documents: Sequence[Value], relocation: Relocation, results: Path, experiment: str
) -> dict[Path, str]:
    """Keep each config beside the records, and the main one at the top too, to be run."""
    kept = [results / KEPT_CONFIG]
    kept += [results / OTHER_CONFIGS / f"{number}.yaml" for number in range(1, len(documents))]
    texts = {}
    top = Path(f"{results.name}.yaml"), documents[0]
    for name, document in (top, *zip(kept, documents, strict=True)):
        start = os.path.relpath(relocation.name_of(document.folder), name.parent)
        changes = {"name": experiment, "folder": None if start == "." else start, "cluster": None}
        texts[name] = HEADING + rewritten(relocation.relocated(document), changes)
    return texts


def _shown(path: Path, record: Record, *, with_homes: bool) -> Path | str:
    """A record of format 1 or 2 may draw homes."""
    if with_homes or record.drawing is None:
        return path
    drawing = record.drawing.without_homes()
    return path if drawing == record.drawing else encode_record(replace(record, drawing=drawing))


def _versions(records: Sequence[Record]) -> Iterator[str]:
    yield "# The runs: method, its version, its solver, cspbench and the processor."
    yield from sorted(
        {
            f"{r.result.method}; {r.method_version or '-'}; {r.result.solver} "
            f"{r.provenance.solver_version}; {r.provenance.cspbench_version}; {r.provenance.cpu}"
            for r in records
        }
    )
    yield "\n# Installed where the archive was made."
    yield f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    yield f"cspbench=={__version__}"
    installed = {one.name.casefold(): one for one in metadata.distributions()}
    needs = installed["cspbench"].requires if "cspbench" in installed else []
    names = {re.split(r"[^\w.-]", need)[0].casefold() for need in needs or () if "dev" not in need}
    yield from (f"{name}=={installed[name].version}" for name in sorted(names & installed.keys()))
