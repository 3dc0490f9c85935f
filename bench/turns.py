"""Times functions that do the same work, in turns, and makes sure that they agree."""

import gc
import reprlib
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from bench.console import note


class Disagreement(Exception):
    """Somebody's answer is wrong, so no time means anything."""


class Comparison(NamedTuple):
    task: str
    seconds: float
    peer: str
    peer_seconds: float
    target: float | None = None  # the least speed-up that is good enough


def best_times(
    task: str,
    contestants: Mapping[str, Callable[[], Any]],
    repeats: int,
    answer_of: Callable[[Any], object] = lambda returned: returned,
) -> dict[str, float]:
    """What a contestant returns is judged by `answer_of`, and freed, off the clock."""
    best: dict[str, float] = {}
    order = list(contestants)
    first, expected = order[0], None
    for _ in range(repeats):
        for name in order:
            seconds, returned = timed(contestants[name])
            answer = answer_of(returned)
            del returned
            if not best:
                expected = answer
            elif answer != expected:
                said, other = reprlib.repr(answer), reprlib.repr(expected)
                raise Disagreement(f"{task}: {name} gives {said}, and {first} gave {other}")
            best[name] = min(seconds, best.get(name, seconds))
        order.append(order.pop(0))
    note(f"{task}: " + ", ".join(f"{name} {seconds:.3f} s" for name, seconds in best.items()))
    return best


def timed(function: Callable[[], Any]) -> tuple[float, Any]:
    """Without the cycle collector, which would charge whoever runs for everybody's inputs."""
    gc.disable()
    try:
        started = time.perf_counter()
        returned = function()
        return time.perf_counter() - started, returned
    finally:
        gc.enable()
