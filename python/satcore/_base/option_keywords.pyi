# Written by docs/update_reference.py from the fields of Options. Do not edit.

from typing import Literal, TypedDict

class OptionKeywords(TypedDict, total=False):
    """For `**options: Unpack[OptionKeywords]`, to be imported under TYPE_CHECKING."""

    seed: int
    """seed of the random choices (0 to 2^64 - 1; default 0)"""
    threads: int
    """engines that search at once, and share what they learn (1 to 256; default 1)"""
    memory_limit: int | None
    """the most bytes that the engine may hold (1 to 2^53 - 1; default None)"""
    algorithm: Literal["cdcl", "split", "dpll", "grasp", "minisat"]
    """the tuned engine, or a textbook search (`cdcl`, `split`, `dpll`, `grasp`, `minisat`; default
    cdcl)"""
    decide: Literal["default", "ordered", "random", "dlis", "vsids"]
    """the decision heuristic of a textbook search (`default`, `ordered`, `random`, `dlis`, `vsids`;
    default default)"""
    max_learned_size: int | None
    """grasp: the longest learned clause to keep (1 to 2^31 - 2; default None)"""
    max_learned: int | None
    """minisat: drop half the learned clauses past this many (0 to 2^31 - 2; default None)"""
    restart_after: int | None
    """minisat: conflicts before the first restart (1 to 2^31 - 2; default None)"""
    plain: bool
    """search only: no simplification, no structure (switch; default False)"""
    binary: bool
    """write proofs in binary DRAT rather than text (switch; default True)"""
    proof_format: Literal["drat", "dsr"]
    """the format of a proof; dsr covers symmetry too (`drat`, `dsr`; default drat)"""
    phase: bool
    """try true before false, until the search knows better (switch; default True)"""
    mode: Literal["both", "focused", "stable"]
    """which modes the search uses (`both`, `focused`, `stable`; default both)"""
    lucky: bool
    """try the trivial assignments first (switch; default True)"""
    minimize: bool
    """drop the implied literals of learned clauses (switch; default True)"""
    shrink: bool
    """shrink each level of a learned clause to one literal (switch; default True)"""
    bump_reasons: bool
    """bump the reason side of learned clauses (switch; default True)"""
    otfs: bool
    """strengthen clauses on the fly, during analysis (switch; default True)"""
    eager_subsume: bool
    """let a learned clause subsume the last few (switch; default True)"""
    chrono: bool
    """backtrack chronologically where a jump would be long (switch; default True)"""
    reuse_trail: bool
    """keep the part of the trail that a restart would repeat (switch; default True)"""
    target: bool
    """aim for the longest trail so far, in stable mode (switch; default True)"""
    rephase: bool
    """reset the phases now and then (switch; default True)"""
    walk: bool
    """use local search, for better phases and for models (switch; default True)"""
    eliminate: bool
    """use bounded variable elimination (switch, off under `plain`; default True)"""
    gates: bool
    """use gates to eliminate more variables (switch, off under `plain`; default True)"""
    subsume: bool
    """subsume and strengthen clauses (switch, off under `plain`; default True)"""
    vivify: bool
    """shorten clauses by propagation (switch, off under `plain`; default True)"""
    substitute: bool
    """substitute equivalent literals (switch, off under `plain`; default True)"""
    probe: bool
    """find failed literals (switch, off under `plain`; default True)"""
    transitive: bool
    """drop transitive binary clauses (switch, off under `plain`; default True)"""
    congruence: bool
    """merge gates that have the same inputs (switch, off under `plain`; default True)"""
    sweep: bool
    """find equivalences and units with a small inner solver (switch, off under `plain`; default
    True)"""
    factor: bool
    """use bounded variable addition (switch, off under `plain`; default True)"""
    split_outputs: bool
    """refute the outputs of a circuit one by one (switch, off under `plain`; default True)"""
    symmetry: bool
    """break symmetries (switch, off under `plain`; default True)"""
    parity: bool
    """use Gauss-Jordan elimination on XOR constraints (switch, off under `plain`; default True)"""
    counting: bool
    """refute by counting over at-most-k constraints (switch, off under `plain`; default True)"""
    simulate: bool
    """run circuits with few inputs on all their patterns (switch, off under `plain`; default
    True)"""
    lookahead: bool
    """decide a small, dense formula by looking ahead (switch, off under `plain`; default True)"""
    subproblems: bool
    """hand a hard question, or its hard part, to a copy (switch, off under `plain`; default
    True)"""
    budgets: bool
    """decide sums by the methods of optimization too (switch, off under `plain`; default True)"""
    encode: bool
    """encode the sums that are in many conflicts as clauses too (switch, off under `plain`; default
    True)"""
    core_guided: bool
    """raise the bound of an objective by finding cores (switch; default True)"""
    local_search: bool
    """look for models, or cheaper ones, by local search (switch; default True)"""
    neighbourhoods: bool
    """look for cheaper models that keep most of the best one (switch; default True)"""
    relaxation: bool
    """bound an objective by its linear relaxation, and branch on that (switch; default True)"""
    chrono_levels: int
    """levels that make a jump long (0 to 2^31 - 2; default 100)"""
    mode_interval: int
    """conflicts of the first focused phase (1 to 2^31 - 2; default 1000)"""
    reduce_interval: int
    """conflicts before the first reduction (1 to 2^31 - 2; default 1000)"""
    rephase_interval: int
    """conflicts before the first rephasing (1 to 2^31 - 2; default 1000)"""
    restart_interval: int
    """conflicts between stable restarts (1 to 2^31 - 2; default 256)"""
    simplify_interval: int
    """conflicts before the first simplification; below 200 it also widens budgets (0 to 2^31 - 2;
    default 1000)"""
