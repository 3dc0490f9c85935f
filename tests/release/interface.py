"""Describes the public names of the installed satcore, as plain data."""

import inspect
from importlib import import_module

import satcore
from release.examples import EXAMPLES

MODULES = ("", ".logic", ".planning", ".explain", ".cluster")
MODULES += (".compat", ".compat.pysat", ".compat.pycosat")
OPERATORS = """and array bool contains copy enter eq exit getitem hash invert iter len or rand
    reversed ror rrshift rshift rxor xor
    add radd sub rsub mul rmul floordiv mod lshift ne lt le gt ge"""
# Programs receive these, and do not make them.
NO_PUBLIC_CONSTRUCTOR = ("satcore.Model", "satcore.Result", "satcore.Status", "satcore.Verdict")
NO_PUBLIC_CONSTRUCTOR += ("satcore.logic.Formula",)
# These take a cluster or a certain search to make, and are of no class that the others lack.
NOT_NEEDED = ("cluster_result", "solver_in_mid_search")
# Of the PySAT methods that only refuse. A release that supports one gives it PySAT's parameters.
ANY_CALL = "(*arguments, **keywords)"


def public_names():
    modules = [import_module(f"satcore{suffix}") for suffix in MODULES]
    return [f"{module.__name__}.{name}" for module in modules for name in module.__all__]


def resolve(name):
    module, _, last = name.rpartition(".")
    return getattr(import_module(module), last)


def instances():
    """An object of each public class, and of the classes that only a call gives."""
    made = [satcore.logic.Solver(), satcore.compat.pysat.Solver()]
    made += [satcore.Propagator(), satcore.logic.Propagator()]
    for name, (make, _) in EXAMPLES.items():
        if name not in NOT_NEEDED:
            made += each if type(each := make()) is list else [each]
    by_type = {type(instance): instance for instance in made}
    classes = {name: resolve(name) for name in public_names()}
    return {name: by_type[kind] for name, kind in classes.items() if kind in list(by_type)} | {
        "satcore.Result.stats": satcore.solve([]).stats,
        "satcore.Solver.scope()": satcore.Solver().scope(),
        "satcore.simplify()": satcore.simplify([]),
        "satcore.logic.read_aiger()": EXAMPLES["logic_circuit"][0](),
    }


def signature_of(function):
    """As it is written, without annotations."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _is_ours(thing):
    return (getattr(thing, "__module__", None) or "").partition(".")[0] == "satcore"


def _members(instance):
    """Python's own methods differ between its versions, so only their names count."""
    members = {}
    inherited = [dir(base) for base in (Exception, OSError) if isinstance(instance, base)]
    for name in dir(instance):
        if not name.startswith("_") and not any(name in names for names in inherited):
            member = getattr(instance, name)
            if not inspect.isroutine(member):
                members[name] = "attribute"
            elif _is_ours(member) and signature_of(member) != ANY_CALL:
                members[name] = signature_of(member)
            else:
                members[name] = "method"
    return members


def operators_of(kind):
    names = [f"__{name}__" for name in OPERATORS.split()] + ["_repr_html_"]
    defined = {"__hash__": object.__hash__}
    for base in reversed(kind.__mro__[:-1]):
        defined |= vars(base)
    return [name for name in names if defined.get(name) is not None]


def _bases(kind):
    public = {resolve(name): name for name in public_names() if inspect.isclass(resolve(name))}
    others = [base for base in kind.__mro__[1:-1] if base in public or not _is_ours(base)]
    return [public.get(base, f"{base.__module__}.{base.__name__}") for base in others]


def describe():
    names = public_names()
    functions = {name: resolve(name) for name in names if inspect.isfunction(resolve(name))}
    examples = instances()
    classes = [name for name in names if inspect.isclass(resolve(name))]
    assert examples.keys() >= set(classes), "a public class has no example"
    for name in classes:
        kind = resolve(name)
        if name not in NO_PUBLIC_CONSTRUCTOR and inspect.isfunction(kind.__init__):
            functions[name] = kind
    return {
        "names": names,
        "signatures": {name: signature_of(function) for name, function in functions.items()},
        "classes": {
            name: {
                "bases": _bases(type(instance)),
                "operators": operators_of(type(instance)),
                "members": _members(instance),
            }
            for name, instance in examples.items()
        },
    }
