"""What satcore writes destroys no other kind of file, and is what its name says."""

import gzip
import json
import lzma
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import satcore
from satcore import CNF, Solver, check_proof, explain
from satcore._batch.plots import draw_cactus
from support import formulas

CONTRADICTION = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
NOTES = b"three days of results\n"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and pipes")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def prove(path, **options):
    assert not satcore.solve(CONTRADICTION, proof=path, **options)


def plot(path):
    pytest.importorskip("matplotlib")
    draw_cactus({"a": [1.0]}, 3, path)


WRITERS = {
    "binary": prove,
    "text-proof": lambda path: prove(path, binary=False),
    "packed.xz": prove,
    "empty.gz": lambda path: Solver([[1]], proof=path).close(),
    "formula": CNF(CONTRADICTION).write,
    "core.gz": lambda path: check_proof(CONTRADICTION, b"1 0\n", core=path),
    "page.html": lambda path: explain.record(CONTRADICTION).write_html(path),
    **dict.fromkeys(["plot.svg", "plot.png", "plot.pdf"], plot),
}


@pytest.mark.parametrize("name", WRITERS)
def test_another_kind_of_file_is_kept_and_an_earlier_output_replaced(name):
    Path(name).write_bytes(NOTES)
    with pytest.warns(RuntimeWarning, match=f"kept as {name}.bak"):
        WRITERS[name](name)
    WRITERS[name](Path(name))
    assert sorted(os.listdir()) == [name, f"{name}.bak"]
    assert Path(f"{name}.bak").read_bytes() == NOTES != Path(name).read_bytes()


@pytest.mark.parametrize(
    "content",
    [
        b"a list of things\n",
        b"day 1\n",
        "data\n".encode("utf-16-le"),
        b"d\xff\xfe\0\0\0\1",
        b"c only a comment\n",
        b"p cnf 1 1\n1 0\n",
        b"1 2 0\n-1 0\n",
        b"1 2 0\n-1 0\n0\n",
        b"0\n",
        b"1 0\n0\nand a note",
        b"42",
        b"\n",
        gzip.compress(NOTES),
        gzip.compress(NOTES)[:10],
    ],
)
def test_what_is_no_proof(content):
    Path("out").write_bytes(content)
    with pytest.warns(RuntimeWarning, match="out was not a proof") as caught:
        prove("out")
    assert Path("out.bak").read_bytes() == content
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("out", b""),
        ("out", b"a\2\0d\2\4"),
        ("out", b"c by another solver\r\n1 2 0\r\nd 1 2 0\r\n-3"),
        ("out", b"5 1 0 1 2 0\n5 d 1 2 0\n"),
        ("out", gzip.compress(b"1 0\nd 1 0\n")[:-4]),
        ("out.drat", b"1 2 0\n"),
        pytest.param("out", b"d 1 22 0\n" * 20_000, id="long"),
    ],
)
def test_a_proof_is_replaced_even_if_it_was_cut_short(name, content):
    Path(name).write_bytes(content)
    prove(name)
    assert os.listdir() == [name]
    assert check_proof(CONTRADICTION, name)


def test_no_backup_is_overwritten():
    os.mkdir("out.2.bak")
    for backup in "out.bak", "out.3.bak":
        Path("out").write_text(f"for {backup}")
        with pytest.warns(RuntimeWarning, match=backup):
            prove("out")
    assert [path.read_text() for path in map(Path, ["out.bak", "out.3.bak"])] == [
        "for out.bak",
        "for out.3.bak",
    ]


@posix
def test_a_file_that_cannot_be_kept_is_not_touched():
    path = Path("n" * os.pathconf(".", "PC_NAME_MAX"))
    path.write_bytes(NOTES)
    with pytest.raises(OSError, match="too long"):
        prove(path)
    assert path.read_bytes() == NOTES


@posix
def test_a_link_stays_a_link():
    Path("notes").write_bytes(NOTES)
    os.symlink("notes", "link")
    with pytest.warns(RuntimeWarning, match=r"notes\.bak"):
        prove("link")
    assert Path("notes.bak").read_bytes() == NOTES
    assert os.path.islink("link")
    assert check_proof(CONTRADICTION, "notes")


def test_the_command_warns_in_one_line(command, dimacs):
    Path("notes.txt").write_bytes(NOTES)
    done = command(dimacs(CONTRADICTION), "notes.txt")
    warning = "satcore: warning: notes.txt was not a proof, and is kept as notes.txt.bak\n"
    assert (done.returncode, done.stderr) == (20, warning)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("p.lrat", {}, "writes no LRAT"),
        ("p.LRAT.xz", {}, "writes no LRAT"),
        ("p.frat", {}, "writes no FRAT"),
        ("p.drat.zip", {}, "writes no .zip archive"),
        ("p.drat", {"proof_format": "dsr"}, "the name says drat"),
        ("p.dsr.gz", {"proof_format": "drat"}, "the name says dsr"),
    ],
)
@pytest.mark.parametrize("call", [satcore.solve, Solver])
def test_a_name_that_promises_another_format_is_refused(call, name, options, message):
    with pytest.raises(ValueError, match=message):
        call(CONTRADICTION, proof=name, **options)
    assert os.listdir() == []


def test_so_is_that_of_an_open_file_and_of_a_formula():
    with open("p.lrat", "wb") as file, pytest.raises(ValueError, match="no LRAT"):
        prove(file)
    with pytest.raises(ValueError, match=r"no \.7z archive"):
        CNF(CONTRADICTION).write("f.cnf.7z")


def test_the_suffix_chooses_the_format_of_a_proof(command, dimacs):
    formula = dimacs(formulas.pigeonhole(7, 6))
    assert satcore.solve(formula, proof="a.dsr.gz").stats.symmetries
    assert not satcore.solve(formula, proof="a.drat").stats.symmetries
    assert json.loads(command(formula, "b.dsr", "--json").stdout)["stats"]["symmetries"]
    assert all(check_proof(formula, name) for name in ["a.dsr.gz", "a.drat", "b.dsr"])
    assert command(formula, "c.lrat").returncode == 2

    for name, message in ("c.lrat", "needs witnesses"), ("c.drat", "is .lrat or .lsr"):
        assert message in command("check", formula, "b.dsr", "--lrat", name).stderr
        assert not Path(name).exists()
    assert command("check", formula, "b.dsr", "--lrat", "c.lsr").returncode == 0
    assert command("check", formula, "a.drat", "--lrat", "c.lrat").returncode == 0


@posix
@pytest.mark.parametrize("name", ["formula", "core.gz", "page.html", "plot.svg"])
def test_a_failed_write_leaves_the_old_file_and_no_other(name):
    import resource

    WRITERS[name](name)
    os.chmod(name, 0o640)
    before, limits = Path(name).read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        with pytest.raises((OSError, satcore.SatcoreError), match=f"too large.*{name}"):
            WRITERS[name](name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (os.listdir(), Path(name).read_bytes()) == ([name], before)
    WRITERS[name](name)
    assert os.stat(name).st_mode & 0o777 == 0o640


@posix
def test_a_whole_file_is_written_through_a_link_and_into_a_pipe():
    cnf = CNF(CONTRADICTION)
    os.symlink("real.cnf", "link.cnf")
    for _ in range(2):
        cnf.write("link.cnf")
        assert os.path.islink("link.cnf")
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        cnf.write("pipe")
        assert pipe.read() == Path("real.cnf").read_bytes()


TOOLS = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "lzma": "xz --format=lzma", "zst": "zstd"}


def unpacked(path):
    tool = TOOLS[path.rpartition(".")[2]].split()
    if not shutil.which(tool[0]):
        pytest.skip(f"needs {tool[0]}")
    return subprocess.run([*tool, "-dc", path], capture_output=True, check=True).stdout


def instalments(path):
    """Gives way after each of several calls that add to the proof."""
    with Solver(proof=path) as solver:
        yield
        for variable in range(3, 6):
            solver.add_clauses([[*clause, variable] for clause in CONTRADICTION])
            assert not solver.solve([-variable])
            yield


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_other_tools_open_a_compressed_proof_at_any_time(suffix):
    sizes = set()
    for _ in zip(instalments("plain"), instalments(f"packed.{suffix}"), strict=True):
        assert unpacked(f"packed.{suffix}") == Path("plain").read_bytes()
        sizes.add(os.path.getsize("plain"))
    assert len(sizes) == 4
    assert unpacked(f"packed.{suffix}") == Path("plain").read_bytes()


def test_an_lzma_proof_is_one_stream_that_ends_on_closing():
    assert len([*instalments("plain"), *instalments("packed.lzma")]) == 8
    assert unpacked("packed.lzma") == Path("plain").read_bytes()


def test_or_when_the_program_ends(python):
    script = """
        import satcore
        solver = satcore.Solver([[1, 2], [1, -2]], proof="p.lzma")
        solver.solve([-1])
        solver.add_clauses([[-1, 2], [-1, -2]])
        solver.solve()
    """
    python(script)
    assert unpacked("p.lzma").endswith(b"\0a\0")


def test_or_before_a_single_answer(command, dimacs):
    prove("a.lzma")
    assert command(dimacs(CONTRADICTION), "b.lzma").returncode == 20
    assert unpacked("a.lzma") == unpacked("b.lzma") != b""


@posix
def test_an_empty_proof_in_a_pipe_is_an_archive_too():
    os.mkfifo("pipe.xz")
    with open(os.open("pipe.xz", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        Solver([[1]], proof="pipe.xz").close()
        assert lzma.decompress(pipe.read()) == b""
