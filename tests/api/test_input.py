"""What counts as clauses, and what happens to all else."""

import array
import ctypes
import enum
import io
import types

import numpy
import pytest

import satcore
from satcore import CNF, Solver

CLAUSES = [[1, -2, 3], [2], [-3, 1]]
FLAT = [1, -2, 3, 0, 2, 0, -3, 1, 0]
PADDED = [[1, -2, 3], [2, 0, 0], [-3, 1, 0]]


class Index:
    def __init__(self, number):
        self.number = number

    def __index__(self):
        return self.number


FORMS = {
    "tuples": lambda: tuple(map(tuple, CLAUSES)),
    "generators": lambda: (iter(clause) for clause in CLAUSES),
    "__index__": lambda: [list(map(Index, clause)) for clause in CLAUSES],
    "numpy integers": lambda: [list(map(numpy.int64, clause)) for clause in CLAUSES],
    "numpy rows": lambda: [numpy.array(clause, numpy.int16) for clause in CLAUSES],
    "numpy objects": lambda: numpy.array(CLAUSES, object),
    "cnf": lambda: CNF(CLAUSES),
    "array": lambda: array.array("q", FLAT),
    "memoryview": lambda: memoryview(array.array("i", FLAT)),
    "ctypes": lambda: (ctypes.c_int * len(FLAT))(*FLAT),
    "strided": lambda: numpy.repeat(FLAT, 2)[::2],
    "reversed": lambda: numpy.array(FLAT[::-1])[::-1],
    "fortran": lambda: numpy.asfortranarray(PADDED),
    **{f"flat {t}": lambda t=t: numpy.array(FLAT, t) for t in ("i1", "i2", "i4", "i8", ">i4")},
    **{f"padded {t}": lambda t=t: numpy.array(PADDED, t) for t in ("i1", "i4", "i8", ">i8")},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_clauses_means_the_same(form):
    make, added = FORMS[form], Solver()
    added.add_clauses(make())
    assert list(CNF(make())) == CLAUSES
    assert satcore.solve(make()).model[:2] == [1, 2]
    assert added.backbone() == Solver(make()).backbone() == [1, 2]


def test_literals_may_be_any_iterable_of_integers():
    colour = enum.IntEnum("Colour", "red green")
    solver = Solver([{colour.red, colour.green}, range(3, 5)])
    core = solver.solve(numpy.array([-3, -4])).core
    assert core == (-3, -4)
    assert {type(literal) for literal in core} == {int}
    assert solver.solve(iter([-colour.red])).model.value(colour.green)


def test_a_row_of_zeros_is_the_empty_clause():
    assert list(CNF(numpy.array([[1, 2], [0, 0]]))) == [[1, 2], []]
    assert list(CNF(numpy.zeros((0, 3), int))) == []


def test_buffers_need_no_numpy(python):
    script = """
        import array, sys, satcore
        print(satcore.solve(array.array("i", [-1, 0])).model, "numpy" in sys.modules)
    """
    assert python(script) == "Model([-1]) False\n"


BAD_LITERALS = [
    (0, ValueError, "0 is not a literal"),
    *((n, ValueError, "go up to 1073741823") for n in (2**30, -(2**30), -(2**31), 2**32 + 1)),
    (2**64 + 1, ValueError, "out of range"),
    pytest.param(10**5000, ValueError, "out of range", id="huge"),
    (numpy.uint64(2**64 - 1), ValueError, "out of range"),
    (True, TypeError, "not bool"),
    (numpy.True_, TypeError, "bool"),
    (1.0, TypeError, "not float"),
    ("1", TypeError, "not str"),
    (None, TypeError, "not NoneType"),
    ([1], TypeError, "not list"),
]


@pytest.mark.parametrize(("literal", "kind", "message"), BAD_LITERALS)
def test_a_bad_literal_is_refused_at_once_and_changes_nothing(literal, kind, message):
    solver, cnf = Solver([[1]]), CNF([[1]])
    for call in (
        solver.add_clause,
        solver.add_xor,
        solver.solve,
        solver.propagate,
        solver.minimal_core,
        solver.set_phases,
        solver.prioritize,
        cnf.add_clause,
        lambda literals: solver.models(project=literals),
        lambda literals: solver.models(assumptions=literals),
        lambda literals: solver.add_clauses([[-1], literals]),
        lambda literals: cnf.add_clauses([[-1], literals]),
        lambda literals: satcore.solve([literals, [-1]]),
        lambda literals: satcore.solve([], assumptions=literals),
    ):
        with pytest.raises(kind, match=message):
            call([9, literal])
    assert list(solver.models()) == [[1]]
    assert cnf == CNF([[1]])


@pytest.mark.parametrize(
    ("clauses", "kind", "message"),
    [
        ([[-1], [2, 0]], ValueError, "clause 1: 0 is not a literal"),
        ([-1, 2], TypeError, "clause 0: expected an iterable of integers, not int"),
        ([[-1], "12"], TypeError, "clause 1: .* not str"),
        ([b"12"], TypeError, "not bytes"),
        (b"1 2 0", TypeError, "not bytes"),
        (None, TypeError, "not NoneType"),
        (numpy.array([-1, 0, 2]), ValueError, "must end in 0"),
        (numpy.array([[-1, 0, 0], [1, 0, 2]]), ValueError, "row 1 has a 0 before a literal"),
        (numpy.array([[-1], [2**32 + 1]]), ValueError, "out of range"),
        (numpy.array([-(2**31), 0], numpy.int32), ValueError, "out of range"),
        (numpy.array([2**32 - 1, 0], numpy.uint32), ValueError, "out of range"),
        (numpy.ones((2, 2)), TypeError, "must hold integers"),
        (numpy.ones((2, 2), bool), TypeError, "must hold integers"),
        (numpy.ones((2, 2, 2), int), ValueError, "1 or 2 dimensions"),
    ],
)
def test_bad_clauses_are_refused_and_none_is_added(clauses, kind, message):
    solver = Solver([[1]])
    for call in (solver.add_clauses, satcore.solve, Solver, CNF):
        with pytest.raises(kind, match=message):
            call(clauses)
    assert list(solver.models()) == [[1]]


def test_a_generator_that_fails_adds_nothing():
    def clauses():
        yield [-1, -5]
        raise KeyError("the user's own")

    solver = Solver([[1]])
    with pytest.raises(KeyError, match="own"):
        solver.add_clauses(clauses())
    assert list(solver.models()) == [[1]]


def test_a_file_that_fails_after_many_blocks_adds_nothing():
    solver = Solver([[1]])
    with pytest.raises(satcore.DimacsError):
        solver.add_clauses(io.StringIO("p cnf 2 200001\n" + "-1 2 0\n" * 200_000 + "oops 0\n"))
    assert list(solver.models()) == [[1]]


@pytest.mark.parametrize("values", [[True, False], [True, True], [1, 0], [None, "why"]])
@pytest.mark.parametrize("kind", [dict, types.MappingProxyType])
def test_a_mapping_is_read_neither_as_its_keys_nor_as_an_assignment(kind, values):
    solver, mapping = Solver(), kind(dict(zip([1, 2], values, strict=True)))
    calls = [solver.solve, solver.add_clause, solver.add_xor, solver.add_soft, solver.set_phases]
    for call in [*calls, solver.propagate, CNF().add_clause, lambda clause: Solver([clause])]:
        with pytest.raises(TypeError, match="its keys or for an assignment"):
            call(mapping)
    assert solver.solve(mapping.keys()).model == [1, 2]
