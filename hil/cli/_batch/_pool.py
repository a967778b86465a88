"""Worker processes that take one file at a time, so that a crash is that file's alone.

A library's pool fails every pending task when one worker dies, and cannot say whose fault it was.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from hil import HilError
from hil.cli._batch._job import Request, analyse
from hil.cli._batch._outcome import Outcome

Job = Callable[[Path, Request], Outcome]

_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_POLL = 0.2  # seconds; on Windows, Ctrl-C does not end a wait


def analyse_all(
    inputs: Sequence[Path], request: Request, jobs: int | None = None, job: Job = analyse
) -> Generator[Outcome, None, None]:
    """An outcome for each input, in their order. Closing the generator ends the workers.

    `jobs` is by default one a core. One input, or `jobs` of 1, is done in this process.
    """
    if len(inputs) == 1 or jobs == 1:
        yield from (job(source, request) for source in inputs)
        return
    from joblib import cpu_count

    # Windows can wait for at most 63 handles.
    count = min(jobs or cpu_count(), len(inputs), 60 if os.name == "nt" else len(inputs))
    workers = [_Worker(job, request) for _ in range(count)]
    waiting, ready = enumerate(inputs), dict[int, Outcome]()
    try:
        for index in range(len(inputs)):
            while index not in ready:
                for worker in workers:
                    if worker.task is None and (task := next(waiting, None)):
                        worker.give(task)
                busy = {worker.pipe: worker for worker in workers if worker.task}
                for pipe in wait(list(busy), _POLL):
                    place, outcome = busy[pipe].take()
                    ready[place] = outcome
            yield ready.pop(index)
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self, job: Job, request: Request) -> None:
        self._work = job, request
        self._process: Any = None
        self.pipe: Any = None
        self.task: tuple[int, Path] | None = None

    def give(self, task: tuple[int, Path]) -> None:
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self.pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end, *self._work), daemon=True)
            with far_end, _inherited_settings():
                process.start()
                self._process = process
        self.task = task
        with suppress(OSError):  # `take` reports a worker that has died
            self.pipe.send(task[1])

    def take(self) -> tuple[int, Outcome]:
        assert self.task
        (place, source), self.task = self.task, None
        try:
            return place, self.pipe.recv()
        except (EOFError, OSError):
            self._process.join(1)
            outcome = Outcome(source)
            outcome.fail(
                HilError(
                    f"the process that measured it ended with code {self._process.exitcode}: the "
                    "file may be damaged, or memory ran out, in which case give fewer --jobs"
                )
            )
            self.end()
            return place, outcome

    def end(self) -> None:
        if self._process is not None:
            self._process.kill()  # it has no file open for writing
            self._process.join()
            self.pipe.close()
            self._process = None


@contextmanager
def _inherited_settings() -> Iterator[None]:
    """A worker gets one BLAS thread, and is deaf to Ctrl-C even while it starts."""
    with ExitStack() as restore:
        for name in _THREADS:
            if name not in os.environ:
                os.environ[name] = "1"
                restore.callback(os.environ.pop, name)
        if threading.current_thread() is threading.main_thread():
            usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
            restore.callback(signal.signal, signal.SIGINT, usual)
        yield


def _serve(pipe: Any, job: Job, request: Request) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not hand this down
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            pipe.send(job(pipe.recv(), request))
