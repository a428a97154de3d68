"""The one place that turns a user's file into text."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from cspbench.reading.limits import MAX_FILE_BYTES
from cspbench.reading.source import Source

_BLOCK = 2**20
_GZIP_MARK = b"\x1f\x8b"
# UTF-32 is first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Decoding with "surrogateescape" turns a byte that is not UTF-8 into U+DC00 plus the byte.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\ufffd" for byte in range(128, 256)
}
_FILLED_LINE = re.compile(r"\S.*")
_COMMENT = re.compile(r"#(?![^\s#])")


def read_text(path: str | Path, *, max_bytes: int = MAX_FILE_BYTES) -> str:
    """Return the file's text, unpacked and decoded, with every line ending in a plain newline.

    Raises:
        InputError: The file is unreadable, is not text, or exceeds `max_bytes`, packed or not.
    """
    return decode_text(Source(path), read_bytes(path, max_bytes=max_bytes))


def read_bytes(path: str | Path, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return the file's content, unpacked if it is gzipped."""
    source = Source(path)
    data = _read(source, max_bytes)
    return _unpack(source, data, max_bytes) if data.startswith(_GZIP_MARK) else data


def decode_text(source: Source, data: bytes) -> str:
    if data.startswith(b"PK\x03\x04"):
        raise source.error("this is a zip archive or a workbook; unpack it or save it as text")
    text = _decode(source, data)
    # Joined files have byte-order marks inside, and DOS ends a file with Ctrl-Z.
    return _unix_lines(text).replace("\ufeff", "").removesuffix("\x1a")


def filled_lines(text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, trimmed, but for blank lines and comments."""
    line, position = first_line, 0
    for match in _FILLED_LINE.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.end()
        if not is_comment(match[0]):
            yield line, match[0].rstrip()


def is_comment(line: str) -> bool:
    """A comment needs a space after its #, so that a name (#1) or a fault (#N/A) is not lost."""
    return _COMMENT.match(line) is not None


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read(source: Source, max_bytes: int) -> bytes:
    path, data = Path(source.name), bytearray()
    try:
        size = path.stat().st_size
        with path.open("rb") as stream:
            # A pipe has no size to ask for, so the read is bounded too.
            while size <= max_bytes and (block := stream.read(_BLOCK)):
                data += block
                size = len(data)
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise source.error("this is not a valid file name") from error
    if size > max_bytes:
        raise source.error(f"larger than the limit of {size_in_words(max_bytes)}")
    return bytes(data)


def _unpack(source: Source, packed: bytes, max_bytes: int) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            # Measure first, so that refusing a file costs no memory.
            while stream.read(_BLOCK):
                if stream.tell() > max_bytes:
                    raise source.error(
                        f"unpacks to more than the limit of {size_in_words(max_bytes)}"
                    )
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise source.error("the gzip data is damaged or cut short") from error


def size_in_words(size: int) -> str:
    return f"{size // 2**20} MiB" if size % 2**20 == 0 else f"{size:,} bytes"


def _decode(source: Source, data: bytes) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise source.error("this is not a text file, or it is damaged") from error
        source.warn(
            "not UTF-8, so read as Windows-1252; if names look wrong, save the file as UTF-8",
            line=len(data[: error.start + 1].splitlines()),
        )
        return data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
    if (zero := text.find("\0")) >= 0:
        line = _unix_lines(text[:zero]).count("\n") + 1
        raise source.error("a NUL character: this is not a text file, or it is damaged", line)
    return text


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their marks, and UTF-16 also by its zero high bytes."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * abs(odd - even) > len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
