import numpy as np
from threadpoolctl import threadpool_info

from hil.studies import Runner


def test_every_trial_has_a_seed_of_its_own():
    first, second = Runner(50, jobs=1).repeat([int, int])
    (other,) = Runner(50, seed=1, jobs=1).repeat([int])
    assert len({*first, *second, *other}) == 150


def test_more_trials_extend_a_study():
    (few,), (many,) = (Runner(trials, jobs=1).repeat([int]) for trials in (7, 400))
    assert many[:7] == few


def test_results_do_not_depend_on_the_jobs_and_blas_has_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")

    def experiment(seed):
        threads = {pool["num_threads"] for pool in threadpool_info()}
        return np.random.default_rng(seed).normal(), threads

    alone, shared = (Runner(45, 3, jobs=jobs).repeat([experiment] * 2) for jobs in (1, 2))
    assert alone == shared
    assert all(threads == {1} for _, threads in shared[0])


def test_progress_rises_to_the_total():
    heard = []
    Runner(33, jobs=1, progress=lambda *step: heard.append(step)).repeat([int, int])
    assert (heard[0], heard[-1]) == ((0, 66), (66, 66))
    assert heard == sorted(set(heard))
