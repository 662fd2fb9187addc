"""Worker processes, which open no port and end with their parent."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

T = TypeVar("T")

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_held: list[Callable[[Any], Any]] = []  # In a worker, the function of its `Workers`.


def new_pool(count: int = 1, packed: bytes = b"") -> Any:
    """An executor whose workers use one thread each, and hold the function that is `packed`."""
    from loky import ProcessPoolExecutor

    threads = {name: os.environ.get(name, "1") for name in _THREAD_COUNTS}
    arguments = os.getpid(), packed
    return ProcessPoolExecutor(count, initializer=_prepare, initargs=arguments, env=threads)


def _prepare(parent: int, packed: bytes) -> None:
    """Make a worker leave Ctrl-C to its parent, and end when that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # Elsewhere a process keeps its dead parent's number.
        threading.Thread(target=watch, daemon=True).start()
    if packed:
        import cloudpickle

        with suppress(Exception):  # Each task then fails, and the parent does it.
            _held.append(cloudpickle.loads(packed))


def _call(task: object) -> Any:
    return _held[0](task)


def core_count(jobs: int | None) -> int:
    """How many processes a search may use: `jobs`, or by default one for each core."""
    from loky import cpu_count

    return 1 if multiprocessing.current_process().daemon else jobs or int(cpu_count())


class Workers(Generic[T]):
    """Calls one function on tasks, in this process and others that start when first needed.

    Whatever a worker cannot do is done here, so that the results never depend on the workers.
    """

    def __init__(self, function: Callable[[Any], T], jobs: int | None) -> None:
        self._function, self._jobs = function, jobs
        self._count = 0
        self._pool: Any = None

    @property
    def count(self) -> int:
        """How many processes share the tasks, this one among them."""
        self._count = self._count or core_count(self._jobs)
        return self._count

    def map(self, tasks: Sequence[Any], until: float | None = None) -> Iterator[T]:
        """The results in order. A worker's that is not there at the moment `until` is dropped."""
        futures = {i: self._submit(task) for i, task in enumerate(tasks) if i and i % self.count}
        for index, task in enumerate(tasks):
            future = futures.get(index)
            try:
                wait = None if until is None else max(until - time.perf_counter(), 0)
                done = [future.result(wait)] if future else []
            except TimeoutError:
                continue
            except Exception:
                self._count, done = 1, []
            yield done[0] if done else self._function(task)

    def _submit(self, task: object) -> Future[T] | None:
        try:
            if self._pool is None:
                import cloudpickle

                self._pool = new_pool(self.count - 1, cloudpickle.dumps(self._function))
            future: Future[T] = self._pool.submit(_call, task)
        except Exception:  # The function cannot be sent, or no process can start.
            self._count = 1
            return None
        return future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
