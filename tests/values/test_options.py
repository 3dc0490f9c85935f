"""`Options`, as keywords and as flags."""

import dataclasses

import numpy
import pytest

import satcore
from satcore import Options, Solver, logic
from satcore._cli import solve_flags
from satcore._solver.options import OWNERS
from support.formulas import pigeonhole

every_option = pytest.mark.parametrize("option", dataclasses.fields(Options), ids=lambda o: o.name)


def other_values(option):
    values = option.metadata.get("choices") or option.metadata.get("range") or (False, True)
    values = (2**20, 2**40) if option.name == "memory_limit" else values
    return [value for value in values if value != option.default]


def keywords(option, value):
    """With an algorithm that the option is for."""
    owner = {"algorithm": OWNERS[option.name][0]} if option.name in OWNERS else {}
    return owner | {option.name: value}


@every_option
def test_each_choice_and_both_ends_of_each_range_give_right_answers(option):
    for value in other_values(option):
        solver = Solver(pigeonhole(5, 5), **keywords(option, value))
        assert getattr(solver.options, option.name) == value
        assert solver.solve()
        assert not solver.solve(range(-25, 0, 5))  # one hole stays empty


@every_option
def test_each_option_is_a_flag(option):
    given, words = keywords(option, other_values(option)[0]), ["formula.cnf"]
    for name, value in given.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name == "memory_limit":
            words.append(f"--memory={value >> 20}")
        else:
            words.append(f"--{flag}={value}")
    assert solve_flags.parse(words).options == given


@every_option
def test_a_bad_value_is_refused_by_the_option_s_name(option):
    bad = ["nonsense", 1.0, [1]]
    if "range" in option.metadata:
        low, high = option.metadata["range"]
        bad += [low - 1, high + 1, True]
    else:
        bad += [0, 1]
    Solver(**keywords(option, other_values(option)[0]))  # a cache must not take 1 for True
    for value in bad:
        for call in (Options, Solver):
            with pytest.raises((TypeError, ValueError), match=f"^{option.name} must be"):
                call(**keywords(option, value))


def test_a_misspelt_option_gets_a_hint():
    for call in (Solver, satcore.solve, satcore.models):
        with pytest.raises(TypeError, match="unknown option 'sead'; did you mean 'seed'"):
            call([], sead=1)


def test_a_keyword_of_another_call_is_not_taken_for_a_misspelling():
    with pytest.raises(TypeError, match="this call takes no time_limit"):
        Solver(time_limit=1)
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        satcore.solve([], timeout=1)
    with pytest.raises(TypeError, match="this call takes no proof"):
        logic.solve(logic.TRUE, proof="never.drat")


def test_an_option_of_another_algorithm_is_refused():
    with pytest.raises(ValueError, match="threads is for the algorithm cdcl, not dpll"):
        Solver(algorithm="dpll", threads=2)


def test_options_are_frozen_and_can_be_passed_on():
    options = Solver(seed=numpy.uint8(3), plain=True).options
    assert type(options.seed) is int
    assert Solver(**dataclasses.asdict(options)).options == Options(seed=3, plain=True)
    with pytest.raises(dataclasses.FrozenInstanceError):
        options.seed = 4


def test_plain_simplifies_nothing(refutable):
    assert satcore.solve(refutable).stats.simplifications
    assert not satcore.solve(refutable, plain=True).stats.simplifications
