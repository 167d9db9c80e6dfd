"""Run jobs in this process, in local worker processes, or on a cluster."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from sitegen.core.errors import SitegenError
from sitegen.publish.execution import workers

JobT = TypeVar("JobT")
ResultT = TypeVar("ResultT")

USUAL_TIME_LIMIT = 600.0


@dataclass(frozen=True)
class Runner:
    """An executor of jobs, local or on a cluster.

    `time_limit` is in seconds per job. `say` tells the user of a wait.
    """

    jobs: int | None = None
    time_limit: float | None = None
    scheduler: str | None = None
    say: Callable[[str], None] = lambda message: None
    _client: Any = None
    _pool: workers.Pool | None = None

    @contextmanager
    def ahead(self, modules: Sequence[str]) -> Iterator["Runner"]:
        """Start two workers that import these while the caller reads. They serve one run."""
        allowed = self.jobs or workers.cores()
        if not modules or allowed == 1 or self.scheduler is not None:
            yield self
            return
        with closing(workers.Pool(allowed)) as pool:
            pool.prepare(2, modules, USUAL_TIME_LIMIT)
            yield replace(self, _pool=pool)

    @contextmanager
    def started(self) -> Iterator["Runner"]:
        """Connect to the cluster, if there is one, and check it before anything is written."""
        if self.scheduler is None:
            yield self
            return
        from sitegen.publish.execution import cluster

        with cluster.connected(self.scheduler) as client:
            yield replace(self, _client=client)

    def run(
        self,
        work: Callable[[JobT], ResultT],
        on_failure: Callable[[JobT, str], ResultT],
        jobs: Sequence[JobT],
    ) -> Generator[ResultT, None, None]:
        """Each job's result, in the order of the jobs."""
        with closing(self.as_finished(work, on_failure, jobs, in_order=True)) as finished:
            for _, result in finished:
                yield result

    def as_finished(
        self,
        work: Callable[[JobT], ResultT],
        on_failure: Callable[[JobT, str], ResultT],
        jobs: Sequence[JobT],
        in_order: bool = False,
    ) -> Generator[tuple[JobT, ResultT], None, None]:
        """Each job with its result, as soon as it is there: a slow one holds up no other."""
        with closing(self._answers(work, jobs, in_order)) as answers:
            for job, got in answers:
                yield job, on_failure(job, str(got)) if isinstance(got, SitegenError) else got

    def _answers(
        self, work: Callable[[JobT], ResultT], jobs: Sequence[JobT], in_order: bool
    ) -> workers.Answers[JobT, ResultT]:
        limit = self.time_limit or USUAL_TIME_LIMIT
        if self._client is not None:
            from sitegen.publish.execution import cluster

            yield from cluster.on_cluster(self._client, work, jobs, limit, in_order)
            return
        if jobs:
            yield from self._local_answers(work, jobs, limit, in_order)

    def _local_answers(
        self, work: Callable[[JobT], ResultT], jobs: Sequence[JobT], limit: float, in_order: bool
    ) -> workers.Answers[JobT, ResultT]:
        from sitegen.publish.execution import precompile

        allowed = self.jobs or workers.cores()
        groups = precompile.uncompiled(jobs, hurried=limit < USUAL_TIME_LIMIT)
        # Compiling keeps two processes busy, even for one job. None starts before it has work.
        with closing(self._pool or workers.Pool(min(allowed, max(len(jobs), 2)))) as pool:
            side_by_side = partial(pool.answers, limit=precompile.TIME_LIMIT, in_order=False)
            precompile.precompile(
                groups, side_by_side if allowed > 1 else workers.in_turn, self.say
            )
            if min(allowed, len(jobs)) > 1 or self.time_limit is not None:
                yield from pool.answers(work, jobs, limit, in_order)
                return
        yield from workers.in_turn(work, jobs)
