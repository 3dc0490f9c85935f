"""The paths by which pickles name classes and functions."""

import io
import pickle
import typing

import pytest

import satcore
from release.examples import EXAMPLES

PACKAGES = ("satcore", "satcore.cluster", "satcore.explain", "satcore.logic", "satcore.planning")

# The private paths that 1.0.0 writes into the pickles of its objects.
RELEASED = {
    "satcore._result": "Stats",
    "satcore._simplification": "Simplification",
    "satcore._solver": "Scope",
    "satcore.explain._events": (
        "Backjump Conflict Decision Forgetting Implication Learning Reopening Restart"
    ),
    "satcore.explain._graph": "ImplicationGraph Node",
    "satcore.explain._run": "Run",
    "satcore.logic._formula": "from_rows",
    "satcore.planning._blocks": "BlocksProblem",
    "satcore.planning._grounding": "LiftedProblem Schema",
}


def paths_in_a_pickle_of(value):
    paths = set()

    class Listener(pickle.Unpickler):
        def find_class(self, module, name):
            paths.add(f"{module}.{name}")
            return super().find_class(module, name)

    Listener(io.BytesIO(pickle.dumps(value))).load()
    return paths


def private(paths):
    return {path for path in paths if path.startswith("satcore") and "._" in path}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_new_pickle_of_an_object_names_public_paths_only(name):
    make, _ = EXAMPLES[name]
    paths = paths_in_a_pickle_of(make())
    assert paths
    assert private(paths) == set()


@pytest.mark.parametrize("name", PACKAGES)
def test_a_new_pickle_of_a_class_or_function_names_public_paths_only(name):
    package = __import__(name, fromlist=["__all__"])
    members = [getattr(package, name) for name in package.__all__]
    paths = paths_in_a_pickle_of(members)
    assert f"{name}.{package.__all__[-1]}" in paths
    assert private(paths) == set()


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_path_opens_as_the_first_act_of_a_process(module, python):
    script = """
        import pickle, sys
        for name in sys.argv[2:]:
            stored = b"\\x80\\x04c%s\\n%s\\n." % (sys.argv[1].encode(), name.encode())
            print(pickle.loads(stored).__qualname__)
    """
    names = RELEASED[module].split()
    assert python(script, module, *names).split() == names


def test_a_solver_keeps_added_attributes_of_any_likely_name():
    solver = satcore.Solver([[1]])
    solver._session, solver.session = "the user's", solver.scope()
    assert private(paths_in_a_pickle_of(solver)) == set()
    twin = pickle.loads(pickle.dumps(solver))
    with twin.session:
        twin.add_clause([-1])
        assert not twin.solve()
    assert (twin._session, twin.backbone()) == ("the user's", [1])


@pytest.mark.parametrize("name", ["Conflict", "ImplicationGraph", "Node", "Run"])
def test_a_class_with_a_public_path_keeps_its_type_hints(name):
    kind = getattr(satcore.explain, name)
    assert typing.get_type_hints(kind).keys() == kind.__dataclass_fields__.keys()
