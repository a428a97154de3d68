"""`cspbench archive`."""

import io
import zipfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import click

from cspbench.cli.messages import say
from cspbench.printable import printable


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("file", metavar="FILE.zip", type=click.Path(path_type=Path))
@click.option("--config", metavar="CONFIG", help="For a folder that keeps none.")
@click.option("--with-homes", is_flag=True, help="Also pack the files that tell where homes are.")
def archive(folder: Path, file: Path, config: str | None, with_homes: bool) -> None:
    """Pack an experiment for a referee, and list what is packed.

    The archive has the records, the certificates, the tables, the config, the input files, the
    methods' files and the versions. Where it is unpacked, 'verify .' and 'table .' work.

    \b
    Example:
      cspbench archive results/study study.zip
    """
    from cspbench.cli.experiments.audit import experiments_in
    from cspbench.experiment.kept.archive import contents_of
    from cspbench.writing.destinations import check_outputs, format_of
    from cspbench.writing.files import write_output

    format_of(file, [".zip"])
    experiments = experiments_in(folder)
    files: dict[Path, Path | str] = {}
    withheld: set[Path] = set()
    for experiment in experiments:
        contents = contents_of(experiment, config, with_homes=with_homes)
        top = Path() if len(experiments) == 1 else experiment.relative_to(folder)
        files |= {top / name: content for name, content in contents.files.items()}
        withheld |= contents.withheld
    copied = [content for content in files.values() if isinstance(content, Path)]
    check_outputs({"the archive": file}, [*copied, *withheld])
    write_output(file, _zipped(files))
    _list(files)
    for path in sorted(withheld):
        say(
            f"left out: {path.name}, which tells where homes are; "
            "without it `verify` cannot check those runs, and --with-homes packs it"
        )


def _zipped(files: Mapping[Path, Path | str]) -> bytes:
    """Of a file's mode and time, keep only whether it is a program."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as zipped:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name.as_posix())
            is_program = isinstance(content, Path) and content.stat().st_mode & 0o100
            entry.external_attr = (0o100755 if is_program else 0o100644) << 16
            body = content.read_bytes() if isinstance(content, Path) else content
            zipped.writestr(entry, body, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _list(files: Mapping[Path, Path | str]) -> None:
    """Name each file, but only count the records and their certificates."""
    runs = {
        name for name in files if name.parts[-4:-3] == ("results",) and name.parent.name == "runs"
    }
    counts = Counter(name.parent / f"*{name.suffix}" for name in runs)
    for name in sorted(files.keys() - runs | counts.keys()):
        click.echo(printable(name.as_posix()) + (f" ({counts[name]})" if name in counts else ""))
