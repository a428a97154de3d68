import pickle
import shutil
import tempfile
from pathlib import Path

import pytest

from cspbench.errors import CheckError
from cspbench.methods.own import code
from cspbench.methods.own.code import Code


@pytest.fixture
def on_another_machine(lab, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(lab.folder))
    lab.write("project/build/mine", "#!/bin/sh\n")
    lab.write("project/configs/weights", "1 2 3")

    def send():
        read = Code.read(lab.folder / "project/configs", map(Path, ("../build/mine", "weights")))
        assert read.place() == lab.folder / "project/configs"
        shutil.rmtree("project")
        return pickle.loads(pickle.dumps(read))

    return send


def test_files_travel_to_a_worker_that_lacks_them(on_another_machine):
    folder = on_another_machine().place()
    assert (folder / "weights").read_text() == "1 2 3"
    assert (folder / "../build/mine").stat().st_mode & 0o100


def test_a_file_that_is_too_large_to_travel_must_be_there(on_another_machine, monkeypatch):
    monkeypatch.setattr(code, "_MOST_BYTES_CARRIED", 12)
    with pytest.raises(CheckError, match="weights is not here as it was"):
        on_another_machine().place()
