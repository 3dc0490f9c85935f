"""Runs a case, and holds every answer against a peer, the clauses, or the proof checker."""

import io
import itertools
import pickle
import sys

import satcore
from fuzzing.cases import largest_variable
from fuzzing.objectives import judge_optimum
from satcore._checking.proofs import check_and_export
from support.constraints import Xor, all_hold, given
from support.oracles import dratify_accepts, peer_backbone, peer_satisfiable, unit_propagate
from support.propagators import Withholder


class Judge:
    def __init__(self, case, outside_checker=False):
        self.case = case
        self.outside_checker = outside_checker
        self.scopes = [[]]  # of clauses, which are lists, and other constraints
        self.encodings = {}  # of those constraints by their id, once the peer has needed them
        self.withheld = None  # the clauses of the propagator
        self.fresh = itertools.count(largest_variable(case.steps) + 1)
        self.proof = io.BytesIO() if case.proof else None
        self.solver = satcore.Solver(proof=None if case.one_shot else self.proof, **case.options)
        self.results = []

    @property
    def items(self):
        return [*itertools.chain(*self.scopes), *(self.withheld or ())]

    @property
    def clauses(self):
        """All of it as clauses."""
        clauses = [item for item in self.items if isinstance(item, list)]
        for item in self.items:
            if not isinstance(item, list):
                if id(item) not in self.encodings:
                    self.encodings[id(item)] = item, item.clauses(self.fresh)
                clauses += self.encodings[id(item)][1]
        return clauses

    def run(self):
        """In the checked build, a failed check in a noexcept function only reaches a hook."""
        unraisable, hook = [], sys.unraisablehook
        sys.unraisablehook = lambda event: unraisable.append(f"{event.object}: {event.exc_value!r}")
        try:
            for name, literals in self.case.steps:
                getattr(self, name)(literals)
        finally:
            sys.unraisablehook = hook
        assert not unraisable, unraisable[0]
        return self.results

    def add(self, clause):
        self.scopes[-1].append(clause)
        self.solver.add_clause(clause)

    def xor(self, literals):
        self.constrain(Xor(literals))

    def constrain(self, constraint):
        self.scopes[-1].append(constraint)
        constraint.add_to(self.solver)

    def connect(self, clauses_and_seed):
        """It observes most of its variables."""
        self.disconnect(())
        self.withheld, seed = clauses_and_seed
        variables = {abs(literal) for clause in self.withheld for literal in clause}
        observed = sorted(variable for variable in variables if (variable + seed) % 11)
        self.solver.add_clauses([[variable, -variable] for variable in variables - {*observed}])
        self.solver.connect(Withholder(self.withheld, observed, seed), observed)

    def disconnect(self, _):
        if self.withheld is not None:
            self.withheld = None
            self.solver.disconnect()

    def solve(self, assumptions):
        if self.case.one_shot:
            result = satcore.solve(
                given(satcore.CNF(), self.items),
                assumptions=assumptions,
                proof=self.proof,
                **self.case.options,
            )
        else:
            result = self.solver.solve(assumptions)
        self.results.append(result)
        if result:
            assert all_hold(result.model, self.items + [[a] for a in assumptions]), "bad model"
            if self.proof and self.case.one_shot:  # with no conflict, every step is checked
                reason = satcore.check_proof(self.clauses, self.proof.getvalue()).reason
                assert "no conflict" in reason, reason
            return
        assert len(set(result.core)) == len(result.core), "repeats in the core"
        assert set(result.core) <= set(assumptions), "strangers in the core"
        assert not peer_satisfiable(self.clauses, result.core), "wrong answer or core"
        if self.proof and len(self.scopes) == 1:
            self.check_proof(self.clauses + [[literal] for literal in result.core])

    def optimize(self, goal):
        verb, seen = "maximize" if goal.maximizing else "minimize", []
        keywords = {"assumptions": goal.assumptions, "on_solution": seen.append}
        if self.case.one_shot and not goal.soft:
            cnf = given(satcore.CNF(), self.items)
            result = getattr(satcore, verb)(cnf, goal.terms, **keywords, **self.case.options)
        else:
            with self.solver.scope():
                for clause, weight in goal.soft:
                    self.solver.add_soft(clause, weight)
                result = getattr(self.solver, verb)(goal.terms, **keywords)
        self.results.append(result)
        judge_optimum(goal, result, seen, self.items, self.clauses, self.fresh)

    def check_proof(self, clauses):
        """Half the time with hints too, which the other checker of ours then follows."""
        proof = self.proof.getvalue()
        hinted = io.BytesIO() if len(proof) % 2 else None
        verdict = check_and_export(clauses, proof, None, hinted)
        assert verdict, verdict.reason
        if hinted is not None:
            verdict = satcore.check_proof(clauses, hinted.getvalue())
            assert verdict, f"with hints: {verdict.reason}"
        is_drat = self.case.options.get("proof_format") != "dsr"
        if self.outside_checker and is_drat and self.case.options.get("binary") is False:
            assert dratify_accepts(clauses, self.proof.getvalue().decode() + "0\n"), "dratify"

    def pause(self, assumptions):
        """Stops at a conflict, or at any poll, so also in the middle of a simplification."""
        polls = iter(range(sum(map(abs, assumptions))))
        if len(assumptions) % 2:
            self.solver.solve(assumptions, on_progress=lambda _: next(polls, None) is None)
        else:
            self.solver.solve(assumptions, conflict_limit=len(assumptions))

    def push(self, _):
        self.scopes.append([])
        self.solver.push()

    def pop(self, _):
        if len(self.scopes) > 1:
            del self.scopes[-1]
            self.solver.pop()

    def propagate(self, assumptions):
        if "algorithm" in self.case.options:
            return
        implied = self.solver.propagate(assumptions)
        if implied is None:
            assert not peer_satisfiable(self.clauses, assumptions), "false conflict"
            return
        plain = [item for item in itertools.chain(*self.scopes) if isinstance(item, list)]
        expected = unit_propagate(plain, assumptions)
        assert expected is not None, "missed conflict"
        assert expected <= set(implied), "missed literal"
        assert len(set(implied)) == len(implied), "repeated literal"
        denial = [-literal for literal in implied]
        assert not peer_satisfiable([*self.clauses, denial], assumptions), "false literal"

    def models(self, literals):
        project = sorted({abs(literal) for literal in literals})
        found = list(self.solver.models(project=project))
        assert all(all_hold(model, self.items) for model in found), "bad model"
        cubes = itertools.product(*((-v, v) for v in project))
        expected = [cube for cube in cubes if peer_satisfiable(self.clauses, cube)]
        assert sorted(tuple(m[v - 1] for v in project) for m in found) == expected, "wrong models"

    def sample(self, literals):
        """One literal is assumed and the others are projected on; and then whole models."""
        if "algorithm" in self.case.options:
            return
        assumptions, project = literals[:1], sorted({abs(literal) for literal in literals[1:]})
        clauses, n = self.clauses, 1 + sum(literals) % 9
        cubes = itertools.product(*((-v, v) for v in project))
        count = sum(peer_satisfiable(clauses, [*assumptions, *cube]) for cube in cubes)
        found = list(self.solver.sample(n, project=project, assumptions=assumptions))
        shown = {tuple(model[v - 1] for v in project) for model in found}
        assert len(shown) == len(found) == min(n, count), "wrong number of samples"
        whole = list(self.solver.sample(3, assumptions=assumptions))
        assert len(set(whole)) == len(whole) >= min(3, count), "wrong number of whole samples"
        items = self.items + [[literal] for literal in assumptions]
        assert all(all_hold(model, items) for model in found + whole), "bad sample"

    def backbone(self, literals):
        """Under ever more of the literals, as a configurator asks; and then of their variables."""
        for count in range(min(len(literals), 2) + 1):
            self.check_backbone(literals[:count], None)
        self.check_backbone(literals[-1:], sorted({abs(literal) for literal in literals}))

    def check_backbone(self, assumptions, variables):
        found = self.solver.backbone(assumptions, variables=variables)
        if variables is None:
            variables = range(1, self.solver.num_vars + 1)
        assert found == peer_backbone(self.clauses, assumptions, variables), "wrong backbone"

    def core(self, assumptions):
        if peer_satisfiable(self.clauses, assumptions):
            return
        core = self.solver.minimal_core(assumptions)
        assert not peer_satisfiable(self.clauses, core), "no core"
        for dropped in core:
            assert peer_satisfiable(self.clauses, set(core) - {dropped}), "core not minimal"

    def phases(self, literals):
        self.solver.set_phases(literals)

    def prioritize(self, literals):
        self.solver.prioritize(map(abs, literals))

    def copy(self, _):
        self.disconnect(())
        self.solver = self.solver.copy()

    def pickle(self, _):
        self.disconnect(())
        self.solver = pickle.loads(pickle.dumps(self.solver))
