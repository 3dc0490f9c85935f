"""What Jedi, which many editors ask, shows of the public names."""

import inspect
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import jedi
import pytest

import satcore

PACKAGES = ("", ".logic", ".planning", ".explain", ".cluster", ".compat.pysat", ".compat.pycosat")
PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (import_module(f"satcore{suffix}") for suffix in PACKAGES)
    for name in package.__all__
}
PUBLIC |= {
    f"{path}.{name}": member
    for path, owner in PUBLIC.items()
    if inspect.isclass(owner)
    for name, member in inspect.getmembers(owner)
    if name[0] != "_"
    and getattr(getattr(member, "fget", member), "__module__", "").startswith("satcore")
}
OPTIONS = {option.name: option for option in fields(satcore.Options)}


def parameters_of(member):
    is_ours = inspect.isfunction(member.__init__ if inspect.isclass(member) else member)
    return list(inspect.signature(member).parameters) if is_ours else []


@pytest.fixture(scope="module")
def typed(tmp_path_factory):
    """Jedi's view of a program that ends in the given text."""
    jedi.settings.cache_directory = folder = str(tmp_path_factory.mktemp("jedi"))
    project = jedi.Project(folder, sys_path=[str(Path(__file__).parents[2] / "python")])
    environment = jedi.InterpreterEnvironment()
    head = "import satcore, satcore.cluster\n"
    return lambda text: jedi.Script(head + text, project=project, environment=environment)


def test_every_public_name_is_offered_with_a_docstring(typed):
    owners = {path.rpartition(".")[0] for path in PUBLIC}
    offered = {
        f"{owner}.{each.name}": each for owner in owners for each in typed(f"{owner}.").complete()
    }
    assert PUBLIC.keys() - offered.keys() == set()
    bare = [path for path in PUBLIC if not offered[path].docstring(raw=True, fast=False)]
    # Jedi shows nothing for a method that is made by a call.
    assert [path for path in bare if "Not supported" not in (PUBLIC[path].__doc__ or "")] == []


@pytest.mark.parametrize("path", [p for p in PUBLIC if "options" in parameters_of(PUBLIC[p])[-1:]])
def test_a_signature_spells_out_the_options(typed, path):
    (signature,) = typed(f"{path}(").get_signatures()
    own = [name for name in parameters_of(PUBLIC[path])[:-1] if name not in OPTIONS]
    assert [each.name for each in signature.params if each.name not in OPTIONS] == own
    assert {each.name for each in signature.params} >= OPTIONS.keys()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("satcore.solve([], viv", "vivify="),
        ("satcore.solve([]).model.", "value"),
        ("satcore.solve([]).stats.", "conflicts"),
        ("satcore.Solver().copy().solve().status.", "UNSAT"),
        ("with satcore.Solver() as solver:\n solver.", "add_clause"),
        ("with satcore.Solver().scope() as solver:\n solver.", "add_clause"),
        ("for model in satcore.models([]):\n model.", "value"),
        ("satcore.read_dimacs('').", "num_vars"),
        ("satcore.simplify([]).", "assignment"),
        ("satcore.check_proof([], b'').", "reason"),
        ("(satcore.logic.Var(1) & satcore.logic.TRUE).", "evaluate"),
        ("satcore.logic.Solver().solve().model.", "items"),
        ("with satcore.logic.Solver().scope() as solver:\n solver.", "add"),
        ("satcore.planning.solve(problem).plan.", "steps"),
        ("satcore.explain.record([]).conflicts[0].graph.", "to_dot"),
        ("satcore.cluster.solve([], client).", "core"),
        ("with satcore.compat.pysat.Solver() as solver:\n solver.", "get_model"),
    ],
)
def test_completion_follows_a_call(typed, text, name):
    assert name in {each.name for each in typed(text).complete()}


def test_a_live_session_lists_the_subpackages_and_the_counters():
    stats = satcore.solve([]).stats
    assert {"logic", "planning", "Solver"} <= set(dir(satcore))
    assert {*stats, "items"} <= set(dir(stats))
