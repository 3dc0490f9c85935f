"""The compiled scanner and formatters, against Python's own conversions."""

from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satcore._core.scan import MAX_VARIABLE, Scanner, format_clauses, format_values

seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)

# Every number of digits is equally likely.
variables = st.integers(1, 10).flatmap(lambda n: st.integers(10 ** (n - 1), min(10**n, 2**30) - 1))
literals = st.builds(lambda variable, sign: variable * sign, variables, st.sampled_from([1, -1]))
any_int32 = literals | st.sampled_from([-(2**31), 2**31 - 1])
blanks = st.sampled_from([" ", "\n", "\t", "  ", " \n ", "\f"])


@seeded
@given(st.lists(st.tuples(literals | st.just(0), blanks)))
def test_numbers_are_read_as_python_reads_them(words):
    numbers = [number for number, _ in words] + [0]
    text = "".join(f"{number}{blank}" for number, blank in words).encode() + b"0"
    scanner = Scanner()
    assert scanner.scan(text) == len(text)
    assert scanner.take().tolist() == numbers
    assert scanner.num_clauses == numbers.count(0)
    assert scanner.largest_variable == max(map(abs, numbers))
    assert scanner.line == text.count(b"\n") + 1


@pytest.mark.parametrize("tail", [b"", b" 1 2 3 4 5 6 0"])
@pytest.mark.parametrize(
    "word",
    [b"-", b"-0", b"--1", b"1-2", b"1.5", b"+1", b"12x", b"cat", b"9" * 50, b"-4294967297"],
)
def test_it_stops_at_the_start_of_a_word_that_is_no_literal(word, tail):
    scanner = Scanner()
    assert scanner.scan(b"7 0\n8 " + word + tail) == 6
    assert (scanner.take().tolist(), scanner.line, scanner.in_clause) == ([7, 0], 2, True)


def test_only_a_digit_or_blank_may_follow_a_digit():
    for byte in range(256):
        for length in range(1, 9):
            text = b"1" * length + bytes([byte]) + b" 0" + b" " * 10
            accepted = Scanner().scan(text) == len(text)
            assert accepted == (byte in b"0123456789 \t\n\v\f\r"), text


def test_the_largest_variable_is_the_last_one_read():
    assert MAX_VARIABLE == 2**30 - 1
    assert Scanner().scan(b"-1073741823 1073741824 0") == 12


def test_an_open_clause_waits_for_its_zero():
    scanner = Scanner()
    taken = []
    for text in [b"1 0 2", b"3 " * 1000, b"0 4 0 5"]:
        scanner.scan(text)
        taken.append(scanner.take().tolist())
    assert taken == [[1, 0], [], [2] + [3] * 1000 + [0, 4, 0]]


def test_only_comments_that_may_direct_counting_stop_it():
    plain = b"c\nc index 1 0\nc weighty 1 0.5 0\ncinder 1 0\n"
    assert Scanner().scan(plain + b"c ind 1 0\n") == len(plain)
    assert Scanner().scan(plain + b"c  p\tshow 1 0\n") == len(plain)
    assert Scanner().scan(plain + b"c p weight 1 0.5 0\n") == len(plain)
    assert Scanner().scan(plain + b"1 0\n", numbers=False) == len(plain)


@pytest.mark.parametrize("start", [-1, 4])
def test_a_start_outside_the_text_is_refused(start):
    with pytest.raises(IndexError):
        Scanner().scan(b"1 0", start)


@seeded
@given(st.lists(st.lists(any_int32)))
def test_clauses_are_written_one_to_a_line(clauses):
    flat = array("i", [literal for clause in clauses for literal in [*clause, 0]])
    expected = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    assert format_clauses(flat) == expected.encode()


def test_an_unfinished_clause_is_not_written():
    with pytest.raises(ValueError, match="does not end in 0"):
        format_clauses(array("i", [1, 0, 2]))


@seeded
@given(st.lists(any_int32 | st.just(0), max_size=100) | st.just([-(2**31)] * 500))
def test_value_lines_are_short_and_full(values):
    lines = format_values(array("i", values)).decode().splitlines(keepends=True)
    assert [int(word) for line in lines for word in line.split()[1:]] == values
    assert all(line[:2] == "v " and line[-1] == "\n" and len(line) <= 79 for line in lines)
    assert all(len(line) > 79 - 12 for line in lines[:-1])
