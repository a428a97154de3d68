import gzip

import pytest

from cspbench.proof import certificate
from cspbench.proof.certificate import encode, serialise
from tests.proof.forge import ample_allowance, refusal

TEXT = b'{"format":"cspbench-certificate","version":4,"tour":[0,1]}'
PACKED = gzip.compress(TEXT)


def decode(data):
    return certificate.decode(data, ample_allowance())


def test_what_is_written_is_read_packed_or_not():
    assert serialise({"tour": [0, 1]}) == TEXT
    assert gzip.decompress(encode(TEXT)) == TEXT
    assert encode(TEXT)[4:8] == bytes(4)  # no time stamp, so equal proofs are equal files
    assert decode(encode(TEXT)) == decode(TEXT)
    assert decode(TEXT)["tour"] == [0, 1]


def test_a_broken_file_is_refused():
    for data, fault in [
        (PACKED[:-1], "it is cut off"),
        (PACKED + PACKED, "it has other data after its end"),
        (b"[]", "it is not a cspbench certificate"),
        (TEXT.replace(b"cspbench", b"other"), "it is not a cspbench certificate"),
        (TEXT.replace(b"4", b"5"), "its format version is 5, and we know 1 to 4"),
        (TEXT.replace(b"4", b"0"), "its format version is 0, and we know 1 to 4"),
        (TEXT.replace(b"4", b"true"), "its format version is True, and we know 1 to 4"),
        (b"[" * 200_000, "it is nested too deeply to be a certificate"),
    ]:
        assert refusal(decode, data) == fault
    assert refusal(decode, PACKED[:-6] + bytes(6)).startswith("it is damaged (")
    for data in (b"", TEXT[:-1], b"\x80\x04cos\nsystem\n", b'{"lb":' + b"9" * 10_000 + b"}"):
        assert refusal(decode, data).startswith("it is cut off, or is not a certificate (")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_is_limited_packed_and_unpacked(monkeypatch, pack):
    monkeypatch.setattr(certificate, "LARGEST_FILE", 1 << 20)
    assert refusal(decode, pack(TEXT.ljust(1 << 20))) is None
    for excess in (1, 1000):
        data = pack(TEXT.ljust((1 << 20) + excess))
        assert refusal(decode, data) == "it is larger than the limit of 1 MiB"


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_every_version_is_read(version):
    assert decode(TEXT.replace(b"4", b"%d" % version))["version"] == version
