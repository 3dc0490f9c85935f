"""What the reader accepts, warns of and refuses."""

import io
import pickle
import tarfile
import warnings
import zipfile
from functools import partial
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satcore
from satcore import DimacsError, DimacsWarning
from satcore._formats import streams, text
from satcore._formats.file_reader import FileReader

seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)

HEADER = "p cnf 3 2\n"
BODY = "1 -3 0\n-2 3 1 0\n"
CLEAN = HEADER + BODY
LITERALS = [1, -3, 0, -2, 3, 1, 0]


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    reader = FileReader(io.BytesIO(data), **options)
    literals = []
    for block in reader.blocks():
        assert block.format == "i"
        assert not block or block[-1] == 0
        literals += block
    return reader.grammar, literals


def read_in_blocks(size, content):
    with mock.patch.object(streams, "BLOCK_SIZE", size):
        return read(content)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(" ", " \t"),
        "c caf\xe9\n".encode("latin-1") + CLEAN.encode(),
        "c ind \u2212 prose\nc \0\n" + CLEAN,
        "c p cnf 7 7\n\n" + HEADER + "c 5 0\n1 -3 0 c why\ncomment\n-2 3 1 0\nc",
        HEADER + "1\nc-----\n-3 c half way\n0 -2 3\n\n1 0",
        "p cnf 3 2 c sizes\n" + BODY,
    ],
)
@pytest.mark.parametrize("strict", [False, True])
def test_clean_files(content, strict):
    reader, literals = read(content, strict=strict)
    assert (literals, reader.num_vars, reader.scanner.num_clauses) == (LITERALS, 3, 2)
    assert (reader.projection.required(), reader.xors) == (None, [])


WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ["utf-8-sig", *WIDE]),
        *(("\ufeff" + CLEAN).encode(encoding) for encoding in ["utf-16-be", "utf-32-be"]),
        *(CLEAN.replace("-", dash) for dash in "\u2010\u2011\u2012\u2013\u2014\u2212"),
        *(CLEAN.replace(" ", blank) for blank in ["\xa0", "\u2009", "\u3000", "\u200b "]),
        CLEAN.replace("-", "\u2013").replace(" ", "\xa0").encode("cp1252"),
        ("c note\n" + CLEAN).replace("\n", "\r"),
        "c joined\n\ufeff" + CLEAN,
        CLEAN.upper(),
        "C note\n" + CLEAN,
        HEADER + "+1 -3 0 c why\n-2 +3 +1 0\n",
        CLEAN + "%\n0\n\n",
        CLEAN + "\x1a",
        CLEAN.rstrip() + "\x1a\x1a",
    ],
)
def test_odd_files_are_read_in_silence_unless_strict(content):
    for size in [1, 3, 1000]:
        assert read_in_blocks(size, content)[1] == LITERALS
    with pytest.raises(DimacsError, match="strict DIMACS does not allow"):
        read(content, strict=True)


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        (BODY, 1, "no header"),
        ("Exercise 4\n" + CLEAN, 1, "'Exercise 4'"),
        ("c\n3 colours\nx ray\n# notes\n" + CLEAN, 2, "'3 colours' and 2 more lines"),
        (BODY + HEADER, 3, "header comes after"),
        ("p cnf 3 1\n" + BODY, 1, "declares 1 clause, but the input has 2"),
        ("p cnf 2 2\nc\n" + BODY, 3, "declares 2 variables, but they go up to 3"),
        (CLEAN.removesuffix(" 0\n") + "\n\n", 3, "does not end in 0"),
    ],
)
def test_doubtful_files_get_one_warning_or_a_strict_error(content, line, message):
    with pytest.warns(DimacsWarning, match=f"^line {line}: .*{message}") as caught:
        reader, literals = read(content)
    assert (literals, reader.num_vars, len(caught)) == (LITERALS, 3, 1)
    assert caught[0].filename == __file__
    with pytest.raises(DimacsError):
        read(content, strict=True)


def archive(kind):
    packed = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(packed, "w") as file:
            file.writestr(zipfile.ZipInfo("clauses.cnf"), "\n" + CLEAN)
    else:
        with tarfile.open(fileobj=packed, mode=kind) as file:
            member = tarfile.TarInfo("clauses.cnf")
            member.size = len(CLEAN)
            file.addfile(member, io.BytesIO(CLEAN.encode()))
    return packed.getvalue()


REFUSED = [
    ("", None, "empty"),
    (" \n\n", None, "empty"),
    ("c nothing\n", None, "only comments"),
    ("p cnf 3 3\n1 0\n2 3\n\n", 3, "cut short"),
    ("1 0\n2 3", 2, "cut short"),
    (HEADER + "1 -3\n-2 3 1\n", 3, "must end in 0"),
    (HEADER + "1 0\n2 -", 3, "found '-'"),
    (HEADER + "1 cat 0\n", 2, "found 'cat'"),
    (HEADER + "+1 cat 0\n", 2, "found 'cat'"),
    (HEADER + "1.0 0\n", 2, "found '1.0'"),
    (HEADER + "1_0 0\n", 2, "found '1_0'"),
    (HEADER + "+-1 0\n", 2, "found '\\+-1'"),
    (HEADER + "\u0663 0\n", 2, "expected a literal"),
    (HEADER + "1\u200b2 0\n", 2, "expected a literal"),
    (HEADER + "1,2,0\n", 2, "separate literals with blanks"),
    (HEADER + "1 \x1b[2J 0\n", 2, r"'\\x1b\[2J'"),
    (HEADER + "-0 1 0\n", 2, "count from 1"),
    (HEADER + "\r\n\r1073741824 0\n", 4, "limit of 1073741823"),
    (HEADER + "9" * 5000 + " 0\n", 2, r"'9{40}\.\.\.' is past the limit"),
    ("c\n1 two 0\n2 0\n", 2, "found 'two'"),
    ("words\n" * 500 + CLEAN, 1, "found 'words'"),
    ("p cnf 5000000000 1\n1 0\n", 1, "limit is 1073741823"),
    ("p cnf 1 " + "9" * 5000, 1, "header must be"),
    ("p\n", 1, "header must be"),
    ("p cnf 3\n", 1, "header must be"),
    ("p cnf -3 2\n", 1, "header must be"),
    ("p cnf 3 2 10\n", 1, "header must be"),
    ("p cnf 3 9000000000000\n" + BODY, 1, "may be cut short.*--relaxed"),
    ("p cnf 3 3\nx1 2 0\nx2 3 0\n" + BODY, 1, "2 and 2 xor lines, so it may be cut short"),
    (CLEAN.removesuffix(" 0\n"), 3, "cut short"),
    (HEADER + "1\n-3 0\n-2 3\n", 4, "cut short"),
    (CLEAN + "0\n", 4, "a slip, or the empty clause"),
    (HEADER + "1 -3 0 0\n-2 3 1 0\n", 2, "a slip, or the empty clause"),
    (BODY + "0\n", 3, "a slip, or the empty clause"),
    ("c\n3 1 0\n4 -1 0\n", 2, "a literal .CNF. or a weight .WCNF."),
    (CLEAN + CLEAN, 4, "second header"),
    ("2024\n" + CLEAN, 2, "header inside a clause"),
    (CLEAN + "%\n0\n2 0\n", 6, "after the end mark"),
    (CLEAN + "\x1a\n0\n", 5, "after the end mark"),
    (CLEAN + "\0" * 50, 4, "binary data"),
    ("p cnf 3 1\nx1 2\n3 0\n", 2, "end in 0"),
    ("p cnf 3 2\n1 2\nx3 0\n", 3, "inside a clause"),
    ("p cnf 3 1\nx1 4294967297 0\n", 2, "past the limit"),
    (HEADER + "h 1 2 0\n", 2, "MaxSAT.*needs the header 'p wcnf'"),
    (HEADER + "k 1 2 0\n", 2, "KNF.*needs the header 'p knf'"),
    (HEADER + "1 2 <= 1\n", 2, "needs the header 'p cnf\\+'"),
    ("-1 0\np knf 1 1\n", 2, "come before the first clause"),
    (HEADER + "e 1 2 0\n", 2, "QBF"),
    ("1 0\na 1 0\n", 2, "need the header 'p inccnf'"),
    ("p sat 2\n(*(1 2))\n", 1, "not .p sat 2"),
    ("p edge 2 1\ne 1 2\n", 1, "not .p edge"),
    ("1 2 0\nd 1 2 0\n", 2, "DRAT proof"),
    ("aag 1 1 0 1 0\n2\n2\n", 1, "found 'aag'"),
    ("<!DOCTYPE html>\n<title>404</title>\n", 1, "found '<!DOCTYPE'"),
    ("version https://git-lfs.github.com/spec/v1\nsize 12\n", 1, "found 'version'"),
    (b"\x7fELF\x02\x01\x01\0\0\0\n", 1, "binary data"),
    (archive("zip"), 1, "unpack it first"),
    (archive("w"), 4, "unpack it first"),
    (archive("w:xz"), 4, "unpack it first"),
]


@pytest.mark.parametrize(("content", "line", "message"), REFUSED, ids=range(len(REFUSED)))
@pytest.mark.parametrize("size", [1, 1000])
def test_refusals_name_the_line_and_the_cause(content, line, message, size):
    with pytest.raises(DimacsError, match=message) as caught:
        read_in_blocks(size, content)
    assert caught.value.line == line
    assert str(caught.value).startswith(f"line {line}: ") == (line is not None)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        f"p pcnf 3 2 2\nvp 3 1 0\n{BODY}",
        f"p pcnf 3 2\n{BODY}vp 3 0 c why\nvp 1 3 0",
        f"p cnf 3 2 2\nc p show 3 1 0\n{BODY}",
        f"c t pmc\np cnf 3 2 2\nvp 3 1 0\n{BODY}",
    ],
)
def test_the_headers_of_projected_counting(content, strict):
    reader, literals = read(content, strict=strict)
    assert (literals, reader.projection.required()) == (LITERALS, (3, 1))


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("p pcnf 3 2 2\nvp 1 0\n", "declares 2 projected variables, but the input has 1"),
        ("p cnf 3 2 2\n", "no 'vp' or 'c p show' line gives it"),
        ("p pcnf 3 2\n", "no 'vp' or 'c p show' line gives it"),
        ("p pcnf 3 2 1\nvp -1 0\n", "must list variables"),
        ("p pcnf 3 2 1\nvp 1\n", "must list variables"),
    ],
)
def test_a_projection_is_compared_with_its_header(start, message):
    reader, literals = read(start + BODY)
    assert literals == LITERALS
    with pytest.raises(DimacsError, match=message):
        reader.projection.required()


@pytest.mark.parametrize(
    "title", ["* #variable= 3 #constraint= 2", "+1 x1 >= 1 ;", "min: x1;", "h 1 0", "k 1 1 0"]
)
def test_a_title_that_looks_like_another_format_stays_a_title(title):
    with pytest.warns(DimacsWarning, match="skipped .* and 99 more lines"):
        assert read(f"{title}\n" * 100 + CLEAN)[1] == LITERALS


def test_the_header_declares_variables_but_reserves_nothing():
    reader, literals = read("p cnf 1073741823 2\n0\n1 1 -1 0\n")
    assert (literals, reader.num_vars, reader.scanner.num_clauses) == (
        [0, 1, 1, -1, 0],
        2**30 - 1,
        2,
    )
    assert read("p cnf 0 0")[1] == []


@pytest.mark.parametrize(
    ("comments", "projection"),
    [
        ("c p show 3 1 0\n", (3, 1)),
        ("c ind 2 0\nc  ind\t1 2 0\nc p show 3 0\n", (2, 1, 3)),
        ("c p show 0\n", ()),
        ("c ind 1 0 c inputs, 2 of them\nc p show 3 0 # outputs\nc ind 2 0 // 4 0\n", (1, 3, 2)),
        ("c IND 1 0\nc P Show 2 0\n", (1, 2)),
        ("c indeed 1 0\nc shown 2 0\nc show me\nc p weight 1 0.5 0\n", None),
        ("c ind is short for 1 0\nc p show me\nc ind \nc index 1 0\n", None),
    ],
)
def test_projections(comments, projection):
    assert read(comments + CLEAN, strict=True)[0].projection.required() == projection
    assert read(CLEAN + comments)[0].projection.required() == projection


@pytest.mark.parametrize(
    "content",
    [
        "p cnf 3 1 c ind 2 0\n1 0\n",
        "p cnf 3 1\n1 0 c ind 2 0 c why\n",
        "p cnf 3 1\nx1 3 0 c ind 2 0\n",
        "c\xa0ind\xa02 0\np cnf 3 1\n1 0\n",
        "C P SHOW 2 0\np cnf 3 1\n1 0\n",
    ],
)
def test_a_projection_counts_wherever_a_comment_may_stand(content):
    assert read(content)[0].projection.required() == (2,)


@pytest.mark.parametrize(
    "line",
    [
        "c ind 1 2 c inputs",
        "c ind 1,2 0",
        "c ind 1-3 0",
        "c ind 1 two 0",
        "c ind 1 0 2 0",
        "c ind 1 0 inputs",
        "c ind 0 means none",
        "c ind: 1 0",
        "c ind [1, 2]",
        "cind 1 0",
        "c show 1 0",
        "c p ind 1 0",
        "c ind 4294967297 0",
        "c ind x1 x2 0",
        "c p show a b 0",
    ],
)
def test_what_is_nearly_a_projection_is_refused_only_where_it_counts(line):
    content = f"c ind 2 0\n{line}\n{CLEAN}"
    cnf = satcore.read_dimacs(io.StringIO(content), strict=True)
    assert satcore.solve(io.StringIO(content))
    assert len(list(satcore.models(cnf, project=[1]))) == 2
    for source in io.StringIO(content), cnf, satcore.CNF(cnf), pickle.loads(pickle.dumps(cnf)):
        with pytest.raises(DimacsError, match="line 2: a projection must"):
            satcore.models(source)
    for call in partial(satcore.sample, cnf, 1), partial(cnf.write, io.StringIO()):
        with pytest.raises(DimacsError, match="line 2: a projection must"):
            call()


@pytest.mark.parametrize("declared", [2, 5])
def test_xor_lines_may_count_in_the_header_or_not(declared):
    content = f"p cnf 3 {declared}\nx1 -2 3 0\n{BODY}x -1 2 0 c why\nx 0\n"
    reader, literals = read(content)
    assert (literals, reader.scanner.num_clauses) == (LITERALS, 2)
    assert reader.xors == [(1, -2, 3), (-1, 2), ()]
    with pytest.raises(DimacsError, match=r"line 2: .* xor"):
        read(content, strict=True)


@pytest.mark.parametrize("line", ["x-9 1 0\n", "c ind 9 0\n"])
def test_xor_and_projection_variables_count(line):
    with pytest.warns(DimacsWarning, match="go up to 9"):
        assert read(CLEAN + line)[0].num_vars == 9


def test_a_clause_of_a_million_literals_on_one_line(monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 1 << 20)
    clause = [*range(1, 10**6 + 1), 0]
    assert read("p cnf 1000000 1\n" + " ".join(map(str, clause)))[1] == clause


class Endless(io.RawIOBase):
    def __init__(self, start, filler):
        self.start, self.filler = start, filler

    def read(self, size):
        block, self.start = self.start + self.filler * (size // len(self.filler)), b""
        return block


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        (b"1 ", b"7", "limit of 64 MiB"),
        (b"c", b" 1", "limit of 64 MiB"),
        (b"x", b" 1", "limit of 64 MiB"),
        (b"", b"\0", "binary data"),
    ],
)
def test_an_endless_word_or_comment_is_refused(start, filler, message):
    with pytest.raises(DimacsError, match=f"line 2: .*{message}"):
        list(FileReader(Endless(HEADER.encode() + start, filler)).blocks())


def test_the_caller_gets_a_turn_during_endless_comments():
    assert len(next(FileReader(Endless(b"", b"c more\n")).blocks())) == 0


def test_many_odd_lines_come_in_several_blocks():
    reader = FileReader(io.BytesIO(b"p cnf 2 2500\n" + b"+1\n+2 0\n" * 2500))
    blocks = [block.tolist() for block in reader.blocks()]
    assert [literal for block in blocks for literal in block] == [1, 2, 0] * 2500
    assert max(map(len, blocks)) <= 1500


def reference_parse(content):
    """The literals, projection and xors of a well-formed text, read whole."""
    literals, shown, xors = [], [], []
    for line in content.replace("\u2212", "-").splitlines():
        code, _, comment = line.partition("c")
        if comment.startswith(" ind "):
            shown += map(int, comment.split()[1:-1])
        if code.startswith("x"):
            xors.append(tuple(map(int, code[1:].split()[:-1])))
        elif not code.startswith("p"):
            literals += map(int, code.split())
    return literals, tuple(dict.fromkeys(shown)) or None, xors


@st.composite
def formulas(draw):
    literal = st.sampled_from([1, -2, 34, -567, 1234567, -7654321, 12345678, 1 - 2**30])
    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    gap = st.sampled_from([" ", " ", " ", "\t ", "\xa0", end, f" c 1 0{end}", f"{end}c\xe9{end}"])
    extra = st.sampled_from(["", "", "", f"{end}x-1 5 0{end}", f"{end}c ind 4 2 0{end}"])
    clauses = draw(st.lists(st.lists(literal, max_size=6), max_size=8))
    content = f"p cnf {2**30 - 1} {len(clauses)}{end}"
    for clause in clauses:
        for number in [*clause, 0]:
            content += str(number).replace("-", draw(st.sampled_from("---\u2212"))) + draw(gap)
        content += draw(extra)
    return content.rstrip() if draw(st.booleans()) else content


@seeded
@given(formulas(), st.sampled_from(["utf-8"] * 6 + WIDE), st.integers(1, 40), st.integers(0, 20))
def test_block_boundaries_change_nothing(content, encoding, size, long_line):
    with mock.patch.object(text, "LONG_LINE", long_line):
        reader, literals = read_in_blocks(size, content.encode(encoding))
    assert (literals, reader.projection.variables, reader.xors) == reference_parse(content)


@seeded
@given(formulas(), st.integers(1, 40), st.integers(0, 20))
def test_lines_are_counted_across_blocks(content, size, long_line):
    content += " \n1 ?"
    with mock.patch.object(text, "LONG_LINE", long_line), pytest.raises(DimacsError) as caught:
        read_in_blocks(size, content)
    assert caught.value.line == len(content.splitlines())


FRAGMENTS = [b"p cnf 3 2", b"c ind", b" 0", b"\xe2\x88\x92", b"\xef\xbb\xbf", b"99999999999"]
FRAGMENTS += [bytes([byte]) for byte in b"0123  \n\n\n\r-+cCxp%h\x1a\0\xa0\xff"]


@settings(seeded, max_examples=1000)
@given(st.booleans(), st.lists(st.sampled_from(FRAGMENTS)).map(b"".join), st.integers(1, 9))
def test_any_bytes_give_the_same_formula_or_error_in_any_blocks(header, junk, size):
    def outcome(size):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                result = read_in_blocks(size, HEADER.encode() * header + junk)[1]
            except DimacsError as error:
                result = error.line
        return result, [str(warning.message) for warning in caught]

    assert outcome(size) == outcome(10_000)
