"""Fuzz the solver for as long as you like, best on the checked build. A failure is shrunk."""

import argparse
import collections
import faulthandler
import sys
import traceback

from fuzzing.cases import random_case
from fuzzing.counting import check_counting, check_larger_count
from fuzzing.judge import Judge
from fuzzing.ranking import check_ranking
from fuzzing.shrink import shrink
from fuzzing.words import check_words

SECONDS_PER_CASE = 120
CASES_PER_ALARM = 20
KINDS = (
    "general",
    "structured",
    "proved",
    "specialist",
    "dense",
    "symmetric",
    "subproblem",
    "stream",
    "constrained",
    "objective",
    "harder",
)
# These compare with brute force or a peer in a loop of their own, and are not shrunk.
CHECKS = {
    "ranking": check_ranking,
    "words": check_words,
    "counting": check_counting,
    "larger-counts": check_larger_count,
}


def failure(case):
    faulthandler.dump_traceback_later(SECONDS_PER_CASE, exit=True)
    try:
        Judge(case).run()
    except Exception:
        return traceback.format_exc()
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--kind", choices=[*KINDS, *CHECKS], default="general")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="print each seed, to find a crash")
    arguments = parser.parse_args()
    options = {"threads": arguments.threads} if arguments.threads > 1 else {}
    fired = collections.Counter()
    faulthandler.enable()
    for seed in range(arguments.first, arguments.first + arguments.cases):
        if arguments.verbose:
            print(seed, flush=True)
        if seed % CASES_PER_ALARM == 0 or seed == arguments.first:  # each alarm starts a thread
            faulthandler.dump_traceback_later(SECONDS_PER_CASE, exit=True)
        if arguments.kind in CHECKS:
            try:
                fired.update(CHECKS[arguments.kind](seed))
            except Exception:
                print(f"seed {seed} fails:\n{traceback.format_exc()}")
                return 1
            continue
        case = random_case(seed, arguments.kind, **options)
        try:
            last = Judge(case).run()[-1]
        except Exception:
            print(f"seed {seed} fails:\n{traceback.format_exc()}", flush=True)
            case = shrink(case, failure)
            print(f"shrunk to {case}\n{failure(case)}")
            return 1
        fired.update([last.status.name, *(name for name, count in last.stats.items() if count)])
    print(f"{arguments.cases} cases passed. Cases in which each counter rose:")
    print(", ".join(f"{name} {count}" for name, count in fired.items() if "seconds" not in name))
    return 0


if __name__ == "__main__":
    sys.exit(main())
