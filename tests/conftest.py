import pytest

pytest.register_assert_rewrite("tests.lab")


@pytest.fixture
def lab(tmp_path, monkeypatch):
    from tests.lab import Lab

    lab = Lab(tmp_path, monkeypatch)
    yield lab
    lab.close()
