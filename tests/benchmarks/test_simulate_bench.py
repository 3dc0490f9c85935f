"""`python -m bench simulate`."""

import shutil

import pytest

from bench.__main__ import main
from satcore._core.simulate import kernel_names
from support import specialists


@pytest.mark.skipif(not shutil.which("cc"), reason="the bare loop needs a C compiler")
def test_a_circuit_has_figures_and_another_formula_has_none(dimacs, capsys):
    for clauses, is_circuit in ((specialists.commutativity(10), True), ([[1, 2]], False)):
        assert main(["simulate", str(dimacs(clauses)), "--widest"]) == 0
        _, name, _, bare, _ = capsys.readouterr().out.splitlines()[-1].split()
        assert (name, bare.isdigit()) == (kernel_names()[-1], is_circuit)
