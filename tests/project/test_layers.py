"""The architecture: each folder of the core imports only from those before it."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[2] / "satcore"
LAYERS = [
    "_state",
    "_proof",
    "_search",
    "_constraints",
    "_simulate",
    "_simplify",
    "_structure",
    "_classic",
    "_loop",
    "_optimize",
    "_pack",
    "_engine",
]
# These share no reasoning with the solver: only the compiler's wrappers.
APART = ["_check", "_scan"]
SOURCES = sorted(path for path in CORE.rglob("*") if path.is_file())


def layer_of(path):
    return Path(path.relative_to(CORE).parts[0]).stem


def imports_of(path):
    return re.findall(r"^\s*(?:from|c?import) satcore\.([\w.]+)", path.read_text("utf-8"), re.M)


def test_the_core_holds_only_cython_and_the_headers_for_what_it_cannot_say():
    assert len(SOURCES) > 50
    others = {path.name for path in SOURCES if path.suffix not in (".pyx", ".pxd")}
    assert others == {"portable.h", "kernels.h", "interpreter.h"}


@pytest.mark.parametrize("layer", LAYERS + APART)
def test_a_layer_imports_only_from_earlier_ones(layer):
    assert {layer_of(path) for path in SOURCES} == {*LAYERS, *APART}
    allowed = [layer] if layer in APART else LAYERS[: LAYERS.index(layer) + 1]
    for path in SOURCES:
        for name in imports_of(path) if layer_of(path) == layer else ():
            assert name.split(".")[0] in allowed or name == "_state.portable", (path, name)
