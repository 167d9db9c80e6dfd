"""Run jobs in fresh processes, so that one that dies costs one series.

Workers are started as `python -m`, not by multiprocessing, which would import the caller's
script again and so need a `__main__` guard in it.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from sitegen.core.errors import SitegenError, explain

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Results wait in memory until it is their turn, so only a few may be ahead.
_AHEAD_PER_WORKER = 4


def default_workers() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_jobs(
    work: Callable[[JobT], ResultT],
    on_failure: Callable[[JobT, str], ResultT],
    jobs: Sequence[JobT],
    workers: int,
) -> Generator[ResultT, None, None]:
    """Each job's result, in the order of the jobs. One worker means this process."""
    workers = min(workers, len(jobs))
    answers = _in_parallel(work, jobs, workers) if workers > 1 else _in_turn(work, jobs)
    try:
        for job, answer in zip(jobs, answers, strict=True):
            yield on_failure(job, str(answer)) if isinstance(answer, SitegenError) else answer
    finally:
        answers.close()


def _guarded(work: Callable[[JobT], ResultT], job: JobT) -> ResultT | SitegenError:
    try:
        return work(job)
    except Exception as error:
        return SitegenError(explain(error))


def _in_turn(
    work: Callable[[JobT], ResultT], jobs: Sequence[JobT]
) -> Generator[ResultT | SitegenError, None, None]:
    import scipy.linalg  # noqa: F401  (the limit reaches only libraries that are loaded)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        for job in jobs:
            yield _guarded(work, job)


def _in_parallel(
    work: Callable[[JobT], ResultT], jobs: Sequence[JobT], count: int
) -> Generator[ResultT | SitegenError, None, None]:
    workers = [_Worker() for _ in range(count)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def call(job: JobT) -> Any:
        worker = idle.get()
        try:
            return worker.call(work, job)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    pending: deque[Future[ResultT | SitegenError]] = deque()
    try:
        for job in jobs:
            pending.append(threads.submit(call, job))
            if len(pending) >= _AHEAD_PER_WORKER * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()
        threads.shutdown()


class _Worker:
    """One child process, started again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, work: Callable[[JobT], object], job: JobT) -> Any:
        process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        try:
            pickle.dump((work, job), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            return SitegenError(
                f"its worker process ended with status {process.returncode}; "
                "if memory ran out, try fewer --jobs"
            )

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()
            process.wait()


def _start() -> subprocess.Popen[bytes]:
    # -P and the caller's path: the worker imports the very modules that the caller does.
    path = os.pathsep.join(sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
        start_new_session=True,  # Ctrl-C is the caller's to handle.
    )


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the replies.
    with suppress(EOFError, BrokenPipeError), replies:
        while True:
            work, job = pickle.load(sys.stdin.buffer)
            pickle.dump(_guarded(work, job), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
