"""Seeded Monte Carlo over all cores."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import joblib
import numpy as np
import scipy.linalg  # noqa: F401  (its BLAS must be loaded before threads can be limited)
from threadpoolctl import threadpool_limits

T = TypeVar("T")

# Enough chunks that no core idles for long at the end, and few enough that sending them is free.
_CHUNKS_A_JOB = 16
_LARGEST_CHUNK = 100


@dataclass(frozen=True)
class Runner:
    """What the user chose, and the means to repeat an experiment.

    `jobs` is the number of processes, or None for one a core. `progress` hears (done, total).
    """

    trials: int
    seed: int = 0
    methods: tuple[str, ...] = ()
    jobs: int | None = None
    progress: Callable[[int, int], None] = lambda done, total: None

    def repeat(self, experiments: Sequence[Callable[[int], T]]) -> list[list[T]]:
        """Call each experiment with `trials` seeds, and return its results in the seeds' order.

        A seed depends only on the study's seed, the experiment's place and the trial's number.
        Experiments go to other processes, so they must pickle.
        """
        total = len(experiments) * self.trials
        jobs = min(self.jobs or joblib.cpu_count(), total)
        size = min(math.ceil(total / (jobs * _CHUNKS_A_JOB)), _LARGEST_CHUNK)
        chunks = [
            (experiment, self.seed, place, range(start, min(start + size, self.trials)))
            for place, experiment in enumerate(experiments)
            for start in range(0, self.trials, size)
        ]
        results: list[list[T]] = [[] for _ in experiments]
        done = 0
        self.progress(done, total)
        for place, outcomes in _carry_out(chunks, jobs):
            results[place] += outcomes
            done += len(outcomes)
            self.progress(done, total)
        return results


def _carry_out(chunks: Sequence[Any], jobs: int) -> Iterator[tuple[int, list[Any]]]:
    if jobs == 1:
        with threadpool_limits(1):
            yield from (_chunk(*chunk) for chunk in chunks)
        return
    with joblib.parallel_config("loky", inner_max_num_threads=1):
        parallel = joblib.Parallel(jobs, return_as="generator", batch_size=1)
        yield from parallel(joblib.delayed(_chunk)(*chunk) for chunk in chunks)


def _chunk(
    experiment: Callable[[int], T], seed: int, place: int, trials: range
) -> tuple[int, list[T]]:
    sequences = (np.random.SeedSequence(seed, spawn_key=(place, trial)) for trial in trials)
    return place, [experiment(int(each.generate_state(1, np.uint64)[0])) for each in sequences]
