import codecs
import gzip
import tracemalloc

import pytest

from cspbench.reading.text import filled_lines, read_text

TEXT = "id,x\nZürich,1\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            TEXT.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace("\n", "\r"),
        TEXT + "\x1a",
        gzip.compress(TEXT.encode("utf-16"), mtime=0),
    ],
    ids=range(10),
)
def test_every_way_of_saving_gives_the_same_text(save, data):
    assert read_text(save("file", data)) == TEXT


@pytest.mark.parametrize(
    ("name", "code"),
    [("Zürich", "cp1252"), ("Łódź", "cp1250"), ("Москва", "cp1251"), ("東京", "shift_jis")],
)
def test_a_legacy_code_page(save, name, code):
    text = f"name,x,y\n{name},1,2\nFarm,3,4\n"
    assert read_text(save("file", text.encode(code))) == text


def test_a_letter_far_down_a_file(save):
    text = "a,1,2\n" * 100_000 + "Zürich"
    assert read_text(save("file", text)) == text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"ab\nc\0d", "file: this is not a text file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "file: this is not a text file"),
        (TEXT.encode("utf-16")[:-1], "file: this is not a text file, or it is damaged"),
        (gzip.compress(b"text", mtime=0)[:-3], "file: the gzip data is damaged"),
        (b"PK\x03\x04...", "file: this is a zip archive or a workbook"),
        (b"x" * 101, "file: larger than the limit of 100 bytes"),
    ],
    ids=range(6),
)
def test_refusals(save, refusal, data, message):
    assert refusal(read_text, save("file", data), max_bytes=100).startswith(message)


def test_unreadable_paths(refusal, tmp_path):
    assert refusal(read_text, tmp_path).endswith("cannot be read: Is a directory")
    assert refusal(read_text, tmp_path / "a\nb").startswith(r"a\nb: cannot be read: No such file")
    assert refusal(read_text, "a\0b") == r"a\x00b: this is not a valid file name"


def test_files_past_the_limit_are_refused_in_little_memory(save, refusal):
    packed = save("packed", gzip.compress(b" " * 2**20) * 1000)
    plain = save("plain", "")
    with plain.open("wb") as stream:
        stream.truncate(2**28 + 1)
    tracemalloc.start()
    messages = refusal(read_text, packed), refusal(read_text, plain)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert messages == (
        "packed: larger than the limit of 256 MiB, once unpacked",
        "plain: larger than the limit of 256 MiB",
    )
    assert peak < 10 * 2**20


def test_filled_lines_keep_their_numbers():
    assert list(filled_lines("\n a \n\n# note\n#1\n", 10)) == [(11, "a"), (14, "#1")]
