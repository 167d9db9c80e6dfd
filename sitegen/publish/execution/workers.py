"""Run jobs in fresh processes, so that one that dies costs one series.

Workers are started as `python -m`, not by multiprocessing, which would import the caller's
script again and so need a `__main__` guard in it. A worker ends when its standard input closes, so
none outlives its caller, however that ends.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from importlib import import_module
from queue import LifoQueue, SimpleQueue
from typing import Any, BinaryIO, TypeVar

from sitegen.core.errors import SitegenError, explain
from sitegen.core.system.garbage import seldom_collected
from sitegen.core.system.interrupts import interruptible
from sitegen.numerics.jit.kernels import CACHE_VARIABLE, cache_folder

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")
# Each job, with its result or its error.
Answers = Generator[tuple[JobT, ResultT | SitegenError], None, None]

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Results wait in memory until they are taken, so only a few may be ahead.
AHEAD_PER_WORKER = 4
_POLL = 0.2

# Ctrl-C is the caller's to handle, so it must not reach the workers.
_APART: dict[str, Any]
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _APART = {"start_new_session": True}


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@interruptible()
@seldom_collected()
def _guarded(work: Callable[[JobT], ResultT], job: JobT) -> ResultT | SitegenError:
    try:
        return work(job)
    except Exception as error:
        return SitegenError(explain(error))


def in_turn(work: Callable[[JobT], ResultT], jobs: Sequence[JobT]) -> Answers[JobT, ResultT]:
    import scipy.linalg  # noqa: F401  (the limit reaches only libraries that are loaded)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        for job in jobs:
            yield job, _guarded(work, job)


class Pool:
    """Workers that serve one list of jobs after another, and so import the libraries only once."""

    def __init__(self, count: int) -> None:
        self._workers = [Worker() for _ in range(count)]
        self._idle: LifoQueue[Worker] = LifoQueue()  # One that has worked goes before a new one.
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(count)

    def prepare(self, count: int, modules: Sequence[str], limit: float) -> None:
        """Have this many workers start and import, without waiting for them."""
        for _ in range(count):
            self._threads.submit(self._call, _import, modules, limit)

    def answers(
        self,
        work: Callable[[JobT], ResultT],
        jobs: Sequence[JobT],
        limit: float,
        in_order: bool = True,
    ) -> Answers[JobT, ResultT]:
        waiting = deque(jobs)
        pending: dict[Future[ResultT | SitegenError], JobT] = {}
        while waiting or pending:
            while waiting and len(pending) < AHEAD_PER_WORKER * len(self._workers):
                job = waiting.popleft()
                pending[self._threads.submit(self._call, work, job, limit)] = job
            # On Windows, Ctrl-C does not end a wait for a lock, so each wait is short.
            wanted = list(pending)[: 1 if in_order else None]
            for future in wait(wanted, _POLL, FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()

    def _call(self, work: Callable[[JobT], ResultT], job: JobT, limit: float) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(work, job, limit)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()


def _import(modules: Sequence[str]) -> None:
    for name in modules:
        import_module(name)


class Worker:
    """One child process, started again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._closed = threading.Lock(), False

    def call(self, work: Callable[[JobT], object], job: JobT, limit: float) -> Any:
        """The answer, or a SitegenError. Starting and importing do not count against `limit`."""
        with self._lock:
            if self._closed:
                return SitegenError("it was cancelled")
            process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        request, late = pickle.dumps((work, job)), threading.Event()

        def cut_off() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(limit, cut_off)
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            pickle.load(process.stdout)
            timer.start()
            return pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            if late.is_set():
                return SitegenError(f"it took over {limit:g} seconds; raise --time-limit")
            return SitegenError(
                f"its worker process ended with status {process.returncode}; "
                "if memory ran out, try fewer --jobs"
            )
        finally:
            timer.cancel()
            if late.is_set():
                self.stop()

    def stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process is not None:
                with suppress(OSError), process:
                    process.kill()
                process.wait()

    def close(self) -> None:
        """Stop for good, so that a thread that has just taken a job starts no new process."""
        self._closed = True
        self.stop()


def _start() -> subprocess.Popen[bytes]:
    # -P and the caller's path: the worker imports the very modules that the caller does. Imports
    # pass over whatever is not text there, such as a Path.
    path = os.pathsep.join(entry for entry in sys.path if isinstance(entry, str))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path, CACHE_VARIABLE: str(cache_folder())},
        **_APART,
    )


@seldom_collected()
def _serve() -> None:
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the replies.
    # On Windows, loading a library can hang while another thread reads standard input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    try:
        while True:
            work, job = pickle.loads(requests.get())
            _reply("started", replies)
            _reply(_guarded(work, job), replies)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)  # An orderly exit could wait for the thread that reads.


def _listen(incoming: BinaryIO, requests: SimpleQueue[bytes]) -> None:
    """Pass the requests on, and end the process once the caller is gone, even within a job."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _reply(answer: object, replies: BinaryIO) -> None:
    try:
        pickle.dump(answer, replies)
        replies.flush()
    except OSError:  # The caller is gone.
        os._exit(0)


if __name__ == "__main__":
    _serve()
