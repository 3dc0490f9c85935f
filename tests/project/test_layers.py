"""The architecture of the compiled core, and that each check of it can fail."""

from pathlib import Path

import pytest

from support.core_sources import Module

CORE = Path(__file__).parents[2] / "satcore" / "_core"
# Each may import from those before it.
LAYERS = [
    "state",
    "proof",
    "search",
    "constraints",
    "simulate",
    "simplify",
    "structure",
    "classic",
    "loop",
    "optimize",
    "pack",
    "count",
    "engine",
    "formula",
]
# These share no reasoning with the solver: only the wrappers for the compiler.
APART = ["check", "scan"]


def test_every_module_has_its_place():
    names = {path.stem for path in CORE.iterdir()}
    assert names == {*LAYERS, *APART, "portable"}


def test_the_core_holds_only_cython_and_the_headers_for_what_it_cannot_say():
    files = [path for path in CORE.parent.rglob("*") if path.is_file()]
    others = {path.name for path in files if path.suffix not in (".pyx", ".pxd")}
    assert others == {"portable.h", "kernels.h", "interpreter.h"}


@pytest.mark.parametrize("name", LAYERS + APART)
def test_a_module_imports_only_from_earlier_ones(name):
    earlier = [] if name in APART else LAYERS[: LAYERS.index(name)]
    assert Module(CORE, name).dependencies() <= {"portable", *earlier}


@pytest.mark.parametrize("name", LAYERS + APART)
def test_each_file_says_what_it_does_and_what_it_depends_on(name):
    assert Module(CORE, name).faults() == []


LOW = '"""Low."""\nfrom satcore._core.state cimport Stack\ncdef enum:\n    MOST = 3\n'
LOW += "cdef int low(Stack stack):\n    return MOST\n"
HIGH = '"""High."""\n# Uses from this folder: low\ncdef int high():\n    return low(None)\n'


def toy_module(folder, high):
    (folder / "toy").mkdir()
    (folder / "toy.pyx").write_text('include "toy/low.pyx"\ninclude "toy/high.pyx"\n')
    (folder / "toy" / "low.pyx").write_text(LOW)
    (folder / "toy" / "high.pyx").write_text(high)
    return Module(folder, "toy")


def test_a_module_that_keeps_the_rules_passes(tmp_path):
    module = toy_module(tmp_path, HIGH)
    assert module.faults() == []
    assert module.dependencies() == {"state"}


@pytest.mark.parametrize(
    ("high", "fault"),
    [
        (HIGH.replace('"""High."""', ""), "does not open with a docstring"),
        (HIGH.replace("# Uses", "#"), "needs the line `# Uses from this folder: low`"),
        (HIGH.replace("low(None)", "0"), "uses none"),
        (HIGH.replace("None", "Stack()"), "uses Stack, which only another file imports"),
        (HIGH + "def low():\n    pass\n", "defines low, and so does high.pyx"),
        (HIGH + "def late():\n    import sys\n", "imports inside a block"),
    ],
)
def test_a_fault_is_found(tmp_path, high, fault):
    assert any(fault in found for found in toy_module(tmp_path, high).faults())


def test_a_file_that_is_not_included_is_found(tmp_path):
    toy_module(tmp_path, HIGH)
    (tmp_path / "toy" / "low.pxd").write_text("")
    assert Module(tmp_path, "toy").faults() == ["toy/low.pxd is not included in toy.pxd"]
