"""Paths, open files, pipes and archives as streams of bytes."""

import bz2
import gzip
import io
import lzma
import os
import random
import sys
import threading

import pytest

from satcore import DimacsError, read_dimacs
from satcore._formats import streams
from satcore._formats.file_reader import FileReader

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

CONTENT = b"p cnf 99 300\n" + b"".join(b"%d -%d 0\n" % (n % 97 + 1, n % 7 + 1) for n in range(300))
COMPRESS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
    "zst": zstd.compress,
}
DECOMPRESS = {
    "gz": gzip.decompress,
    "bz2": bz2.decompress,
    "xz": lambda data: lzma.decompress(data, lzma.FORMAT_XZ),
    "lzma": lambda data: lzma.decompress(data, lzma.FORMAT_ALONE),
    "zst": zstd.decompress,
    "cnf": bytes,
}
each_format = pytest.mark.parametrize("compress", COMPRESS.values(), ids=COMPRESS)


def unpack(data):
    return b"".join(streams.read_blocks(io.BytesIO(data)))


@each_format
@pytest.mark.parametrize("size", [1, 7, 100, 1 << 18])
def test_every_member_is_unpacked_in_bounded_blocks(compress, size, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_SIZE", size)
    packed = compress(CONTENT[:500]) + compress(b"") + compress(CONTENT[500:])
    blocks = list(streams.read_blocks(io.BytesIO(packed)))
    assert b"".join(blocks) == CONTENT
    assert all(0 < len(block) <= size for block in blocks)


def test_zstd_may_start_with_a_skippable_frame():
    assert unpack(b"P*M\x18\x04\0\0\0skip" + zstd.compress(CONTENT)) == CONTENT


@each_format
def test_an_archive_cut_anywhere_is_incomplete(compress):
    member = compress(CONTENT[:60])
    for length in range(streams.SIGNATURE_LENGTH, 2 * len(member)):
        if length != len(member):
            with pytest.raises(DimacsError, match=r"archive is (incomplete|damaged)"):
                unpack((member * 2)[:length])


@each_format
def test_a_damaged_later_member_is_not_dropped(compress):
    with pytest.raises(DimacsError, match="archive is damaged"):
        unpack(compress(CONTENT) + b"\xff" * 3 + compress(CONTENT)[3:])


def test_the_checksum_is_tested_even_after_an_end_mark():
    packed = bytearray(gzip.compress(CONTENT + b"%\n0\n" + b"\n" * 10**6))
    packed[-5] ^= 1
    with pytest.raises(DimacsError, match="archive is damaged"):
        list(FileReader(io.BytesIO(packed)).blocks())


@each_format
@pytest.mark.parametrize("filler", [b" ", b"c\n", b"0\n", b"1 -2 0\n"])
def test_an_archive_that_unpacks_without_end_is_refused(compress, filler, monkeypatch):
    monkeypatch.setattr(streams, "UNPACKED_ALLOWANCE", 1 << 20)
    bomb = compress(filler * ((1 << 19) // len(filler))) * 20
    with pytest.raises(DimacsError, match="times its size"):
        list(FileReader(io.BytesIO(bomb)).blocks())


def test_odd_lines_reach_the_limit_sooner(monkeypatch):
    monkeypatch.setattr(streams, "UNPACKED_ALLOWANCE", 1 << 20)
    monkeypatch.setattr(streams, "BLOCK_SIZE", 1 << 12)
    list(FileReader(io.BytesIO(gzip.compress(CONTENT + b"c\n" * 100_000))).blocks())
    with pytest.raises(DimacsError, match="times its size"):
        list(FileReader(io.BytesIO(gzip.compress(CONTENT + b"C\n" * 100_000))).blocks())


def test_an_ordinary_archive_may_pass_the_allowance(monkeypatch):
    monkeypatch.setattr(streams, "UNPACKED_ALLOWANCE", 0)
    content = random.Random(1).randbytes(1 << 19).hex().encode()
    assert unpack(gzip.compress(content)) == content


@pytest.mark.parametrize("suffix", DECOMPRESS)
def test_a_path_is_written_as_its_suffix_says(suffix, tmp_path):
    path = tmp_path / f"formula.{suffix}"
    read_dimacs(io.BytesIO(CONTENT)).write(path)
    assert DECOMPRESS[suffix](path.read_bytes()) == CONTENT
    assert b"".join(streams.read_blocks(str(path))) == CONTENT


@pytest.mark.parametrize("options", [{"mode": "rb"}, {"mode": "rb", "buffering": 0}, {"mode": "r"}])
def test_an_open_file_is_read_from_where_it_stands_and_left_open(options, tmp_path):
    path = tmp_path / "formula"
    path.write_bytes(b"skipped\n" + CONTENT)
    with open(path, **options) as file:
        file.readline()
        assert b"".join(streams.read_blocks(file)) == CONTENT
        assert not file.closed


def test_a_file_needs_only_a_read_method():
    class Minimal(io.BufferedIOBase):
        read = io.BytesIO(CONTENT).read

    assert b"".join(streams.read_blocks(Minimal())) == CONTENT
    with pytest.raises(TypeError, match="path or an open file"):
        list(streams.read_blocks(3))


def test_an_archive_opened_as_text_is_explained():
    file = io.TextIOWrapper(io.BytesIO(gzip.compress(CONTENT)), encoding="utf-8")
    with pytest.raises(DimacsError, match="binary mode"):
        list(streams.read_blocks(file))


def test_a_slow_pipe_yields_what_it_has():
    out, into = os.pipe()
    with open(out, "rb") as source, open(into, "wb", buffering=0) as sink:
        sink.write(b"p cnf 2 2\n1 0\n")
        blocks = FileReader(source).blocks()
        assert next(blocks).tolist() == [1, 0]
        sink.write(b"2 0\n")
        sink.close()
        assert [literal for block in blocks for literal in block] == [2, 0]


@pytest.mark.skipif(sys.platform == "win32", reason="select takes no pipes")
def test_an_idle_nonblocking_pipe_has_not_ended():
    out, into = os.pipe()
    os.set_blocking(out, False)
    writer = threading.Timer(0.05, lambda: (os.write(into, CONTENT), os.close(into)))
    writer.start()
    with open(out, "rb") as source:
        assert b"".join(streams.read_blocks(source)) == CONTENT
    writer.join()
