from contextlib import closing

import pytest

from cspbench.execution.cluster.batch.key_file import KeyFile, clear_stale_keys


@pytest.fixture
def key(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    with closing(KeyFile("secret")) as key:
        key.keep()
        yield key


def test_only_a_key_without_a_runner_is_cleared(key, tmp_path):
    (tmp_path / ".cspbench-tls-stale.pem").touch()
    (tmp_path / "mine.pem").touch()
    clear_stale_keys()
    assert set(tmp_path.iterdir()) == {key.path, tmp_path / "mine.pem"}


def test_a_key_that_another_runner_cleared_is_written_again(key):
    key.path.unlink()
    key.keep()
    assert (key.path.read_text(), key.path.stat().st_mode & 0o777) == ("secret", 0o600)
    key.close()
    assert not key.path.exists()


def test_a_local_run_clears_keys_too_and_a_dry_run_does_not(lab, monkeypatch):
    monkeypatch.setenv("HOME", str(lab.folder))
    (stale := lab.folder / ".cspbench-tls-stale.pem").touch()
    lab.config()
    lab.to_do()
    assert stale.exists()
    assert lab.run().exit_code == 0
    assert not stale.exists()
