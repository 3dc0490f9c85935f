"""A real scheduler and real worker processes, with every port on loopback."""

import gc
import io
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from distributed import Client

import satcore.cluster
from bench.__main__ import main as bench
from bench.cluster import van_der_waerden
from satcore import CNF, SatcoreError, Status
from satcore._batch.ledger import Ledger, read_rows
from satcore._cli.main import main
from satcore._solver.session import Session
from satcore.cluster import _budgets, _coordinator, _crew
from satcore.cluster._dask import workers_of
from support.marks import SLOWNESS, needs_command_lines, needs_links, needs_signals, not_under_wine
from support.oracles import peer_satisfiable, satisfies
from support.processes import ENDLESS, eventually, is_gone, solver_under, started

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Wine sometimes keeps a killed worker's socket open, and then only its silence tells the scheduler.
SETTINGS = {"DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL": "25s"}  # noticed within twice that
UNSATISFIABLE = van_der_waerden(77, 3, 9)
SATISFIABLE = van_der_waerden(96, 3, 10)


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.workers = folder, [], {}
        self.file = folder / "scheduler.json"

    def start(self):
        self.scheduler = self.dask("scheduler", "--port", "0")
        assert eventually(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def dask(self, *words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", self.file]
        environment = os.environ | SETTINGS | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = subprocess.Popen(
            command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL
        )
        self.processes.append(process)
        return process

    def add_worker(self, threads=1, *more):
        name = f"worker-{len(self.processes)}"
        flags = ["--no-nanny", "--nthreads", str(threads), "--name", name]
        self.workers[name] = self.dask("worker", *flags, *more)
        return name

    def kill(self, name):
        self.workers.pop(name).kill()

    def addresses(self):
        workers = workers_of(self.client)
        return {w["name"]: address for address, w in workers.items() if w["status"] == "running"}

    def fill_up(self, *threads):
        """Leaves at least this many workers, all of them ready."""
        for count in threads[len(self.workers) :]:
            self.add_worker(count)
        assert eventually(lambda: self.addresses().keys() == self.workers.keys())

    def busy_threads(self):
        return sum(self.client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    def solvers(self):
        """How many each worker holds."""
        counts = self.client.run(lambda: [*map(type, gc.get_objects())].count(Session))
        return list(counts.values())

    def is_at_rest(self):
        return not self.busy_threads() and not any(self.solvers())


@contextmanager
def running(folder):
    cluster = Cluster(folder)
    try:
        cluster.start()
        with cluster.client:
            yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with running(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared_cluster, monkeypatch, tmp_path):
    """Three threads on two workers, and budgets so small that an easy formula has many cubes."""
    monkeypatch.setattr(_coordinator, "WARM_UP_CONFLICTS", 10)
    monkeypatch.setattr(_budgets, "LEAST_BUDGET", 500)
    monkeypatch.setattr(_budgets, "BUDGET_PER_THREAD", 0)
    monkeypatch.setattr(_crew, "GREETING_SECONDS", 60)
    monkeypatch.setattr(_crew, "PATIENCE_SECONDS", 60)
    monkeypatch.chdir(tmp_path)
    shared_cluster.fill_up(2, 1)
    return shared_cluster


def solve(cluster, source, **settings):
    return satcore.cluster.solve(source, cluster.client, **settings)


def rows():
    with Ledger("satcore-batch.csv") as ledger:
        return sorted(
            (Path(row.instance).name, row.status, row.check) for row in ledger.rows.values()
        )


def test_every_port_is_on_loopback(cluster):
    for process in [cluster.scheduler, *cluster.workers.values()]:
        assert {link.laddr.ip for link in psutil.Process(process.pid).net_connections()} == {
            "127.0.0.1"
        }


def test_a_refutation_accounts_for_many_cubes(cluster):
    cluster.client.run(lambda dask_worker: dask_worker.transfer_incoming_log.clear())
    result = solve(cluster, iter(UNSATISFIABLE), seed=3)
    fetched = cluster.client.run(lambda dask_worker: len(dask_worker.transfer_incoming_log))
    assert max(fetched.values()) == 1  # the formula, once; the first has it from the scheduler
    assert (result.status, result.core) == (Status.UNSAT, ())
    assert result.stats.cubes > result.stats.split_cubes > 2
    assert eventually(cluster.is_at_rest)


def test_a_model_covers_removed_variables_and_xors(cluster):
    gates = [clause for v in range(1, 96) for clause in ([-v - 96, v], [v + 96, -v, v + 1])]
    text = io.StringIO()
    CNF(SATISFIABLE + gates).write(text)
    source = io.StringIO(text.getvalue().replace("p cnf", "c") + "x1 2 3 4 5 6 7 192 0\n")
    with pytest.warns(satcore.DimacsWarning):
        result = solve(cluster, source, assumptions=[-200], simplify_interval=0, lookahead=False)
    assert result.stats.cubes
    assert result.stats.eliminated
    assert satisfies(result.model, [*SATISFIABLE, *gates, [-200]])
    assert sum(map(result.model.value, [*range(1, 8), 192])) % 2
    assert eventually(cluster.is_at_rest)


def test_the_core_names_the_assumptions_that_fail(cluster):
    clauses = [[*clause, -100 - index % 2] for index, clause in enumerate(UNSATISFIABLE)]
    result = solve(cluster, clauses, assumptions=[102, 100, 101, 100])
    assert result.stats.split_cubes
    assert result.core == (100, 101)
    assert not peer_satisfiable(clauses, result.core)


@pytest.mark.parametrize(
    "limit",
    [
        {"time_limit": 0.5},
        {"conflict_limit": 3000},
        {"on_progress": lambda stats: stats.cubes > 2},
    ],
)
def test_a_limit_gives_no_answer(cluster, limit):
    assert [solve(cluster, ENDLESS, **limit).stopped_by] == list(limit)
    assert eventually(cluster.is_at_rest)


def test_ctrl_c_stops_cubes_that_would_run_for_hours(cluster, monkeypatch):
    monkeypatch.setattr(_budgets, "LEAST_BUDGET", 10**12)

    def press(stats):
        if stats.cubes and cluster.busy_threads() == 3:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        solve(cluster, ENDLESS, on_progress=press)
    assert eventually(cluster.is_at_rest)


def test_the_answer_survives_the_death_of_every_worker(cluster):
    old = list(cluster.workers)

    def replace_workers(stats):
        if stats.split_cubes >= 2 and old:
            while old:
                cluster.kill(old.pop())
            cluster.add_worker(2)
            cluster.add_worker(1)

    result = solve(cluster, UNSATISFIABLE, on_progress=replace_workers)
    assert result.status is Status.UNSAT
    assert result.stats.lost_cubes


def test_a_stale_cache_in_the_client_loses_no_worker(cluster, monkeypatch):
    monkeypatch.setattr(cluster.client, "scheduler_info", lambda **_: {"workers": {}})
    result = solve(cluster, ENDLESS, time_limit=20, on_progress=lambda stats: stats.cubes > 5)
    assert (result.stopped_by, result.stats.lost_cubes) == ("on_progress", 0)
    assert result.stats.workers == len(cluster.workers)


def test_progress_shows_cubes_and_workers(cluster, capsys, hard):
    satcore.CNF(hard).write("a.cnf")
    assert main(["a.cnf", "-v", "-t", str(2 * SLOWNESS), "--scheduler", cluster.address]) == 0
    lines = capsys.readouterr().out.splitlines()
    titles, *_, last = (line.split()[1:] for line in lines if line.startswith("c  "))
    row = dict(zip(titles, (float(cell.rstrip("%")) for cell in last), strict=True))
    assert row["cubes"] > 0 < row["open"]
    assert row["workers"] == len(cluster.workers)


def test_a_latecomer_with_another_version_is_left_out(cluster):
    late = []

    def add_worker(stats):
        if stats.cubes and not late:
            late.append(
                cluster.add_worker(1, "--preload", "import satcore; satcore.__version__ = '0'")
            )
        return bool(caught)

    try:
        with pytest.warns(RuntimeWarning, match="has satcore 0, .* left out") as caught:
            assert solve(cluster, ENDLESS, on_progress=add_worker).stopped_by == "on_progress"
    finally:
        cluster.kill(*late)


def test_a_worker_with_another_version_is_an_error(cluster, capsys):
    CNF([[1]]).write("a.cnf")
    odd = list(cluster.addresses().values())[:1]
    cluster.client.run(exec, "import satcore; satcore.__version__ += '.odd'", {}, workers=odd)
    try:
        with pytest.raises(SatcoreError, match=f"{odd[0]} has satcore .*odd, and it needs"):
            solve(cluster, [[1]])
        assert main(["batch", "a.cnf", "--scheduler", cluster.address]) == 1
        assert ".odd" in capsys.readouterr().err
    finally:
        cluster.client.run(
            exec, f"import satcore; satcore.__version__ = {satcore.__version__!r}", {}
        )


def test_what_a_cluster_cannot_do_is_refused(cluster, capsys):
    with pytest.raises(ValueError, match="no proof"):
        solve(cluster, [[1]], proof="a.drat")
    with pytest.raises(ValueError, match="not dpll"):
        solve(cluster, [[1]], algorithm="dpll")
    with pytest.raises(TypeError, match="Client, not str"):
        satcore.cluster.solve([[1]], cluster.address)
    for words, message in [("a.drat", "no proof"), ("--all", "one model")]:
        with pytest.raises(SystemExit, match="2"):
            main(["a.cnf", words, "--scheduler", cluster.address])
        assert message in capsys.readouterr().err
    assert not os.listdir()


def test_the_command_prints_the_competitions_lines(cluster, capsys):
    CNF(SATISFIABLE).write("a.cnf")
    assert main(["a.cnf", "-s", "--scheduler", cluster.address]) == 10
    lines = capsys.readouterr().out.splitlines()
    assert all(line[:2] in ("c ", "s ", "v ") for line in lines)
    model = [int(word) for line in lines if line[0] == "v" for word in line.split()[1:]]
    assert satisfies(model, SATISFIABLE)
    assert "c cubes: 0" not in lines


@needs_signals
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_workers_let_go_when_the_command_ends(cluster, name):
    how = signal.Signals[name]
    ENDLESS.write("a.cnf")
    assert eventually(cluster.is_at_rest)  # so that the solvers below are this command's
    with started("a.cnf", "--scheduler", cluster.address) as process:
        assert eventually(lambda: all(cluster.solvers()))
        process.send_signal(how)
        output, errors = process.communicate()
    assert (process.returncode, errors) == (-how, "")
    assert ("s UNKNOWN" in output) == (how == signal.SIGINT)
    assert eventually(cluster.is_at_rest)


@pytest.mark.parametrize(
    ("command", "port"), [("solve", "closed"), ("batch", "silent"), ("solve", "malformed")]
)
def test_an_unreachable_scheduler_is_one_line(command, port, tmp_path):
    CNF([[1]]).write(tmp_path / "a.cnf")
    environment = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"}
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if port == "silent":
            ours.listen()
        address = f"tcp://127.0.0.1:{'x' if port == 'malformed' else ours.getsockname()[1]}"
        words = [command, "a.cnf", "--scheduler", address]
        with started(*words, env=environment, cwd=tmp_path) as process:
            output, errors = process.communicate()
    assert (process.returncode, output) == (1, "")
    [line] = errors.splitlines()
    assert line.startswith(f"satcore: error: cannot reach a Dask scheduler at {address}")


def test_a_workers_address_is_no_scheduler(cluster, capsys):
    assert main(["a.cnf", "--scheduler", min(cluster.addresses().values())]) == 1
    assert "that is a worker" in capsys.readouterr().err


def test_a_missing_dask_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["a.cnf", "--scheduler", "tcp://127.0.0.1:0"]) == 1
    assert "satcore[cluster]" in capsys.readouterr().err


@needs_links
def test_a_batch_sends_its_files_and_resumes_anywhere(cluster):
    CNF([[1, 2]]).write("a.cnf.gz")
    CNF(van_der_waerden(9, 3, 3)).write("b.cnf")
    Path("c.cnf").write_text("p cnf what")
    os.symlink("nowhere", "d.cnf")
    assert main(["batch", "a.cnf.gz", "--check-proofs"]) == 0
    assert main(["batch", ".", "--check-proofs", "--scheduler", cluster.address]) == 1
    assert rows() == [
        ("a.cnf.gz", "SAT", "verified"),
        ("b.cnf", "UNSAT", "verified"),
        ("c.cnf", "ERROR", ""),
    ]


def test_a_worker_that_cannot_store_a_file_gives_it_no_row(cluster, capsys):
    def lose_folder(dask_worker):
        dask_worker.local_directory += "-gone"

    def find_folder(dask_worker):
        dask_worker.local_directory = dask_worker.local_directory.removesuffix("-gone")

    CNF([[1, 2]]).write("a.cnf")
    cluster.client.run(lose_folder)
    try:
        assert main(["batch", "a.cnf", "--scheduler", cluster.address]) == 1
    finally:
        cluster.client.run(find_folder)
    assert (rows(), "-gone" in capsys.readouterr().err) == ([], True)
    assert main(["batch", "a.cnf", "--scheduler", cluster.address]) == 0


@needs_command_lines
def test_a_batch_survives_a_worker_and_its_solvers_end_with_it(cluster):
    def solvers():
        found = {name: solver_under(worker.pid) for name, worker in cluster.workers.items()}
        return [(name, solver) for name, solver in found.items() if solver]

    ENDLESS.write("a.cnf")
    with started("batch", "a.cnf", "--scheduler", cluster.address) as process:
        [(name, first)] = eventually(solvers)
        assert os.path.abspath("a.cnf") not in first.cmdline()
        cluster.kill(name)
        [(_, second)] = eventually(solvers)
        assert eventually(lambda: is_gone(first))
        process.kill()
    assert eventually(lambda: is_gone(second))
    assert rows() == []


@needs_command_lines
def test_a_batch_of_two_solvers_loses_and_repeats_no_row_with_a_worker(cluster):
    def solvers():
        return [name for name, worker in cluster.workers.items() if solver_under(worker.pid)]

    ENDLESS.write("a.cnf")
    words = ["--solver", "satcore", "--solver", "satcore --plain", "--time", "2", "--jobs", "1"]
    with started("batch", "a.cnf", *words, "--scheduler", cluster.address) as process:
        cluster.kill(*eventually(solvers))
        assert process.wait() == 0
    assert rows() == [("a.cnf", "TIMEOUT", "")] * 2
    assert len({row.solver for row in read_rows("satcore-batch.csv")}) == 2


@not_under_wine("a killed scheduler's sockets sometimes stay open")
def test_a_scheduler_with_no_workers_is_waited_for_until_it_dies(tmp_path):
    ENDLESS.write(tmp_path / "a.cnf")
    with (
        running(tmp_path) as cluster,
        started(tmp_path / "a.cnf", "--scheduler", cluster.address) as process,
    ):
        assert "no worker is free" in process.stderr.readline()
        cluster.client.close()
        cluster.scheduler.kill()
        output, errors = process.communicate()
    assert process.returncode == 1
    assert "\ns " not in output
    assert errors == "satcore: error: the connection to the Dask scheduler is closed or lost\n"


@needs_signals
def test_ctrl_c_ends_the_wait_for_a_frozen_scheduler(cluster):
    ENDLESS.write("a.cnf")
    assert eventually(cluster.is_at_rest)
    with started("a.cnf", "--scheduler", cluster.address) as process:
        assert eventually(lambda: all(cluster.solvers()))
        cluster.scheduler.send_signal(signal.SIGSTOP)
        try:
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate()
        finally:
            cluster.scheduler.send_signal(signal.SIGCONT)
    assert (process.returncode, errors) == (-signal.SIGINT, "")
    assert "s UNKNOWN" in output
    assert eventually(cluster.is_at_rest)


def test_the_benchmark_tells_measured_from_projected(monkeypatch, capsys):
    monkeypatch.setattr("bench.cluster.TASKS_AT_ONCE", 10)
    monkeypatch.setattr(_crew, "PATIENCE_SECONDS", 60)
    assert bench(["cluster", "--size", "9", "--project", "16"]) == 0
    output = capsys.readouterr().out
    for label in "1 thread, measured", "2 workers, measured", "16 workers, projected":
        assert label in output
