"""A real scheduler and two worker processes on loopback, each in a folder of its own."""

import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import Client

import sitegen
from sitegen.publish.building.build import build_site, load_for
from sitegen.publish.execution import cluster
from sitegen.publish.execution.runner import Runner
from tests.support.projects import invented, write_series
from tests.support.releases import build, configure, site_bytes

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    processes = []

    def launch(kind, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *arguments, *LOOPBACK]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen(command, cwd=tmp_path_factory.mktemp(kind), **quiet))

    try:
        card, limit = tmp_path_factory.mktemp("card") / "scheduler.json", time.time() + 120
        launch("scheduler", "--port", "0", "--scheduler-file", str(card))
        while not (card.exists() and card.read_text().endswith("}")) and time.time() < limit:
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:], launch
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_mismatched_versions_are_refused(dask, source, out, monkeypatch):
    monkeypatch.setattr(cluster, "versions", lambda: {"numpy": "0.1"})
    message = build(source, out, "--scheduler", dask[0], status=2).stderr
    assert "has numpy" in message and "this machine 0.1" in message
    assert not out.exists()


def test_other_templates_are_refused(dask, source, out, monkeypatch):
    monkeypatch.setattr(cluster, "_templates", lambda: "edited")
    assert "has the templates" in build(source, out, "--scheduler", dask[0], status=2).stderr


def test_a_cancelled_jobs_process_ends(dask, tmp_path):
    mark = tmp_path / "pid"
    long = f"import os, pathlib, time; pathlib.Path({str(mark)!r}).write_text(f'{{os.getpid()}} ')"
    with cluster.connected(dask[0]) as client:
        answers = cluster.on_cluster(client, exec, ["", f"{long}; time.sleep(600)"], 600)
        assert next(answers) == ("", None)
        until(lambda: mark.exists() and mark.read_text().endswith(" "))
        answers.close()
        until(lambda: not psutil.pid_exists(int(mark.read_text())))


def test_workers_that_join_get_jobs_while_the_first_still_runs(dask, tmp_path, monkeypatch):
    """The first two jobs wait for the third, which has no place until a third worker comes."""
    address, _, launch = dask
    monkeypatch.setattr(cluster, "AHEAD_PER_WORKER", 1)
    start = f"import pathlib, time; folder = pathlib.Path({str(tmp_path)!r})\n"
    waits = (
        start + "(folder / 'began').touch()\nwhile not (folder / 'go').exists(): time.sleep(0.1)"
    )
    jobs = [waits, waits, start + "(folder / 'go').touch()"]
    with cluster.connected(address) as client, ThreadPoolExecutor(1) as thread:
        answers = thread.submit(list, cluster.on_cluster(client, exec, jobs, 120))
        until((tmp_path / "began").exists)
        launch("worker", address, "--nthreads", "1", "--no-nanny")
        assert answers.result() == [(job, None) for job in jobs]


def until(condition):
    limit = time.time() + 180
    while not condition():
        assert time.time() < limit
        time.sleep(0.1)


@pytest.mark.slow
def test_a_cluster_gives_the_same_bytes_also_when_a_worker_is_killed(dask, tmp_path):
    address, workers, _ = dask
    configure(source := tmp_path / "source", ["x11", "stl"])
    for seed in range(10):
        write_series(source, invented(f"s{seed}", "2001-Q1", seed=seed))
    build(source, tmp_path / "local")
    assert sitegen.build(source, tmp_path / "whole", scheduler=address).ok
    runner = Runner(scheduler=address)
    build_site(
        load_for(tmp_path / "hurt", source, (), None),
        tmp_path / "hurt",
        runner=runner,
        progress=lambda _: workers[0].kill(),
    )
    assert workers[0].wait(10) != 0
    assert (
        site_bytes(tmp_path / "local")
        == site_bytes(tmp_path / "whole")
        == site_bytes(tmp_path / "hurt")
    )


def test_an_unreachable_scheduler_gets_a_clear_error(source, out, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert "no Dask scheduler" in build(source, out, "--scheduler", address, status=2).stderr
    assert not out.exists()
