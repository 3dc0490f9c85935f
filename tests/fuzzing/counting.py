"""Counts, marginals and uniform samples: against brute force, and larger ones against Ganak."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import satcore
from fuzzing.cases import random_options
from support import formulas
from support.constraints import Xor, all_hold, brute_force, given, random_sum

TECHNIQUES = (
    "defined",
    "xor_definitions",
    "components",
    "cache_hits",
    "cache_evictions",
    "withdrawn_components",
)


def random_items(rng, size, count):
    """Clauses on nearby variables, so that the formula splits; gates; sums; and XORs."""
    items, reach = [], rng.choice((3, 5, size))
    shares = rng.choice(((1, 0, 0, 0), (4, 3, 0, 0), (8, 1, 1, 1), (1, 0, 1, 2)))
    for kind in rng.choices(range(4), shares, k=count):
        start = rng.randint(1, max(1, size - reach + 1))
        near = range(start, min(size, start + reach - 1) + 1)
        a, b, c, d = formulas.signed(rng, rng.choices(near, k=4))
        if kind == 0:
            items.append([a, b, c, d][: rng.choice((2, 2, 3, 3, 3, 4))])
        elif kind == 1:
            items += rng.choice(([[-a, b], [-a, c], [a, -b, -c]], [[a, -b], [-a, b]]))
        elif kind == 2:
            items.append(random_sum(rng, size, 0.9))
        else:
            chosen = rng.sample(range(1, size + 1), rng.randint(1, min(size, 9)))
            items.append(Xor(formulas.signed(rng, chosen), rng.random() < 0.5))
    return items


def random_weights(rng, variables):
    values = rng.choice(((0, 1, 2, -3, Fraction(1, 3)), (0.25, 0.1, 3.0, 0.0), (0.5, -1.5, 1)))
    literals = formulas.signed(rng, rng.choices(variables, k=len(variables)))
    return {literal: rng.choice(values) for literal in literals}


def _options(rng):
    """With the shortest `simplify_interval`, the cache holds four components."""
    return random_options(rng) | {"plain": rng.random() < 0.3}


def check_counting(seed):
    """Returns the techniques that have fired."""
    rng = random.Random(seed)
    size = rng.randint(1, 11)
    variables, options = range(1, size + 1), _options(rng)
    scopes = [[[size, -size], *random_items(rng, size, rng.randint(0, 2 * size))]]
    solver, shown = given(satcore.Solver(**options), scopes[0]), None
    levels, fired = [brute_force(scopes[0], size)], set()
    for _ in range(rng.randint(1, 6)):
        if (step := rng.random()) < 0.2:
            solver.push()
            scopes.append(random_items(rng, size, rng.randint(0, 3)))
            given(solver, scopes[-1])
            levels.append([model for model in levels[-1] if all_hold(model, scopes[-1])])
        elif step < 0.35 and len(scopes) > 1:
            solver.pop()
            del scopes[-1], levels[-1]
        elif step < 0.4:
            solver = pickle.loads(pickle.dumps(solver))
        elif step < 0.65:
            shown = rng.choice((None, sorted(rng.sample(variables, rng.randint(0, size)))))
        assumed = formulas.signed(rng, rng.choices(variables, k=rng.choice((0, 0, 1, 2, 3))))
        models = [model for model in levels[-1] if set(assumed) <= set(model)]
        cnf = given(satcore.CNF(), itertools.chain(*scopes))
        fired |= _ask(rng, solver, cnf, options, shown, assumed, models)
    return [*fired, *(name for name in TECHNIQUES if solver.solve().stats[name])]


def _ask(rng, solver, cnf, options, shown, assumed, models):
    variables = range(1, cnf.num_vars + 1) if shown is None else shown
    distinct = {tuple(model[each - 1] for each in variables) for model in models}
    keywords = {"project": shown, "assumptions": assumed}
    question = rng.choice(("count", "once", "weights", "marginals", "sample", "estimate"))
    if question == "count":
        assert solver.count(**keywords) == len(distinct)
    elif question == "once":
        assert satcore.count(cnf, **keywords, **options) == len(distinct)
    elif question == "weights":
        weights = random_weights(rng, variables) if variables else {}
        products = (math.prod(Fraction(weights.get(x, 1)) for x in model) for model in distinct)
        expected = sum(products, Fraction(0))
        is_exact = not any(isinstance(each, float) for each in weights.values())
        once = satcore.count(cnf, weights=weights, **keywords, **options)
        for found in (solver.count(weights=weights, **keywords), once):
            assert type(found) is (Fraction if is_exact else float)
            assert found == expected if is_exact else math.isclose(found, expected, rel_tol=1e-14)
    elif question == "marginals":
        expected = {each: sum(each in model for model in distinct) for each in variables}
        assert solver.marginals(**keywords) == expected
    elif question == "sample":
        drawn = list(
            map(tuple, solver.sample(wanted := rng.choice((1, 5, 70)), uniform=True, **keywords))
        )
        assert set(drawn) <= set(models)
        keys = {tuple(model[each - 1] for each in variables) for model in drawn}
        assert len(keys) == len(drawn) == min(wanted, len(distinct))
    else:
        found = solver.estimate_count(confidence=0.99, **keywords)
        assert found == len(distinct) or (len(distinct) > 72 and 0.3 < found / len(distinct) < 3)
    return {question, "SAT" if models else "UNSAT"}


def coupled_parts(rng, size):
    """A few switches shorten the clauses of several parts, some of which then have no model."""
    switches, clauses = range(1, 7), []
    for start in range(7, size - 10, 12):
        for _ in range(rng.randint(45, 85)):
            chosen = rng.sample(range(start, start + 12), 3) + rng.sample(
                switches, rng.random() < 0.8
            )
            clauses.append(formulas.signed(rng, chosen))
    return clauses


def check_larger_count(seed):
    import pyganak

    rng = random.Random(seed)
    size = rng.randint(20, 70)
    items = [
        each for each in random_items(rng, size, size) if len(getattr(each, "literals", ())) < 10
    ]
    if size < 45 and rng.random() < 0.6:
        items = formulas.random_ksat(rng, size, int(size * rng.uniform(2, 4.2)))
    elif rng.random() < 0.7:
        items = coupled_parts(rng, size)
    shown = rng.sample(range(1, size + 1), rng.choice((size, rng.randint(1, 14))))
    fresh = itertools.count(size + 1)
    clauses = [c for x in items for c in ([x] if isinstance(x, list) else x.clauses(fresh))]
    options = _options(rng) | {
        "simplify_interval": rng.choice((5, 10, 1000)) if size < 40 else 1000
    }
    solver = given(satcore.Solver(**options), items)
    if not solver.solve():
        assert solver.count(project=shown) == 0
        return ["UNSAT"]
    peer = pyganak.Counter()
    peer.new_vars(next(fresh))
    peer.add_clauses([list(set(c)) for c in clauses if not any(-x in c for x in c)])
    peer.set_sampling_set(sorted(shown))
    expected = peer.count()
    assert solver.count(project=shown) == expected
    assert satcore.count(given(satcore.CNF(), items), project=shown, **options) == expected
    with_first = solver.count(project=shown, assumptions=shown[:1])
    assert solver.marginals(project=shown)[shown[0]] == with_first
    return ["SAT", *(name for name in TECHNIQUES if solver.solve().stats[name])]
