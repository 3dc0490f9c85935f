"""How many conflicts a cube may take, and how many go to the uncut formula.

Splitting often saves work, but on a formula that needs learning and simplification it multiplies
it. So the search on the uncut formula goes on beside the cubes, above all while they get nowhere.
"""

from __future__ import annotations

# Less would be over before Dask had passed on the next cube.
LEAST_BUDGET = 5000
# And at least this many for each thread, since the scheduler passes on one cube at a time.
BUDGET_PER_THREAD = 400
# A budget is this share of what a thread has spent so far. So the number of cubes grows only with
# the logarithm of the work, and the wait for the last ones is about this share of the whole time.
BUDGET_SHARE = 0.05
HUNGRY_SHARE = 0.2  # of the budget, while there are too few cubes for the threads

# The cubes are stalled if their work has doubled without refuting this share of what was left.
PROGRESS = 0.05
GRACE_BUDGETS = 20  # the first leaves take about this many budgets to reach
# Conflicts on the uncut formula for each one on a cube.
UNCUT_RATE = 0.03
STALLED_UNCUT_RATE = 0.5


class Budgets:
    def __init__(self) -> None:
        self.owed_to_uncut = 0.0
        self._reports = 0
        self._per_thread = 0.0
        self._on_cubes = 0.0
        self._was_open = 1.0  # the tree's open share at the last progress
        self._stalled_at: float = GRACE_BUDGETS * LEAST_BUDGET

    def next(self, threads: int, open_cubes: int) -> float:
        if max(self._reports, open_cubes) < threads:
            return 0  # at the start, workers only look ahead, until each has a cube
        budget = max(LEAST_BUDGET, BUDGET_PER_THREAD * threads, BUDGET_SHARE * self._per_thread)
        return budget * HUNGRY_SHARE if open_cubes < threads else budget

    def charge(self, conflicts: float, *, uncut: bool, threads: int, open_share: float) -> None:
        self._reports += 1
        self._per_thread += conflicts / max(threads, 1)
        if uncut:
            self.owed_to_uncut -= conflicts
            return
        self._on_cubes += conflicts
        if open_share < (1 - PROGRESS) * self._was_open:
            self._was_open = open_share
            self._stalled_at = max(self._stalled_at, 2 * self._on_cubes)
        stalled = self._on_cubes > self._stalled_at
        self.owed_to_uncut += conflicts * (STALLED_UNCUT_RATE if stalled else UNCUT_RATE)
