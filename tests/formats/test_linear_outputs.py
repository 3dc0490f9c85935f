"""A `CNF` with sums and XORs is written so that it reads back to the same models."""

import io
import random

import pytest
from pysat.formula import CNFPlus

import satcore
from satcore import CNF, SatcoreError


def random_cnf(rng, *, weights, xors):
    def literals(least=0):
        return [rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(rng.randint(least, 6))]

    cnf = CNF([[6, -6], *(literals(2) for _ in range(rng.randrange(3)))])
    for _ in range(rng.randint(1, 2)):
        add, terms = rng.choice([cnf.add_at_most, cnf.add_at_least, cnf.add_exactly]), literals()
        if weights:
            sizes = [rng.randint(-4, 4) for _ in terms]
            add(terms, rng.randint(-3, 5), weights=sizes, when=literals()[: rng.randrange(3)])
        else:
            add(terms, rng.randint(-1, 4))
    for _ in range(xors):
        cnf.add_xor(literals(), rng.random() < 0.5)
    return cnf


def models(source):
    return sorted(map(list, satcore.models(source)))


@pytest.mark.parametrize(
    ("name", "weights", "xors"),
    [
        ("f.cnf", False, 1),
        ("f.cnf", True, 0),
        ("f", True, 2),
        ("f.knf", False, 1),
        ("f.opb.xz", True, 0),
        ("f.OPB", False, 0),
        ("f.cnfp", True, 1),
    ],
)
def test_the_models_stay_the_same(name, weights, xors, tmp_path):
    for seed in range(60):
        cnf = random_cnf(random.Random(seed), weights=weights, xors=xors)
        cnf.write(tmp_path / name)
        assert models(tmp_path / name) == models(cnf), seed
        again = satcore.read_dimacs(tmp_path / name, strict=not xors)
        assert sorted(model[:6] for model in models(again)) == models(cnf), seed
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_the_format_is_the_plainest_that_holds_it_all():
    def text():
        cnf.write(file := io.StringIO())
        return file.getvalue()

    cnf = satcore.read_dimacs(io.StringIO("p cnf 3 1\nc ind 2 0\n1 -2 0\n"))
    with_xor = CNF(cnf)
    cnf.add_at_most([1, 2, 3], 1)
    assert text() == "p knf 3 2\nc p show 2 0\n1 -2 0\nk 2 -1 -2 -3 0\n"
    cnf.add_exactly({1: 2, -3: 3}, 3)
    assert text().splitlines() == [
        "* #variable= 3 #constraint= 3 #equal= 1 intsize= 4",
        "* p show 2 0",
        "+1 x1 -1 x2 >= 0 ;",
        "-1 x1 -1 x2 -1 x3 >= -1 ;",
        "+2 x1 -3 x3 = 0 ;",
    ]
    cnf = with_xor
    cnf.add_xor([1, 3], parity=False)
    assert text() == "p cnf 3 2\nc p show 2 0\n1 -2 0\nx-1 3 0\n"
    cnf.add_at_least([1, 2], 2, when=[3])
    assert text() == "p cnf+ 3 3\nc p show 2 0\n1 -2 0\nx-1 3 0\nw 1*1 1*2 2*-3 >= 2\n"


def test_pysat_reads_our_cnf_plus_and_we_read_its(tmp_path):
    cnf = CNF([[1, 4]])
    cnf.add_exactly([1, -2, 3, 4], 2)
    cnf.add_at_most({1: 3, 2: -2, 3: 4}, 3)
    cnf.write(tmp_path / "ours.cnfp")
    theirs = CNFPlus(from_file=str(tmp_path / "ours.cnfp")).to_dimacs()
    assert models(io.StringIO(theirs)) == models(cnf) != []


@pytest.mark.parametrize(
    ("name", "add", "message"),
    [
        ("f.knf", lambda cnf: cnf.add_at_least({1: 2, 2: 1, 3: 1}, 2), "KNF cannot hold weights"),
        ("f.opb", lambda cnf: cnf.add_xor([1, 2]), "OPB cannot hold XORs"),
        ("f.cnf", lambda cnf: cnf.add_at_least({1: 2**61, 2: 5}, 2**61, when=[3]), "past 2\\^62"),
    ],
)
def test_a_refusal_leaves_the_old_file(name, add, message, tmp_path):
    (tmp_path / name).write_text("old")
    add(cnf := CNF())
    with pytest.raises(SatcoreError, match=message):
        cnf.write(tmp_path / name)
    assert (tmp_path / name).read_text() == "old"
