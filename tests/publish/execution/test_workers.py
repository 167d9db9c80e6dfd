import os
import signal
import subprocess
import sys
import time
from contextlib import closing

import pytest
from filelock import FileLock

from sitegen.publish.execution.runner import Runner
from sitegen.publish.execution.workers import Pool, Worker
from sitegen.publish.exports.csv_files import to_csv
from tests.support.projects import ROOT, files_of, run


def reason(job, text):
    return text


def test_results_keep_their_order_and_an_error_costs_one_job():
    results = list(Runner(2).run(int, reason, [*map(str, range(20)), "x", "21"]))
    assert results[:20] + results[21:] == [*range(20), 21]
    assert "ValueError" in results[20]


def test_a_worker_that_dies_is_reported_and_replaced():
    results = Runner(2).run(os._exit, reason, [3, 4, 5])
    assert [text.split(";")[0][-8:] for text in results] == ["status 3", "status 4", "status 5"]


def test_a_job_past_its_time_limit_costs_only_itself():
    late, after = Runner(1, time_limit=1).run(time.sleep, reason, [600, 0])
    assert ("--time-limit" in late, after) == (True, None)


def test_a_path_object_among_the_import_paths_does_no_harm(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert list(Runner(1, time_limit=60).run(int, reason, ["1"])) == [1]


class Unreadable:
    def __reduce__(self):
        return int, ("x",)


def test_a_job_that_a_worker_cannot_read_ends_it_and_a_closed_one_stays_so():
    worker = Worker()
    assert "status 1" in str(worker.call(str, Unreadable(), 60))
    worker.close()
    assert "cancelled" in str(worker.call(int, "1", 60))


# The job holds a lock for as long as its worker lives. The caller signals itself when told to.
JOB = """
import filelock, sys, time
with filelock.FileLock({!r}):
    print("working", file=sys.stderr, flush=True)
    time.sleep(120)
"""
CALLER = """
import signal, sys, threading
from sitegen.core.system.interrupts import interruptible, terminable
from contextlib import closing
from sitegen.publish.execution.workers import Pool
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=lambda: signal.raise_signal(int(input())), daemon=True).start()
with terminable(), interruptible():
    try:
        with closing(Pool(1)) as pool:
            list(pool.answers(exec, [sys.argv[1]] * 3, 600))
    finally:
        print("unwound", file=sys.stderr, flush=True)
"""


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "kill"])
def test_no_worker_outlives_its_caller(tmp_path, ending):
    command = [sys.executable, "-c", CALLER, JOB.format(str(tmp_path / "lock"))]
    pipes = dict.fromkeys(("stdin", "stderr"), subprocess.PIPE)
    caller = subprocess.Popen(command, cwd=ROOT, text=True, **pipes)
    try:
        assert caller.stderr.readline() == "working\n"
        if ending == "kill":
            caller.kill()
        told = None if ending == "kill" else f"{signal.Signals[ending].value}\n"
        assert ("unwound" in caller.communicate(told, timeout=60)[1]) == (ending != "kill")
    finally:
        caller.kill()
    assert caller.returncode != 0
    assert FileLock(tmp_path / "lock").acquire(timeout=30)


def test_parallel_build_gives_the_same_files(source, tmp_path):
    sites = []
    for jobs in (1, 2):
        assert run("build", source, "-o", tmp_path / f"{jobs}", "--jobs", jobs).exit_code == 0
        sites.append(files_of(tmp_path / f"{jobs}") | {"manifest.json": b""})
    assert sites[0] == sites[1]


def test_text_in_a_csv_is_no_formula():
    assert to_csv([["=1+1", "@x", -1.5, None, float("nan"), "a"]]) == "'=1+1,'@x,-1.5,,,a\n"


def test_a_slow_job_holds_up_no_other(tmp_path):
    """The first job ends only once the last has run, which is far more than a few ahead."""
    start = f"import pathlib, time; mark = pathlib.Path({str(tmp_path / 'mark')!r})\n"
    jobs = [start + "while not mark.exists(): time.sleep(0.05)", *[""] * 30, start + "mark.touch()"]
    with closing(Pool(2)) as pool:
        answers = list(pool.answers(exec, jobs, 120, in_order=False))
    assert sorted(answers) == sorted((job, None) for job in jobs)


def test_workers_that_were_started_ahead_take_the_jobs():
    has = "'wave' in __import__('sys').modules"
    with closing(Pool(2)) as pool:
        pool.prepare(2, ["wave"], 120)
        assert [answer for _, answer in pool.answers(eval, [has] * 4, 120)] == [True] * 4
