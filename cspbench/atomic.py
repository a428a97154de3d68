"""Write a file so that a reader finds the old content or the new, never a part."""

import contextlib
import os
import shutil
import stat
import sys
import uuid
from pathlib import Path

_MOST_LINKS = 40


def write_atomically(path: str | Path, data: bytes | str) -> None:
    """Replace the file, and make its folder if need be. Text is written as UTF-8.

    The new file has the permissions of the old. A stream is written to, and not replaced.

    Raises:
        OSError: With `path` as its file name. The old content is intact and nothing is left over.
    """
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    target = Path(path)
    try:
        if (descriptor := _descriptor(target)) is not None:
            # To open it anew would erase a log that the shell has opened for appending.
            with contextlib.suppress(OSError):
                sys.stdout.flush()
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.write(content)
        elif is_stream(target):
            target.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(target)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def is_stream(path: Path) -> bool:
    """Say whether it is a device, a pipe, or a file that this process was given open."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


def _descriptor(path: Path) -> int | None:
    """Return the open file that a name like /dev/fd/3 stands for, or that is our own output."""
    place = path.absolute()
    for _ in range(_MOST_LINKS):
        if place.name.isdecimal() and os.path.realpath(place.parent) == os.path.realpath("/dev/fd"):
            return int(place.name)
        if not place.is_symlink():
            break
        place = place.parent / place.readlink()
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    mode = 0o600 if target.exists() else 0o666
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as stream:
            # The old file may be gone by now, and some file systems keep no permissions.
            with contextlib.suppress(OSError):
                _copy_permissions(target, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    for owner, group in ((-1, status.st_gid), (status.st_uid, -1)) if os.name == "posix" else ():
        with contextlib.suppress(OSError):
            os.chown(new, owner, group)
    shutil.copystat(old, new)  # with any access control list
    if new.stat().st_gid != status.st_gid:  # Another group must not inherit the rights.
        new.chmod(stat.S_IMODE(status.st_mode) & ~stat.S_IRWXG)
