"""Jobs on a Dask cluster. A job carries all that it needs, so workers share no disk."""

import math
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from sitegen.core.errors import SitegenError, UsageError
from sitegen.pages.rendering.built_in_templates import built_in
from sitegen.publish.execution.precompile import TIME_LIMIT, precompile, uncompiled
from sitegen.publish.execution.workers import AHEAD_PER_WORKER, Answers, Worker
from sitegen.publish.storage.manifest import program, sha256, versions

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")

# Seconds to wait for the scheduler, and for a cluster that has no worker.
_CONNECTING, _WITHOUT_WORKERS = 10, 60
_POLL, _PAUSE = 1.0, 0.02
_INSTALL = "install the same sitegen and libraries on every worker"
_own = threading.local()


@contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError(
            "--scheduler needs Dask; run pip install distributed in the environment of sitegen, or "
            'install sitegen again with the extra, as in pip install ".[dask]" in its checkout'
        ) from None
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise UsageError(
            f"no Dask scheduler answers at {address}; check the address, which is written like "
            "tcp://host:8786, and that the scheduler runs"
        ) from None
    with client:
        _require_workers(client, UsageError)
        for worker, theirs in client.run(_identity, on_error="return").items():
            if fault := _mismatch(theirs, _identity()):
                raise UsageError(f"the worker {worker} {fault}; {_INSTALL}")
        yield client


def _identity() -> dict[str, str]:
    own = {"the code of sitegen": program()[:12], "the templates of sitegen": _templates()[:12]}
    return versions() | own


@cache
def _templates() -> str:
    """Their hash. Workers fill them, and the caller takes the pages for those of its own."""
    texts = (text for name, text in built_in().items() if name.endswith(".html"))
    return sha256(b"".join(texts).replace(b"\r\n", b"\n"))


def _mismatch(theirs: object, ours: dict[str, str]) -> str:
    if not isinstance(theirs, dict):
        return f"cannot run this sitegen ({theirs})"
    differing = (name for name in ours if theirs.get(name) != ours[name])
    return next((f"has {k} {theirs.get(k)}, and this machine {ours[k]}" for k in differing), "")


def _require_workers(client: Any, error: type[SitegenError]) -> None:
    try:
        client.wait_for_workers(1, timeout=_WITHOUT_WORKERS)
    except TimeoutError:
        raise error("the Dask scheduler has no worker; start some, and build again") from None


def on_cluster(
    client: Any,
    work: Callable[[JobT], ResultT],
    jobs: Sequence[JobT],
    limit: float,
    in_order: bool = True,
) -> Answers[JobT, ResultT]:
    pending: dict[Any, JobT] = {}
    waiting, identity = deque(jobs), _identity()
    room, counted = 0, -math.inf
    try:
        while waiting or pending:
            if time.monotonic() - counted > _POLL:  # Workers come and go.
                _require_workers(client, SitegenError)
                room = AHEAD_PER_WORKER * max(sum(client.nthreads().values()), 1)
                counted = time.monotonic()
            while waiting and len(pending) < room:
                key = f"sitegen-{uuid.uuid4().hex}"
                job = waiting.popleft()
                pending[client.submit(_Call(work, job, limit, identity, key), key=key)] = job
            if not (done := [f for f in list(pending)[: 1 if in_order else None] if f.done()]):
                time.sleep(_PAUSE)
            while done:
                yield pending.pop(done[-1]), _answer(client, done.pop())
    finally:
        pending.clear()  # Dask cancels a task that no future names.


def _answer(client: Any, future: Any) -> Any:
    from distributed import KilledWorker

    while True:
        try:
            return future.result(timeout=_CONNECTING)
        except TimeoutError:  # The worker that held the result has died.
            _require_workers(client, SitegenError)
        except KilledWorker:
            return SitegenError("several workers died while they ran it; give them more memory")
        except Exception as error:
            raise SitegenError(
                f"the Dask cluster failed ({error}); build again, and the finished series are kept"
            ) from None


@contextmanager
def _stopped_if_cancelled(key: str, worker: Worker) -> Iterator[None]:
    """Dask cannot stop a running task. It only marks it, also when the caller has died."""
    from distributed import get_worker

    tasks, done = get_worker().state.tasks, threading.Event()

    def watch() -> None:
        while not done.wait(_POLL):
            if getattr(tasks.get(key), "state", "") == "cancelled":
                worker.stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


class _Call:
    """A job wrapped as a callable, so that Dask does not search its records for futures."""

    def __init__(
        self,
        work: Callable[[JobT], object],
        job: JobT,
        limit: float,
        identity: dict[str, str],
        key: str,
    ) -> None:
        self._key = key
        self._work, self._job, self._limit, self._identity = work, job, limit, identity

    def __call__(self) -> object:
        """Run the job in a child process, which gives it one BLAS thread and a time limit."""
        if fault := _mismatch(_identity(), self._identity):  # One that joined after the check.
            return SitegenError(f"its worker {fault}; {_INSTALL}")
        worker: Worker = vars(_own).setdefault("worker", Worker())
        precompile(
            uncompiled([self._job]),
            lambda work, groups: ((each, worker.call(work, each, TIME_LIMIT)) for each in groups),
            lambda message: None,
        )
        with _stopped_if_cancelled(self._key, worker):
            return worker.call(self._work, self._job, self._limit)
