"""However a study is run, and whatever is killed, runs.csv is the same."""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import optarch
from optarch.comparison.comparing import compare
from tests.comparison.studies import FRONT, SERIES, climber, killing_once, timeless_runs

LOOPBACK = "127.0.0.1"


def study(folder, mishap=lambda seed: None, **where):
    metrics = {"kinds": lambda design: sum(map(len, design.values()))}
    own = optarch.load(SERIES | {"name": "own"}, constraints=["kinds <= 6"], metrics=metrics)
    methods = ["ga", "hybrid", "nsga2", climber(mishap)]
    compare([SERIES, FRONT, own], methods, 3, 400, out=folder, figures="none", **where)
    return timeless_runs(folder)


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    runs = study(tmp_path_factory.mktemp("serial"))
    assert len({run["gap"] for run in runs}) > 10
    return runs


def wait_until(ready, seconds=120):
    deadline = time.monotonic() + seconds
    while not ready():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_two_processes_one_of_which_is_killed(tmp_path, serial):
    assert study(tmp_path / "out", killing_once(tmp_path / "killed", 1), jobs=2) == serial
    assert (tmp_path / "killed").exists()


def test_a_run_that_always_kills_its_process_fails_alone():
    crashing = climber(lambda seed: seed == 0 and os._exit(1))
    with pytest.warns(optarch.InputWarning, match="1 of 3 runs failed"):
        runs = compare(SERIES, [crashing], 3, 300, jobs=2).to_frame("runs")
    assert runs["status"].tolist() == ["failed", "feasible", "feasible"]


def test_what_cannot_be_sent_to_a_worker_is_refused():
    lock = threading.Lock()
    with pytest.raises(optarch.InputError, match="cannot be sent to a worker"):
        compare(SERIES, [climber(lambda seed: lock)], 2, 300, jobs=2, proof_time=0)


@pytest.mark.skipif(os.name != "posix", reason="workers follow their parent on POSIX only")
def test_a_script_that_is_killed_leaves_no_worker_and_is_resumed(tmp_path, serial):
    psutil = pytest.importorskip("psutil")
    out, stuck = tmp_path / "out", tmp_path / "stuck"
    (tmp_path / "script.py").write_text(  # with no guard for __main__
        "import time\nfrom pathlib import Path\n"
        "from tests.comparison.test_workers import study\n"
        f"stick = lambda seed: seed == 1 and (Path({str(stuck)!r}).touch(), time.sleep(200))\n"
        f"study(Path({str(out)!r}), stick, jobs=2)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as script:
        try:
            wait_until(lambda: stuck.exists() or script.poll() is not None)
            workers = psutil.Process(script.pid).children()
        finally:
            script.kill()

    def gone(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(workers) >= 2
    wait_until(lambda: all(map(gone, workers)), 30)
    assert 10 < len((out / "journal.jsonl").read_bytes().splitlines()) < len(serial)
    assert study(out) == serial


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address of a real scheduler, and its process with those of two workers."""
    distributed = pytest.importorskip("distributed")
    folder, processes = tmp_path_factory.mktemp("dask"), []
    card = folder / "scheduler.json"
    flags = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *flags, "--scheduler-file", card]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "2", "--no-nanny", "--local-directory", folder)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_dask_cluster_on_loopback_whole_and_with_a_killed_worker(tmp_path, serial, cluster):
    address, processes = cluster
    psutil = pytest.importorskip("psutil")
    sockets = [s for process in processes for s in psutil.Process(process.pid).net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {LOOPBACK}
    assert study(tmp_path / "whole", scheduler=address) == serial
    mishap = killing_once(tmp_path / "killed", 1)
    assert study(tmp_path / "maimed", mishap, scheduler=address) == serial
    assert sum(process.poll() is not None for process in processes) == 1


def test_a_lost_scheduler_ends_the_study_in_words(tmp_path, serial, cluster):
    address, (scheduler, *_) = cluster
    victim = scheduler.pid

    def mishap(seed):
        if seed == 1 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(victim, 9)

    with pytest.raises(optarch.InputError, match="connection to the workers was lost"):
        study(tmp_path / "out", mishap, scheduler=address)
    assert study(tmp_path / "out") == serial


def test_a_scheduler_that_cannot_be_used_is_refused(tmp_path, monkeypatch):
    with pytest.raises(optarch.InputError, match="both jobs and a scheduler"):
        compare(SERIES, jobs=2, scheduler="nonsense://")
    with pytest.raises(optarch.InputError, match="dask"):
        compare(SERIES, scheduler="nonsense://", out=tmp_path / "out")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(optarch.InputError, match=r"pip install 'optarch\[cluster\]'"):
        compare(SERIES, scheduler="nonsense://")
    assert not (tmp_path / "out").exists()
