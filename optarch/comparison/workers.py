"""Where jobs run: in this process, in local ones, or on a dask cluster."""

import logging
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol, TypeAlias

from optarch.comparison.records import Record
from optarch.inputs.errors import InputError, warn
from optarch.search.evolution.processes import new_pool

Records: TypeAlias = Generator[Record, None, None]

_DIED = "its worker died each time it was tried"
_LOST = "the connection to the workers was lost"
_RESUME = "Finished runs are kept in the study's folder, if it has one: run the command again."
_CONNECT_SECONDS = 10


class Job(Protocol):
    def __call__(self) -> Record: ...

    def failed(self, error: str) -> Record:
        """The record of this job if it could not be finished."""


def run_here(jobs: Iterable[Job]) -> Records:
    return (job() for job in jobs)


def run_in_processes(jobs: Iterable[Job], count: int) -> Records:
    """Records as they finish. Each process is a pool of its own, so that a crash costs one job."""
    from loky import BrokenProcessPool

    waiting, pools = iter(jobs), []
    running: dict[Future[Record], tuple[Any, Job, bool]] = {}

    def start(job: Job, pool: Any = None, again: bool = False) -> None:
        if pool is None:
            pools.append(pool := new_pool())
        try:
            running[pool.submit(_unpack_and_run, _packed(job))] = pool, job, again
        except BrokenProcessPool:  # it died between two jobs
            start(job, None, again)

    try:
        for job in islice(waiting, count):
            start(job)
        while running:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            pool, job, again = running.pop(future)
            died = isinstance(future.exception(), BrokenProcessPool)
            if died and not again:
                start(job, again=True)
                continue
            if following := next(waiting, None):
                start(following, pool)
            yield job.failed(_DIED) if died else _result(future)
    finally:
        busy = [pool for pool, _, _ in running.values()]
        for pool in pools:
            pool.shutdown(kill_workers=pool in busy)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of a dask scheduler. It listens on nothing."""
    try:
        from distributed import Client
    except ImportError:
        cure = "Install it: pip install 'optarch[cluster]'."
        raise InputError("a scheduler needs dask.distributed", cure) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cure = "Start it with `dask scheduler`, and give its address, as in tcp://127.0.0.1:8786."
        raise InputError(f"no dask scheduler answers at {address!r} ({error})", cure) from None
    try:
        yield client
    finally:  # closing a client that has lost its scheduler logs a traceback
        log = logging.getLogger("distributed.client")
        was, log.disabled = log.disabled, True
        client.close()
        log.disabled = was


def run_on_cluster(jobs: Iterable[Job], client: Any) -> Records:
    """Records as they finish. The scheduler gives a dead worker's jobs to another."""
    from distributed import KilledWorker, as_completed

    waiting: Iterator[Job] = iter(jobs)
    running, finishing = {}, as_completed(loop=client.loop)
    threads = sum(client.nthreads().values())
    if not threads:
        warn("the scheduler has no workers yet: waiting for `dask worker` to join it.")

    def start(count: int) -> None:
        for job in islice(waiting, count):
            packed = _packed(job)
            try:
                future = client.submit(_unpack_and_run, packed, pure=False)
            except Exception:  # the client is closed, which older versions give no type of its own
                raise InputError(_LOST, _RESUME) from None
            running[future] = job
            finishing.add(future)

    start(max(100, 4 * threads))  # enough for workers that join later, without a flood
    for future in finishing:
        job = running.pop(future)
        try:
            record = _result(future, KilledWorker)
        except KilledWorker:
            record = job.failed(_DIED)
        yield record
        start(1)


def _packed(job: Job) -> bytes:
    """A job as bytes, with any function that a script or a notebook defined."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(job))
    except Exception as error:
        cause = f"a metric or an optimiser cannot be sent to a worker ({error})"
        raise InputError(cause, "Let it hold no open file or lock, or run with one job.") from None


def _unpack_and_run(packed: bytes) -> Record:
    import cloudpickle

    job: Job = cloudpickle.loads(packed)
    return job()


def _result(future: Any, *passed_on: type[Exception]) -> Record:
    """A job records its own failure, so whatever is raised here is a fault of the set-up."""
    try:
        record: Record = future.result()
    except passed_on:
        raise
    except (CancelledError, OSError):
        raise InputError(_LOST, _RESUME) from None
    except Exception as error:
        cause = f"a worker cannot load its job ({type(error).__name__}: {error})"
        raise InputError(cause, "Give the workers the same packages as this machine.") from None
    return record
