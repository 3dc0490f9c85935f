"""Every option, declared once. Keywords, flags and the reference page all derive from here.

After a change, run docs/update_reference.py, which also writes option_keywords.pyi.
"""

import functools
import operator
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, Literal, get_args

from satcore._base.checks import is_integer
from satcore._base.errors import SatcoreError
from satcore._base.types import PathOrFile
from satcore._core.engine import Configuration
from satcore._formats.proof_file import format_for

LARGEST_SEED = 2**64 - 1
LARGEST_SETTING = 2**31 - 2
LARGEST_SIZE = 2**53 - 1
NO_LIMIT = LARGEST_SETTING + 1  # as the engine reads None

# The first of each is the default.
Algorithm = Literal["cdcl", "split", "dpll", "grasp", "minisat"]
Heuristic = Literal["default", "ordered", "random", "dlis", "vsids"]
ProofFormat = Literal["drat", "dsr"]
Mode = Literal["both", "focused", "stable"]

TEXTBOOK_SEARCHES = get_args(Algorithm)[1:]
# The options that mean nothing to the other algorithms.
OWNERS = {
    "threads": ("cdcl",),
    "decide": TEXTBOOK_SEARCHES,
    "max_learned_size": ("grasp",),
    "max_learned": ("minisat",),
    "restart_after": ("minisat",),
}
# Keywords of some calls, which are easily taken for options.
KEYWORDS = (
    "assumptions",
    "time_limit",
    "conflict_limit",
    "stop",
    "on_progress",
    "progress",
    "proof",
)


def _switch(help: str, *, default: bool = True, plain: bool = True, off: str = "") -> Any:
    """`plain` says whether the technique is part of the plain search.

    `help` starts with a verb. The help of the `--no-` flag is "do not" and that, or else `off`.
    """
    return field(default=default, metadata={"help": help, "plain": plain, "off": off})


def _number(default: int, low: int, high: int, help: str) -> Any:
    return field(default=default, metadata={"help": help, "range": (low, high)})


def _limit(low: int, help: str, high: int = LARGEST_SETTING) -> Any:
    return field(default=None, metadata={"help": help, "range": (low, high)})


def _choice(kind: object, help: str) -> Any:
    return field(default=get_args(kind)[0], metadata={"help": help, "choices": get_args(kind)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of a solver. Each is a keyword of `solve` and `Solver`, and a flag."""

    seed: int = _number(0, 0, LARGEST_SEED, "seed of the random choices")
    threads: int = _number(1, 1, 256, "engines that search at once, and share what they learn")
    memory_limit: int | None = _limit(1, "the most bytes that the engine may hold", LARGEST_SIZE)
    algorithm: Algorithm = _choice(Algorithm, "the tuned engine, or a textbook search")
    decide: Heuristic = _choice(Heuristic, "the decision heuristic of a textbook search")
    max_learned_size: int | None = _limit(1, "grasp: the longest learned clause to keep")
    max_learned: int | None = _limit(0, "minisat: drop half the learned clauses past this many")
    restart_after: int | None = _limit(1, "minisat: conflicts before the first restart")

    plain: bool = _switch("search only: no simplification, no structure", default=False)
    binary: bool = _switch(
        "write proofs in binary DRAT rather than text", off="write proofs in text DRAT"
    )
    proof_format: ProofFormat = _choice(
        ProofFormat, "the format of a proof; dsr covers symmetry too"
    )
    phase: bool = _switch(
        "try true before false, until the search knows better", off="try false before true"
    )
    mode: Mode = _choice(Mode, "which modes the search uses")

    lucky: bool = _switch("try the trivial assignments first")
    minimize: bool = _switch("drop the implied literals of learned clauses")
    shrink: bool = _switch("shrink each level of a learned clause to one literal")
    bump_reasons: bool = _switch("bump the reason side of learned clauses")
    otfs: bool = _switch("strengthen clauses on the fly, during analysis")
    eager_subsume: bool = _switch("let a learned clause subsume the last few")
    chrono: bool = _switch("backtrack chronologically where a jump would be long")
    reuse_trail: bool = _switch("keep the part of the trail that a restart would repeat")
    target: bool = _switch("aim for the longest trail so far, in stable mode")
    rephase: bool = _switch("reset the phases now and then")
    walk: bool = _switch("use local search, for better phases and for models")

    eliminate: bool = _switch("use bounded variable elimination", plain=False)
    gates: bool = _switch("use gates to eliminate more variables", plain=False)
    subsume: bool = _switch("subsume and strengthen clauses", plain=False)
    vivify: bool = _switch("shorten clauses by propagation", plain=False)
    substitute: bool = _switch("substitute equivalent literals", plain=False)
    probe: bool = _switch("find failed literals", plain=False)
    transitive: bool = _switch("drop transitive binary clauses", plain=False)
    congruence: bool = _switch("merge gates that have the same inputs", plain=False)
    sweep: bool = _switch("find equivalences and units with a small inner solver", plain=False)
    factor: bool = _switch("use bounded variable addition", plain=False)
    split_outputs: bool = _switch("refute the outputs of a circuit one by one", plain=False)

    symmetry: bool = _switch("break symmetries", plain=False)
    parity: bool = _switch("use Gauss-Jordan elimination on XOR constraints", plain=False)
    counting: bool = _switch("refute by counting over at-most-k constraints", plain=False)
    simulate: bool = _switch("run circuits with few inputs on all their patterns", plain=False)
    lookahead: bool = _switch("decide a small, dense formula by looking ahead", plain=False)
    subproblems: bool = _switch("hand a hard question, or its hard part, to a copy", plain=False)
    budgets: bool = _switch("decide sums by the methods of optimization too", plain=False)
    encode: bool = _switch("encode the sums that are in many conflicts as clauses too", plain=False)

    core_guided: bool = _switch("raise the bound of an objective by finding cores")
    local_search: bool = _switch("look for models, or cheaper ones, by local search")
    neighbourhoods: bool = _switch("look for cheaper models that keep most of the best one")
    relaxation: bool = _switch("bound an objective by its linear relaxation, and branch on that")

    chrono_levels: int = _number(100, 0, LARGEST_SETTING, "levels that make a jump long")
    mode_interval: int = _number(1000, 1, LARGEST_SETTING, "conflicts of the first focused phase")
    reduce_interval: int = _number(1000, 1, LARGEST_SETTING, "conflicts before the first reduction")
    rephase_interval: int = _number(
        1000, 1, LARGEST_SETTING, "conflicts before the first rephasing"
    )
    restart_interval: int = _number(256, 1, LARGEST_SETTING, "conflicts between stable restarts")
    simplify_interval: int = _number(
        1000,
        0,
        LARGEST_SETTING,
        "conflicts before the first simplification; below 200 it also widens budgets",
    )

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not DECLARED[name].default:
                vars(self)[name] = _checked(name, value)
        for name, algorithms in OWNERS.items():
            if self.algorithm not in algorithms and getattr(self, name) != DECLARED[name].default:
                *others, last = algorithms
                owners = f"{', '.join(others)} or {last}" if others else last
                raise ValueError(f"{name} is for the algorithm {owners}, not {self.algorithm}")


DECLARED = {option.name: option for option in fields(Options)}
DEFAULTS = Options()


def _checked(name: str, value: Any) -> object:
    option = DECLARED[name]
    kind = f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")
    if value is None and (option.default is None or name == "decide"):
        return option.default
    if "choices" in option.metadata:
        choices = option.metadata["choices"]
        if value not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        return value
    if "range" not in option.metadata:
        if not isinstance(value, bool):
            raise TypeError(f"{name} must be True or False, not {kind}")
        return value
    if not is_integer(value):
        raise TypeError(f"{name} must be an integer, not {kind}")
    low, high = option.metadata["range"]
    if not low <= operator.index(value) <= high:
        raise ValueError(f"{name} must be between {low} and {high}, not {value}")
    return operator.index(value)


def checked_options(**keywords: Any) -> Options:
    """As `Options(...)`, with advice on an unknown keyword. The defaults cost nothing."""
    if not keywords:
        return DEFAULTS
    for name in keywords.keys() - DECLARED:
        if name in KEYWORDS:
            method = "" if name == "proof" else ", as does a Solver's solve()"
            raise TypeError(f"this call takes no {name}; satcore.solve() does{method}")
        matches = get_close_matches(name, [*DECLARED, *KEYWORDS], 1, cutoff=0.55)
        hint = "".join(f"; did you mean {match!r}?" for match in matches)
        raise TypeError(f"unknown option {name!r}{hint}")
    return Options(**keywords)


def choose_proof_format(keywords: Any, proof: PathOrFile) -> None:
    """Sets the keyword `proof_format` to what the proof's name says, unless the two disagree."""
    keywords["proof_format"] = format_for(proof, keywords.get("proof_format"))


def changed(options: Options) -> dict[str, Any]:
    """Those that differ from their defaults."""
    return {name: value for name, value in vars(options).items() if value != DECLARED[name].default}


def known_options(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Options only steer the search, so a stored solver need not be lost with one that is gone."""
    options = {}
    for name, value in dict(stored).items():
        if name in DECLARED and value in DECLARED[name].metadata.get("choices", [value]):
            options[name] = value
        else:
            message = f"the stored Solver's option {name}={value!r} is unknown here, and is ignored"
            warnings.warn(message, stacklevel=3)
    return options


def flag_of(name: str, *, negated: bool = False) -> str:
    return ("--no-" if negated else "--") + name.removesuffix("_limit").replace("_", "-")


def unprovable(options: Options) -> list[str]:
    """The techniques that are on, and whose steps the proof cannot express."""
    used = options.algorithm == "cdcl" and not options.plain
    names = ["symmetry"] * (options.proof_format != "dsr") + ["simulate", "subproblems"]
    return [name for name in names if used and getattr(options, name)]


def why_no_proof(algorithm: str | None) -> str | None:
    learns = algorithm not in ("split", "dpll")
    return None if learns else f"{algorithm} learns nothing, so it writes no proof"


@functools.lru_cache(maxsize=64)  # making one takes longer than solving a small formula
def configuration_of(options: Options) -> Configuration:
    """The options as the engine reads them: choices by number, and `plain` spelled out."""
    settings = {}
    for name, value in vars(options).items():
        metadata = DECLARED[name].metadata
        if "choices" in metadata:
            value = metadata["choices"].index(value)
        elif options.plain and not metadata.get("plain", True):
            value = False
        settings[name] = NO_LIMIT if value is None else value
    return Configuration(settings | {"memory_limit": options.memory_limit or 0}, SatcoreError)
