"""Settings and fixtures for all tests.

In the checked build, a failed check inside a noexcept function is only an unraisable exception.
`filterwarnings = error` in pyproject.toml makes it fail the test, and the fixtures that start a
process look for it on standard error.
"""

import random
import signal
import subprocess
import sys
import textwrap

import pytest
from hypothesis import settings

from support.formulas import random_ksat

pytest.register_assert_rewrite("release.examples")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

PATIENCE = 60  # seconds for what should take far less than one


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell starts a background job with Ctrl-C ignored, and CP-SAT leaves it fatal."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def hard():
    """Random 3-SAT just past the threshold: no technique decides it in a lifetime."""
    return random_ksat(random.Random(1), 1500, 6600)


@pytest.fixture(scope="session")
def refutable():
    """Unsatisfiable, at a cost of some thousands of conflicts."""
    return random_ksat(random.Random(1), 170, 790)


@pytest.fixture
def dimacs(tmp_path):
    """Writes clauses, or a file's whole text, and returns the path."""

    def write(content, name="formula.cnf"):
        if not isinstance(content, str):
            largest = max((abs(literal) for clause in content for literal in clause), default=0)
            lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in content)
            content = f"p cnf {largest} {len(content)}\n" + "".join(lines)
        (tmp_path / name).write_text(content)
        return tmp_path / name

    return write


@pytest.fixture
def command():
    """Runs `satcore` in a process of its own. The keywords are those of `subprocess.run`."""

    def run(*arguments, **keywords):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        if "stdin" not in keywords:
            streams["input"] = ""
        words = [sys.executable, "-m", "satcore", *map(str, arguments)]
        done = subprocess.run(words, text=True, timeout=PATIENCE, **streams | keywords)
        assert "Traceback" not in (done.stderr or ""), done.stderr
        return done

    return run


@pytest.fixture
def python():
    """Runs a script in a new process, which must end cleanly, and returns what it prints."""

    def run(script, *arguments):
        words = [sys.executable, "-Werror", "-c", textwrap.dedent(script), *map(str, arguments)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=4 * PATIENCE)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


def pytest_make_parametrize_id(val):
    """An archive holds the time of its making, and every worker must collect the same names."""
    return "archive" if isinstance(val, bytes) and val.startswith((b"\x1f\x8b", b"PK")) else None
