"""Ctrl-C, `interrupt`, and solvers in threads."""

import io
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import satcore
from satcore import SatcoreError, Solver

PROMPT = 10  # seconds; far more than it takes, even on a busy machine

LONG_CALLS = {
    "solve": Solver.solve,
    "models": lambda solver: list(solver.models()),
    "sample": lambda solver: list(solver.sample(2)),
    "minimal_core": lambda solver: solver.minimal_core([1]),
    "backbone": Solver.backbone,
}


@contextmanager
def ctrl_c_soon():
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    start = time.monotonic()
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
    assert time.monotonic() - start < PROMPT


@contextmanager
def in_thread(solver, call):
    """Interrupts until the call ends, since an interrupt before its start does not count."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(call, solver)
        try:
            yield future
        finally:
            while not future.done():
                solver.interrupt()
                time.sleep(0.01)


def assert_usable(solver, clauses):
    assert solver.solve(conflict_limit=10).stopped_by == "conflict_limit"
    assert sorted(solver.solve([-x for x in clauses[0]]).core) == sorted(-x for x in clauses[0])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_a_call_and_the_solver_works(hard, name, threads):
    solver = Solver(hard, threads=threads)
    with ctrl_c_soon(), pytest.raises(KeyboardInterrupt):
        LONG_CALLS[name](solver)
    assert_usable(solver, hard)


@pytest.mark.parametrize("call", [satcore.solve, satcore.unsat_subset])
def test_ctrl_c_stops_a_one_shot_call(hard, call):
    with ctrl_c_soon(), pytest.raises(KeyboardInterrupt):
        call(hard)


class SignalledFile(io.BytesIO):
    """Ctrl-C is pressed during its first write."""

    def __init__(self, presses):
        super().__init__()
        self.presses = presses

    def write(self, data):
        while self.presses:
            self.presses -= 1
            signal.raise_signal(signal.SIGINT)
        return super().write(data)


def test_ctrl_c_during_a_write_leaves_the_proof_whole(refutable):
    proof = SignalledFile(presses=1)
    solver = Solver(refutable, proof=proof)
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert not solver.solve()
    assert satcore.check_proof(refutable, proof.getvalue())


def test_a_second_ctrl_c_breaks_a_write_and_the_solver_says_so(refutable):
    solver = Solver(refutable, proof=SignalledFile(presses=2))
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    with pytest.raises(SatcoreError, match="cannot go on"):
        solver.solve()


@pytest.mark.parametrize("proving", [False, True])
def test_a_handler_of_the_users_may_interrupt_instead(hard, proving):
    solver = Solver(hard, proof=io.BytesIO() if proving else None)
    signal.signal(signal.SIGINT, lambda *_: solver.interrupt())
    result = solver.solve(on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert result.stopped_by == "interrupt"


@pytest.mark.parametrize("name", LONG_CALLS)
def test_interrupt_stops_a_call_in_another_thread(hard, name):
    solver = Solver(hard, proof=io.BytesIO())
    with in_thread(solver, LONG_CALLS[name]) as future:
        time.sleep(0.05)
    if name == "solve":
        assert future.result().stopped_by == "interrupt"
    else:
        with pytest.raises(SatcoreError, match="interrupted"):
            future.result()
    assert_usable(solver, hard)


def test_interrupt_does_not_affect_later_calls(refutable):
    solver, other = Solver(refutable), Solver([[1, 2], [-1]])
    solver.interrupt()
    assert not solver.solve()
    for call in (Solver.backbone, Solver.propagate, lambda each: next(each.models())):
        other.interrupt()
        assert call(other) == [-1, 2]


def test_two_solvers_run_without_the_gil(hard):
    """With forced switches off, this thread only runs again if both let go of the GIL."""
    first, second, interval = Solver(hard), Solver(hard), sys.getswitchinterval()

    def search(solver):
        return solver.solve(time_limit=PROMPT)

    sys.setswitchinterval(10 * PROMPT)
    try:
        with in_thread(first, search) as one, in_thread(second, search) as other:
            time.sleep(0.1)
    finally:
        sys.setswitchinterval(interval)
    assert one.result().stopped_by == other.result().stopped_by == "interrupt"


def test_another_thread_cannot_use_a_running_solver(hard):
    solver, started = Solver(hard), threading.Event()
    with in_thread(solver, lambda _: solver.solve(on_progress=lambda _: started.set())):
        assert started.wait(PROMPT)
        for call in (lambda _: solver.add_clause([]), Solver.solve, Solver.copy, Solver.close):
            with pytest.raises(SatcoreError, match="running"):
                call(solver)
    assert_usable(solver, hard)


def test_python_can_exit_while_a_daemon_thread_solves(hard, dimacs, python):
    script = """
        import ctypes, gc, sys, threading, satcore
        started = threading.Event()
        keywords = {"source": sys.argv[1], "on_progress": lambda _: started.set()}
        threading.Thread(target=satcore.solve, kwargs=keywords, daemon=True).start()
        print(started.wait())
        gc.freeze()  # so that Python is gone before the search next asks for the GIL
        if sys.platform == "linux":  # and the process lingers until it does
            libc = ctypes.CDLL(None)
            libc.__cxa_atexit(libc.usleep, ctypes.c_void_p(200_000), None)
    """
    assert python(script, dimacs(hard)) == "True\n"


@pytest.mark.parametrize("name", ["models", "sample", "backbone"])
def test_ctrl_c_during_a_write_of_another_question_leaves_the_proof_whole(refutable, name):
    proof = SignalledFile(presses=1)
    solver = Solver(refutable, proof=proof)
    with pytest.raises(KeyboardInterrupt):
        LONG_CALLS[name](solver)
    assert not solver.solve()
    assert satcore.check_proof(refutable, proof.getvalue())


def test_ctrl_c_and_interrupt_stop_a_backbone_after_its_first_model(hard):
    switch = 10**5
    solver = Solver([[switch, *clause] for clause in hard])
    assert solver.solve([switch])
    with ctrl_c_soon(), pytest.raises(KeyboardInterrupt):
        solver.backbone()
    assert solver.solve([switch])
    with in_thread(solver, Solver.backbone) as future:
        time.sleep(0.05)
    with pytest.raises(SatcoreError, match="interrupted"):
        future.result()
    assert solver.backbone([switch]) == [switch]
