"""Write a file so that a reader finds the old content or the new, never a part."""

import os
import uuid
from pathlib import Path


def write_atomically(path: str | Path, data: bytes | str) -> None:
    """Replace the file, and make its folder if need be. Text is written as UTF-8.

    Raises:
        OSError: With `path` as its file name. The old content is intact and nothing is left over.
    """
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A device or a pipe, such as /dev/stdout, must not be replaced by a file.
            target.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(target)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
