"""A program that is written against a release finds every name that it uses."""

import dataclasses
import inspect
from inspect import Parameter

import pytest

import satcore
from release import HERE, RECORDS, RETIRED, interface, recorded
from release.examples.explain import every_event

POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def parameters(signature):
    namespace = {}
    exec(f"def function{signature}: pass", namespace)
    return inspect.signature(namespace["function"]).parameters


def breaks(signature, function):
    """How a call that fits the recorded signature could now fail, or mean something else."""
    old, new = parameters(signature), inspect.signature(function).parameters
    old_order, new_order = ([n for n, p in ps.items() if p.kind in POSITIONAL] for ps in (old, new))
    old_stars, new_stars = ({p.kind for p in ps.values() if p.kind in STARRED} for ps in (old, new))
    found = []
    if Parameter.VAR_POSITIONAL not in old_stars:
        new_order = new_order[: len(old_order)]
    if new_order != old_order:
        found.append(f"the positional parameters were {old_order}")
    found += [f"no {kind.description} parameter" for kind in old_stars - new_stars]
    for name, was in old.items():
        now = new.get(name)
        if was.kind in BY_NAME and (now is None or now.kind not in BY_NAME):
            found.append(f"{name} is no keyword")
        elif now and was.default is not was.empty and repr(now.default) != repr(was.default):
            found.append(f"the default of {name} was {was.default!r}")
    needed = (name for name, p in new.items() if p.default is p.empty and p.kind not in STARRED)
    return found + [f"{name} is new and required" for name in needed if name not in old]


@pytest.mark.parametrize(
    ("function", "compatible"),
    [
        (lambda a, b=1, *, c=2, **more: None, True),
        (lambda a=0, b=1, d=3, *, e=4, c=2, **others: None, True),
        (lambda b, a=1, *, c=2, **more: None, False),
        (lambda a, d=3, b=1, *, c=2, **more: None, False),
        (lambda a, /, b=1, *, c=2, **more: None, False),
        (lambda a, *, b=1, c=2, **more: None, False),
        (lambda a, b=True, *, c=2, **more: None, False),
        (lambda a, b=1, *, c, **more: None, False),
        (lambda a, b=1, **more: None, False),
        (lambda a, b=1, *, c=2, d, **more: None, False),
        (lambda a, b=1, *, c=2: None, False),
    ],
)
def test_only_additions_count_as_compatible(function, compatible):
    assert (not breaks("(a, b=1, *, c=2, **more)", function)) == compatible


@pytest.fixture(scope="module")
def instances():
    return interface.instances()


@pytest.mark.parametrize("version", RECORDS)
def test_every_name_is_exported(version):
    names = RECORDS[version]["names"]
    assert set(names) - set(interface.public_names()) == set()
    assert [name for name in names if interface.resolve(name) is None] == []


@pytest.mark.parametrize("name", ["cluster", "compat", "explain", "logic", "planning"])
def test_a_subpackage_needs_no_import_of_its_own(name, python):
    assert python(f"import satcore; print(satcore.{name}.__name__)") == f"satcore.{name}\n"


@pytest.mark.parametrize("version", RECORDS)
def test_every_function_takes_the_same_calls(version):
    found = {}
    for name, signature in RECORDS[version]["signatures"].items():
        owner, _, method = name.partition(":")
        value = interface.resolve(owner)
        found[name] = breaks(signature, getattr(value, method) if method else value)
    assert {name: faults for name, faults in found.items() if faults} == {}


@pytest.mark.parametrize(("version", "name"), recorded("classes"))
def test_a_class_keeps_its_bases_operators_and_members(version, name, instances):
    before, instance = RECORDS[version]["classes"][name], instances[name]
    bases = before["bases"]
    assert [base for base in bases if not isinstance(instance, interface.resolve(base))] == []
    assert set(before["operators"]) - set(interface.operators_of(type(instance))) == set()
    for member, signature in before["members"].items():
        if member in RETIRED and not hasattr(instance, member):
            continue
        value = getattr(instance, member)
        if signature == "attribute":
            assert not inspect.isroutine(value), member
        elif signature == "method":
            assert callable(value), member
        else:
            assert breaks(signature, value) == [], member


def test_every_event_is_an_event():
    assert {isinstance(event, satcore.explain.Event) for event in every_event()} == {True}


@pytest.mark.parametrize(
    ("version", "name"), [each for each in recorded("options") if each[1] not in RETIRED]
)
def test_an_option_keeps_its_default_and_its_values(version, name):
    before = RECORDS[version]["options"][name]
    assert dataclasses.asdict(satcore.Options())[name] == before["default"]
    for value in before.get("range") or before["choices"]:
        keywords = {"algorithm": before["algorithm"], name: value}
        assert getattr(satcore.Options(**keywords), name) == value
        assert getattr(satcore.Solver(**keywords).options, name) == value


def test_every_counter_is_a_key_and_an_attribute():
    stats, names = satcore.solve([[1, 2]]).stats, {name for _, name in recorded("counters")}
    assert names - set(stats) <= RETIRED
    assert all(getattr(stats, name) == stats[name] >= 0 for name in names - RETIRED)


def test_a_cluster_has_its_own_counters_too(python):
    script = """
        import sys
        sys.path.append(sys.argv[1])
        from release.examples.cluster import solved_on_a_cluster
        print(*solved_on_a_cluster().stats)
    """
    names = {name for _, name in recorded("counters") + recorded("cluster_counters")}
    assert names - set(python(script, HERE.parent).split()) <= RETIRED
