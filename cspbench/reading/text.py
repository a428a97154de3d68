"""The one place that turns a user's file into text, or into the values of JSON."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cspbench.reading.limits import MAX_FILE_BYTES, MAX_JSON_BYTES, MAX_JSON_PARTS
from cspbench.reading.source import Source

ZIP_MARK = b"PK\x03\x04"

_BLOCK = 2**20
_GZIP_MARK = b"\x1f\x8b"
# Unicode, and what spreadsheets on Windows save in. A longer list is wrong more often.
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949"),
)
_FILLED_LINE = re.compile(r"\S.*")
_COMMENT = re.compile(r"#(?![^\s#])")
_JSON = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{])')


def read_text(path: str | Path, *, max_bytes: int = MAX_FILE_BYTES) -> str:
    """Return the file's text, unpacked and decoded, with every line ending in a plain newline.

    Raises:
        InputError: The file is unreadable, is not text, or exceeds `max_bytes`, packed or not.
    """
    return decode_text(Source(path), read_bytes(path, max_bytes=max_bytes))


def read_bytes(path: str | Path, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return the file's content, unpacked if it is gzipped."""
    source, data = Source(path), bytearray()
    try:
        size = Path(path).stat().st_size
        with Path(path).open("rb") as stream:
            # A pipe has no size to ask for, so the read is bounded too.
            while size <= max_bytes and (block := stream.read(_BLOCK)):
                data += block
                size = len(data)
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise source.error("this is not a valid file name") from error
    check_bytes(source, size, max_bytes)
    return _unpack(source, data, max_bytes) if data.startswith(_GZIP_MARK) else bytes(data)


def decode_text(source: Source, data: bytes) -> str:
    import chardet

    if data.startswith(ZIP_MARK):
        raise source.error("this is a zip archive or a workbook; unpack it or save it as text")
    data = data.removesuffix(b"\x1a")  # DOS ends a file with Ctrl-Z.
    found = chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=len(data) + 1)
    try:
        text = data.decode(found["encoding"]) if found["encoding"] else "\0"
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise source.error("this is not a text file, or it is damaged")
    lines = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    return lines.replace("\ufeff", "")  # Files that were joined have byte-order marks inside.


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


def is_json(text: str) -> bool:
    return _JSON.match(text) is not None


def parse_json(source: Source, text: str) -> Any:
    check_bytes(source, len(text), MAX_JSON_BYTES, " for JSON")
    if text.count("[") + text.count("{") > MAX_JSON_PARTS:
        raise source.error(f"more than the limit of {MAX_JSON_PARTS:,} lists and objects")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')}"
        raise source.error(cause, error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("nested too deeply, or a number has too many digits") from None


def member(parent: Any, key: str, kind: type = object) -> Any:
    """Return what an object of JSON has under this key, if that is of this kind."""
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else None


def check_bytes(source: Source, size: int, most: int, what: str = "") -> None:
    if size > most:
        limit = f"{most // 2**20} MiB" if most % 2**20 == 0 else f"{most:,} bytes"
        raise source.error(f"larger than the limit of {limit}{what}")


def _unpack(source: Source, packed: bytearray, max_bytes: int) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            # Measure first, so that refusing a file costs no memory.
            if is_json(stream.read(100).decode("latin-1")):
                max_bytes = min(max_bytes, MAX_JSON_BYTES)
            while stream.tell() <= max_bytes and stream.read(_BLOCK):
                pass
            check_bytes(source, stream.tell(), max_bytes, ", once unpacked")
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise source.error("the gzip data is damaged or cut short") from error
