import os
import signal
from pathlib import Path

import pytest

from cspbench.errors import InputError
from cspbench.writing.files import Output, write_each, write_output


@pytest.fixture(autouse=True)
def _heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and `write_each` respects that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_stored_run_is_kept_even_if_nobody_checked(tmp_path):
    (record := tmp_path / "run.json").write_text('{"format_version": 9, "seed": 0}')
    with pytest.raises(InputError, match="a stored run"):
        write_output(record, "page")
    assert "format_version" in record.read_text()


def test_each_output_is_tried_and_each_failure_is_told(tmp_path):
    outputs = [
        Output(Path("/dev/full"), lambda: "lost"),
        Output(tmp_path / "faulty", lambda: 1 / 0),
        Output(tmp_path / "last", lambda: "kept"),
    ]
    with pytest.warns(match="faulty is not written"), pytest.raises(OSError, match="No space"):
        write_each(outputs)
    assert (tmp_path / "last").read_text() == "kept"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_waits_until_all_are_written(tmp_path, number):
    def interrupted():
        signal.raise_signal(number)
        return "first"

    with pytest.raises(KeyboardInterrupt):
        write_each([Output(tmp_path / "a", interrupted), Output(tmp_path / "b", lambda: "second")])
    assert [(tmp_path / name).read_text() for name in "ab"] == ["first", "second"]


def test_ctrl_c_ends_the_wait_for_a_pipe_that_nobody_reads(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    before = signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)

    def last():
        signal.setitimer(signal.ITIMER_REAL, 0)
        return "kept"

    try:
        with pytest.raises(KeyboardInterrupt):
            write_each([Output(pipe, lambda: "unread"), Output(tmp_path / "last", last)])
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert (tmp_path / "last").read_text() == "kept"
