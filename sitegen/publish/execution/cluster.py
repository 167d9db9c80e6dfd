"""Jobs on a Dask cluster. A job carries all that it needs, so workers share no disk."""

import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from sitegen.core.errors import SitegenError, UsageError
from sitegen.publish.execution.precompile import precompile
from sitegen.publish.execution.workers import AHEAD_PER_WORKER, Worker
from sitegen.publish.storage.manifest import program, versions

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")

# Seconds to wait for the scheduler, and for a cluster that has no worker.
_CONNECTING, _WITHOUT_WORKERS = 10, 60
_INSTALL = "install the same sitegen and libraries on every worker"
_own = threading.local()


@contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError(
            '--scheduler needs Dask; run pip install "seasonal-sitegen[dask]"'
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
    return versions() | {"the code of sitegen": program()[:12]}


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
    client: Any, work: Callable[[JobT], ResultT], jobs: Sequence[JobT], limit: float
) -> Generator[ResultT | SitegenError, None, None]:
    pending: deque[Any] = deque()
    room, identity = AHEAD_PER_WORKER * max(sum(client.nthreads().values()), 1), _identity()
    try:
        for job in jobs:
            call = _Call(work, job, limit, identity)
            pending.append(client.submit(call, key=f"sitegen-{uuid.uuid4().hex}"))
            if len(pending) >= room:
                yield _answer(client, pending.popleft())
        while pending:
            yield _answer(client, pending.popleft())
    finally:
        pending.clear()  # Dask cancels a task that no future names.


def _answer(client: Any, future: Any) -> Any:
    from distributed import KilledWorker

    while True:
        try:
            return future.result(timeout=_CONNECTING)
        except TimeoutError:
            _require_workers(client, SitegenError)
        except KilledWorker:
            return SitegenError("several workers died while they ran it; give them more memory")
        except Exception as error:
            raise SitegenError(
                f"the Dask cluster failed ({error}); build again, and the finished series are kept"
            ) from None


class _Call:
    """A job wrapped as a callable, so that Dask does not search its records for futures."""

    def __init__(
        self, work: Callable[[JobT], object], job: JobT, limit: float, identity: dict[str, str]
    ) -> None:
        self._work, self._job, self._limit, self._identity = work, job, limit, identity

    def __call__(self) -> object:
        """Run the job in a child process, which gives it one BLAS thread and a time limit."""
        if fault := _mismatch(_identity(), self._identity):  # One that joined after the check.
            return SitegenError(f"its worker {fault}; {_INSTALL}")
        precompile(lambda message: None, 1)
        worker: Worker = vars(_own).setdefault("worker", Worker())
        return worker.call(self._work, self._job, self._limit)
