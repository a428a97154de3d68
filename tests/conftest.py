import pytest

from cspbench.errors import InputError

pytest.register_assert_rewrite("tests.lab")


@pytest.fixture
def lab(tmp_path, monkeypatch):
    from tests.lab import Lab

    lab = Lab(tmp_path, monkeypatch)
    yield lab
    lab.close()


@pytest.fixture
def save(tmp_path):
    """Write text, as UTF-8, or bytes to a new file and return its path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def refusal(tmp_path):
    """Call a function that must refuse its input, and return its one line without the folder."""

    def message(function, *args, **kwargs):
        with pytest.raises(InputError) as caught:
            function(*args, **kwargs)
        assert str(caught.value).isprintable()
        return str(caught.value).replace(f"{tmp_path}/", "")

    return message
