"""The file in the home folder from which batch jobs read their TLS key.

Its runner holds a lock on it, so a file without one was left by a runner that was killed.
"""

import contextlib
import os
import uuid
from pathlib import Path
from typing import BinaryIO

_NAME = ".cspbench-tls-{}.pem"


class KeyFile:
    def __init__(self, pem: str) -> None:
        self.path = Path.home() / _NAME.format(uuid.uuid4().hex)
        self._pem = pem.encode()
        self._file: BinaryIO | None = None

    def keep(self) -> None:
        """Write the file unless it is there.

        Where locks do not reach across login nodes, another runner may have taken it for stale.
        """
        if self.path.exists():
            return
        self.close()
        private = os.open(self.path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        self._file = os.fdopen(private, "wb", buffering=0)
        _try_lock(self._file)
        self._file.write(self._pem)
        os.fsync(private)  # Other machines are about to read it.

    def close(self) -> None:
        if self._file is not None:
            self._file.close()  # first, because NFS only renames a file that is open
            self._file = None
            self.path.unlink(missing_ok=True)


def clear_stale_keys() -> None:
    with contextlib.suppress(OSError, RuntimeError):  # There may be no home folder.
        for path in Path.home().glob(_NAME.format("*")):
            with contextlib.suppress(OSError):
                with path.open("r+b") as file:
                    stale = _try_lock(file)
                if stale:
                    path.unlink()


def _try_lock(file: BinaryIO) -> bool:
    """Lock a file where the file system can, and return False only if another holds it."""
    import fcntl  # Windows lacks it, and has no key files either.

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True
