import os
import resource
import stat
import subprocess
import sys

import pytest

from cspbench.atomic import write_atomically


def test_makes_the_folder_and_replaces_the_file(tmp_path):
    path = tmp_path / "new" / "file"
    write_atomically(path, b"old")
    write_atomically(path, "né\n")
    assert path.read_bytes() == "né\n".encode()
    assert list(path.parent.iterdir()) == [path]


def test_a_failed_write_keeps_the_old_content_and_leaves_nothing(tmp_path):
    path = tmp_path / "file"
    path.write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        with pytest.raises(OSError, match="File too large") as caught:
            write_atomically(path, "x" * 100)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.filename == str(path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_writes_through_a_link(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    link.symlink_to(target)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert target.read_text() == "new"


def test_writes_into_a_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, "data")
        assert reader.read() == b"data"
    assert stat.S_ISFIFO(pipe.stat().st_mode)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_keeps_the_permissions(tmp_path, mode):
    (path := tmp_path / "file").touch()
    path.chmod(mode)
    write_atomically(path, "new")
    assert stat.S_IMODE(path.stat().st_mode) == mode


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log"])
def test_adds_to_a_log_that_is_our_own_output(tmp_path, name):
    (log := tmp_path / "log").write_text("earlier\n")
    script = f"import cspbench.atomic as a; print(1); a.write_atomically({name!r}, '2'); print(3)"
    with log.open("a") as stream:
        subprocess.run([sys.executable, "-c", script], stdout=stream, cwd=tmp_path, check=True)
    assert log.read_text() == "earlier\n1\n23\n"


def test_adds_to_any_file_that_is_open_for_appending(tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        write_atomically(f"/dev/fd/{stream.fileno()}", "later")
    assert log.read_text() == "earlier\nlater"
