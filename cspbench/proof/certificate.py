"""The certificate format: gzipped JSON, described in docs/certificate-format.md."""

import gzip
import json
import zlib
from typing import Any

from cspbench.errors import CheckError
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import require_within

FORMAT = "cspbench-certificate"
VERSION = 4  # each version only adds rules, so all are checked alike

LARGEST_FILE = 128 << 20  # bytes, packed or unpacked
DEEPEST_TREE = 1000  # under a budget, real trees pass 200
MOST_STEPS = 200_000  # with each node counted as one more
MOST_CUTS = 500_000

GZIP_MARK = b"\x1f\x8b"
GZIP_WINDOW = 16 + zlib.MAX_WBITS


def serialise(content: dict[str, Any]) -> bytes:
    whole = {"format": FORMAT, "version": VERSION, **content}
    return json.dumps(whole, separators=(",", ":")).encode()


def encode(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=3, mtime=0)


def decode(data: bytes, allowance: Allowance) -> dict[str, Any]:
    """Return the content of a certificate of a known version, packed or not."""
    if data.startswith(GZIP_MARK) and len(data) <= LARGEST_FILE:
        data = _unpack(data)
    require_within(
        len(data) <= LARGEST_FILE, f"it is larger than the limit of {LARGEST_FILE >> 20} MiB"
    )
    allowance.hold(_memory_to_parse(data))
    try:
        content = json.loads(data)
    except RecursionError:
        raise CheckError("it is nested too deeply to be a certificate") from None
    except ValueError as error:
        raise CheckError(f"it is cut off, or is not a certificate ({error})") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise CheckError("it is not a cspbench certificate")
    version = content.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise CheckError(f"its format version is {version!r:.20}, and we know 1 to {VERSION}")
    return content


def _memory_to_parse(text: bytes) -> int:
    """Count the text's copies, each number, and each list, object and string."""
    copies = 3 if text.isascii() and b"\\" not in text else 12  # a character may take four bytes
    objects = text.count(b"[") + text.count(b"{") + text.count(b'"')
    return copies * len(text) + 42 * text.count(b",") + 128 * objects


def _unpack(data: bytes) -> bytes:
    stream = zlib.decompressobj(GZIP_WINDOW)
    try:
        text = stream.decompress(data, LARGEST_FILE + 1)
    except zlib.error as error:
        raise CheckError(f"it is damaged ({error})") from None
    if not stream.eof and len(text) <= LARGEST_FILE:
        raise CheckError("it is cut off")
    if stream.unused_data:
        raise CheckError("it has other data after its end")
    return text
