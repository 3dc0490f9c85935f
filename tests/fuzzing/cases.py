"""A case is options and a list of steps, all plain data, drawn from one seed."""

import dataclasses
import itertools
import random

import satcore
from fuzzing.objectives import random_goal
from support import constraints, formulas, specialists, symmetric

SWITCHES = [option.name for option in dataclasses.fields(satcore.Options) if option.default is True]
LOOKAHEAD_FIRST = {"lookahead": True, "simplify_interval": 0, "simulate": False, "walk": False}


@dataclasses.dataclass
class Case:
    options: dict
    steps: list  # of a name and its argument, which is most often literals
    one_shot: bool
    proof: bool


def random_options(rng):
    """Intervals so short that everything happens in a few conflicts, and some techniques off."""
    off = rng.choice((0, 0, 0.15, 0.5, 0.8))
    options = {name: False for name in SWITCHES if rng.random() < off}
    options["seed"] = rng.randrange(1000)
    options["lucky"] = rng.random() < 0.1
    options["mode"] = rng.choice(("both", "both", "focused", "stable"))
    options["chrono_levels"] = rng.choice((0, 0, 2, 100))
    options["simplify_interval"] = rng.choice((0, 0, 0, 0, 1, 1000))
    options["proof_format"] = rng.choice(("drat", "dsr"))
    for name in ("mode", "reduce", "rephase", "restart"):
        options[f"{name}_interval"] = rng.choice((1, 2, 5, 20))
    if rng.random() < 0.5:  # their models would end most searches before any simplifier has run
        options |= {"simulate": False, "local_search": False, "lookahead": False}
    return options


def textbook_options(rng):
    options = {
        "algorithm": rng.choice(("split", "dpll", "grasp", "grasp", "minisat", "minisat")),
        "decide": rng.choice(("ordered", "random", "dlis", "vsids")),
    }
    if options["algorithm"] == "grasp":
        options["max_learned_size"] = rng.choice((None, 1, 2, 4))
    if options["algorithm"] == "minisat":
        options |= {"max_learned": rng.choice((None, 0, 3)), "restart_after": rng.choice((None, 1))}
    return options


def random_case(seed, kind="general", **fixed_options):
    rng = random.Random(f"{kind} {seed}")
    if kind == "constrained":
        return constrained_case(rng, fixed_options)
    if kind == "objective":
        return objective_case(rng, fixed_options)
    if kind == "stream":
        return stream_case(rng, fixed_options)
    if kind == "proved":
        return proved_case(rng, fixed_options)
    if kind == "subproblem":
        return subproblem_case(rng, fixed_options)
    if kind == "symmetric":
        return symmetric_case(rng, fixed_options)
    makers = {"specialist": specialists.formula, "dense": specialists.dense}
    clauses = (makers.get(kind) or getattr(formulas, kind))(rng)
    mostly_one_shot = kind in ("structured", *makers)
    variables = formulas.largest_variable(clauses) + 2

    def literals(most):
        return formulas.signed(rng, rng.choices(range(1, variables + 1), k=rng.randint(0, most)))

    options = random_options(rng) | (LOOKAHEAD_FIRST if kind == "dense" else {}) | fixed_options
    if "threads" not in options and rng.random() < 0.1 and variables < 28:
        options |= textbook_options(rng)
    proof = rng.random() < (0.3 if mostly_one_shot else 0.6)
    proof &= options.get("algorithm") not in ("split", "dpll")
    steps = [("add", clause) for clause in clauses]
    if rng.random() < (0.75 if mostly_one_shot else 0.5):
        return Case(options, [*steps, ("solve", literals(rng.choice((0, 0, 3))))], True, proof)

    names = ["solve"] * 6 + ["add", "add", "push", "pop", "pop", "propagate", "models", "pause"]
    names += ["phases", "prioritize", "core", "backbone", "sample"]
    names += [] if proof else ["copy", "pickle", "xor"]
    for _ in range(rng.randint(2, 14)):
        name = rng.choice(names)
        arguments = literals(7 if name in ("xor", "core") else 4)
        position = len(steps) - int(len(steps) * rng.random() ** 3)
        steps.insert(position, (name, arguments or literals(3)))
    return Case(options, [*steps, ("solve", [])], False, proof)


def proved_case(rng, fixed_options):
    """One question on a structured formula, with a proof."""
    clauses = specialists.disguised(rng) if rng.random() < 0.25 else formulas.structured(rng)
    variables = formulas.largest_variable(clauses) + 1
    steps = [("add", clause) for clause in clauses]
    assumptions = formulas.signed(rng, rng.choices(range(1, variables + 1), k=rng.randint(0, 3)))
    options = random_options(rng) | fixed_options
    return Case(options, [*steps, ("solve", assumptions * (rng.random() < 0.2))], True, True)


def symmetric_case(rng, fixed_options):
    """One question on a formula with plain or hidden symmetry, which gets the first turn."""
    clauses = rng.choice((symmetric.hidden, symmetric.interchangeable))(rng)
    variables = range(1, formulas.largest_variable(clauses) + 1)
    assumptions = formulas.signed(rng, rng.choices(variables, k=rng.choice((0, 0, 0, 0, 1, 2))))
    options = random_options(rng) | symmetric.SYMMETRY_FIRST | {"proof_format": "dsr"}
    steps = [*(("add", clause) for clause in clauses), ("solve", assumptions)]
    return Case(options | fixed_options, steps, True, rng.random() < 0.3)


def subproblem_case(rng, fixed_options):
    """A structured formula in scopes, behind switches or beside an easy part; then other calls."""
    makers = [symmetric.hidden] * 3 + [symmetric.interchangeable, formulas.structured]
    items = rng.choice([*makers, specialists.formula, constrained_formula, counted_formula])(rng)
    steps = [("add" if isinstance(item, list) else "constrain", item) for item in items]
    hard = range(1, max(largest_variable(steps), 2) + 1)
    switches = formulas.signed(rng, range(hard.stop, hard.stop + rng.choice((0, 0, 1, 1, 3))))
    easy = range(hard.stop + 3, hard.stop + 6 + rng.choice((0, 0, 4 * len(hard))))

    def literals(least, most, variables=hard):
        return formulas.signed(rng, rng.choices(variables, k=rng.randint(least, most)))

    def switched_on():
        return [switch for switch in switches if rng.random() < 0.9]

    if switches:
        steps = [(n, [*x, -rng.choice(switches)] if n == "add" else x) for n, x in steps]
    if len(easy) > 3:
        steps += [("add", literals(3, 3, easy)) for _ in range(2 * len(easy))]
        steps += [("add", literals(1, 1) + literals(1, 2, easy)) for _ in range(rng.randint(0, 3))]
    options = random_options(rng) | symmetric.SYMMETRY_FIRST | {"subproblems": True}
    if rng.random() < 0.3:
        options = random_options(rng) | {"simplify_interval": 0}
    options |= {"threads": 2} if rng.random() < 0.05 else {}
    if rng.random() < 0.1:
        return Case(options | fixed_options, [*steps, ("solve", switched_on())], True, False)
    for _ in range(rng.choice((0, 0, 1, 1, 2))):
        steps.insert(rng.choice((0, rng.randrange(len(steps) + 1))), ("push", []))
    if rng.random() < 0.2:
        steps.append((rng.choice(("copy", "pickle")), []))
    steps.append(("solve", switches))
    names = ["solve"] * 5 + ["models", "models", "pop", "pop", "push", "add", "pause", "core"]
    for name in rng.choices([*names, "pickle", "again", "optimize"], k=rng.randint(1, 6)):
        if name == "again":  # a guard may be used again, and must not bring back its old clauses
            steps += [("push", []), *(step for step in steps[::2] if step[0] == "add")]
        elif name == "optimize":
            steps.append((name, random_goal(rng, min(len(hard), 10))))
        elif name in ("solve", "core"):
            steps.append((name, switched_on() + literals(0, 2)))
        else:
            steps.append((name, literals(1, 3)))
    return Case(options | fixed_options, [*steps, ("solve", switched_on())], False, False)


def stream_case(rng, fixed_options):
    """Many tiny queries, with clauses that come and go as in IC3, and now and then other calls."""
    n = rng.randint
    clauses = formulas.constrained_circuit(rng, n(6, 14), n(10, 60), n(0, 4))
    variables = formulas.largest_variable(clauses)
    steps, fresh = [("add", clause) for clause in clauses], itertools.count(variables + 1)
    asked = rng.sample(range(1, variables + 1), n(4, variables))

    def literals(least, most):
        return formulas.signed(rng, rng.choices(asked, k=n(least, most)))

    options = (
        random_options(rng) | {"simplify_interval": rng.choice((0, 1, 20, 1000))} | fixed_options
    )
    proof = rng.random() < 0.1
    others = ["push", "pop", "pop", "propagate", "models", "pause", "backbone", "core", "sample"]
    others += [] if proof else ["copy", "xor", "phases"]
    for _ in range(n(20, 60)):
        if rng.random() < 0.4:
            switch = next(fresh)
            steps += [("add", [-switch, *literals(1, 3)]), ("solve", [switch, *literals(0, 3)])]
            steps += [("add", [-switch])] * (rng.random() < 0.8)
        elif rng.random() < 0.2:
            steps.append(
                ("add", literals(2, 5))
                if rng.random() < 0.7
                else (rng.choice(others), literals(1, 3))
            )
        else:
            steps.append(("solve", literals(0, 4)))
    return Case(options, [*steps, ("solve", [])], False, proof)


def counted_formula(rng):
    """Counts as clauses, near the point where they clash, and sometimes with a clause damaged."""
    people, shifts, least = rng.randint(4, 5), rng.randint(4, 5), 2
    places = min(max(people * least // shifts + rng.randint(0, 1), 2), people - 1)
    sums = constraints.roster(rng, people, shifts, rng.randint(4, shifts), least, places)
    clauses = constraints.encoded(sums, rng.sample(constraints.COUNT_ENCODINGS, rng.randint(1, 2)))
    for _ in range(rng.choice((0, 0, 1, 3))):
        clause = clauses.pop(rng.randrange(len(clauses)))
        clauses += [[-clause[0], *clause[1:]]] * (rng.random() < 0.3)
    return formulas.shuffled(rng, clauses)


def constrained_formula(rng):
    """Clauses, sums and XORs; satisfiable about half the time."""
    n = rng.randint

    def mixed(clauses, sums, xors):
        variables = max(formulas.largest_variable(clauses), n(6, 30))
        looseness = 0.5 + min(0.3, sums / 50)
        clauses += [constraints.random_sum(rng, variables, looseness) for _ in range(sums)]
        return clauses + [constraints.random_xor(rng, variables) for _ in range(xors)]

    def packing():
        sizes, bins = [n(2, 6) for _ in range(n(7, 10))], n(2, 3)
        return constraints.bin_packing(sizes, bins, -(-sum(sizes) // bins) + n(-1, 0))

    def one_long_sum():
        clauses = formulas.random_ksat(rng, 52, n(30, 90), n(2, 3))
        clauses = [[abs(x) if rng.random() < 0.7 else x for x in clause] for clause in clauses]
        return [*clauses, constraints.Sum("at_most", list(range(1, 53)), n(4, 9))]

    makers = (
        lambda: one_long_sum() if rng.random() < 0.3 else mixed([], n(1, 14), 0),
        lambda: mixed([], n(0, 2), n(2, 16)),
        lambda: mixed(formulas.random_ksat(rng, v := n(10, 40), n(v, 3 * v)), n(0, 8), n(0, 5)),
        lambda: mixed(
            formulas.miter(rng, n(3, 7), n(4, 16), rng.random(), 0.3)[:-1], n(1, 6), n(0, 3)
        ),
        lambda: mixed(formulas.structured(rng), n(0, 2), n(0, 1)),
        lambda: constraints.seating(n(7, 9), n(2, 4), n(2, 3)),
        lambda: constraints.regular_subgraph(rng, n(3, 6), n(2, 4), n(1, 3)),
        lambda: constraints.cyclic(rng),
        lambda: constraints.cyclic(rng),
        packing,
    )
    items = rng.choice(makers)()
    rng.shuffle(items)
    return items


def constrained_case(rng, fixed_options):
    steps = [("add" if isinstance(x, list) else "constrain", x) for x in constrained_formula(rng)]
    variables = max(largest_variable(steps), 2) + 1

    def literals(most):
        return formulas.signed(rng, rng.choices(range(1, variables + 1), k=rng.randint(0, most)))

    options = random_options(rng) | fixed_options
    if rng.random() < 0.4:
        return Case(options, [*steps, ("solve", literals(rng.choice((0, 0, 3))))], True, False)
    names = ["solve"] * 6 + ["constrain"] * 3 + ["add", "push", "push", "pop", "pop", "propagate"]
    names += ["models", "pause", "phases", "prioritize", "core", "copy", "pickle"]
    names += ["backbone", "sample"]
    names += [] if "threads" in options else ["connect", "disconnect"]
    for _ in range(rng.randint(2, 18)):
        name, argument = rng.choice(names), literals(4) or literals(3)
        if name == "constrain":
            make = rng.choice((constraints.random_sum, constraints.random_xor))
            argument = make(rng, variables)
        elif name == "connect":
            hidden = formulas.random_ksat(rng, variables, rng.randint(0, 2 * variables))
            argument = ([*hidden, literals(5) or literals(2)], rng.randrange(1000))
        steps.insert(len(steps) - int(len(steps) * rng.random() ** 3), (name, argument))
    return Case(options, [*steps, ("solve", [])], False, False)


def objective_case(rng, fixed_options):
    """A case with constraints, thinned out to have models, whose searches are optimizations."""
    case, kept = constrained_case(rng, fixed_options), rng.choice((0.6, 0.9, 1))
    variables, steps = max(largest_variable(case.steps), 2), []
    for name, argument in case.steps:
        if name == "solve" and (case.one_shot or rng.random() < 0.5):
            steps.append(("optimize", random_goal(rng, variables)))
        elif name not in ("connect", "models", "core") and (
            name != "constrain" or rng.random() < kept
        ):
            steps.append((name, argument))
    return dataclasses.replace(
        case, steps=[*steps, *[("optimize", random_goal(rng, variables))] * (not case.one_shot)]
    )


def largest_variable(steps):
    def variables(name, argument):
        if name == "connect":
            return [formulas.largest_variable(argument[0])]
        return argument.variables if name in ("constrain", "optimize") else map(abs, argument)

    return max((variable for step in steps for variable in variables(*step)), default=0)
