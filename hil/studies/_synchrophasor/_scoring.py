"""A tracker's errors on one record, and its figures over the whole suite."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimators import EstimationError, Track, methods, track, trackers
from hil.studies._synchrophasor import _suite as suite
from hil.studies._synchrophasor._reference import REFERENCE_FILTERS, reference_filter
from hil.studies._synchrophasor._suite import Case, Setup
from hil.studies._tracking import Real

MEASURES = ("TVE", "FE", "RFE")
_UNITS = (("%", 100), ("mHz", 1e3), ("Hz/s", 1))


@dataclass(frozen=True)
class Reports:
    """The reports that a case judges.

    `errors` holds the `MEASURES`, a row each. `progress` is the share of a step that has been
    made. `covered` says whether frequency, amplitude, angle and ROCOF are within 2u of the truth.
    """

    case: Case
    time: Real
    errors: Real
    progress: Real
    unlocked: int
    covered: Real | None


class Figure(NamedTuple):
    """The worst value of one measure in one test. It is infinite if the tracker refused."""

    performance_class: str
    test: str
    measure: str
    unit: str
    worst: float
    limit: float

    @property
    def ratio(self) -> float:
        return self.worst / self.limit


def takes(method: str, setup: Setup) -> bool:
    return method in REFERENCE_FILTERS or setup.phases in trackers()[method].phases


def _follow(method: str, setup: Setup, samples: Real) -> Track:
    if method in REFERENCE_FILTERS:
        return reference_filter(samples, setup.sample_rate, method, setup.nominal)
    options = {"step": round(setup.sample_rate / setup.nominal)} if method in methods() else {}
    return track(samples, setup.sample_rate, method, setup.nominal, **options)  # type: ignore[arg-type]


def judge(method: str, setup: Setup, case: Case, samples: Real, phase: float) -> Reports:
    """Take the first row from each reporting instant on, and compare it with the truth at its own
    time. No credit is given for a delay that the tracker states, except in `covered`."""
    try:
        found = _follow(method, setup, samples)
    except EstimationError:
        return Reports(case, np.zeros(0), np.zeros((3, 0)), np.zeros(0), 0, None)
    instants = np.arange(round(case.start * setup.nominal), round(case.stop * setup.nominal))
    rows = np.unique(np.searchsorted(found.time, instants / setup.nominal - 1e-9))
    rows = rows[rows < len(found.time)]
    time = found.time[rows]
    truth = case.truth(time)
    turn = np.exp(1j * (found.angle[rows] - math.tau * setup.nominal * time - phase))
    off_angle = turn * np.exp(-1j * truth.phase)
    amplitude = found.amplitude[rows]
    off_frequency = found.frequency[rows] - setup.nominal - truth.deviation
    errors = [amplitude * off_angle / truth.amplitude - 1, off_frequency]
    errors.append(found.rocof[rows] - truth.rocof)

    if case.phase_step:
        progress = np.angle(turn) / case.phase_step
    else:
        progress = (amplitude - case.level) / (case.amplitude_step or math.inf)
    covered = None
    stated = [found.u_frequency, found.u_amplitude, found.u_angle, found.u_rocof]
    if len(known := [u[rows] for u in stated if u is not None]) == len(stated):
        off_rocof = found.rocof[rows] - case.truth(time - (found.rocof_delay or 0)).rocof
        off = [off_frequency, amplitude - truth.amplitude, np.angle(off_angle), off_rocof]
        covered = (np.abs(off) <= 2 * np.array(known)).astype(float)
    return Reports(case, time, np.abs(errors), progress, int((~found.locked[rows]).sum()), covered)


def latency(method: str, setup: Setup) -> float:
    """Seconds from a report's time until the last sample that changes it."""
    case = Case("Latency", suite.CLASSES, setup.nominal, 1.0, modulation=1, phase_depth=0.1)
    samples = case.samples(setup, 0.0, np.random.default_rng(0))
    try:
        whole = _follow(method, setup, samples)
    except EstimationError:
        return math.inf
    row = int(np.searchsorted(whole.time, case.start))

    def final(size: int) -> bool:
        try:
            part = _follow(method, setup, samples[..., :size])
        except EstimationError:
            return False
        return len(part.time) > row and math.isclose(
            part.rocof[row], whole.rocof[row], abs_tol=1e-7
        )

    needed = bisect_left(range(samples.shape[-1]), True, key=final)
    return max((needed - 1) / setup.sample_rate - float(whole.time[row]), 0.0)


class StepResponse(NamedTuple):
    """The repeats of one step, interleaved. `time` counts from the step."""

    time: Real
    errors: Real
    progress: Real


def step_responses(records: Sequence[Reports]) -> list[StepResponse]:
    repeats = defaultdict(list)
    for each in records:
        if each.case.test == "Step":
            repeats[each.case.amplitude_step, each.case.phase_step].append(each)
    responses = []
    for group in repeats.values():
        time = np.concatenate([each.time - each.case.step_time for each in group])
        order = np.argsort(time)
        errors = np.hstack([each.errors for each in group])
        progress = np.concatenate([each.progress for each in group])
        responses.append(StepResponse(time[order], errors[:, order], progress[order]))
    return responses


def figures(records: Sequence[Reports], wait: float, nominal: float) -> Iterator[Figure]:
    """Every figure of both classes. `wait` is the latency."""
    steps = step_responses(records)
    refused = any(each.case.test == "Step" and not len(each.time) for each in records)
    ms = 1e3 / nominal
    for name in suite.CLASSES:
        for test, limits in suite.LIMITS.items():
            own = [each for each in records if each.case.test == test and name in each.case.classes]
            for n, limit in enumerate(limits.get(name, ())):
                if limit is not None:
                    unit, scale = _UNITS[n]
                    worst = max(
                        each.errors[n].max() if len(each.time) else math.inf for each in own
                    )
                    yield Figure(name, test, MEASURES[n], unit, scale * float(worst), scale * limit)

        for n, cycles in enumerate(suite.RESPONSE[name]):
            limit = suite.STEADY[name][n] or math.inf
            worst = math.inf if refused else max(_response_time(s, n, limit) for s in steps)
            yield Figure(name, "Step", f"{MEASURES[n]} response", "ms", 1e3 * worst, cycles * ms)
        delay = math.inf if refused else max(map(_delay, steps))
        yield Figure(name, "Step", "delay", "ms", 1e3 * delay, suite.DELAY * ms)
        beyond = math.inf if refused else max(np.abs(s.progress - 0.5).max() - 0.5 for s in steps)
        overshoot = 100 * max(float(beyond), 0.0)
        yield Figure(name, "Step", "overshoot", "%", overshoot, 100 * suite.OVERSHOOT[name])
        yield Figure(name, "Reporting", "latency", "ms", 1e3 * wait, suite.LATENCY[name] * ms)


def _response_time(step: StepResponse, measure: int, limit: float) -> float:
    """From the first report over the limit to the first that stays under it."""
    over = np.flatnonzero(step.errors[measure] > limit)
    if not len(over):
        return 0.0
    return float(step.time[min(over[-1] + 1, len(step.time) - 1)] - step.time[over[0]])


def _delay(step: StepResponse) -> float:
    after = int(np.argmax(step.progress >= 0.5))
    if after == 0:
        return math.inf
    pair = slice(after - 1, after + 1)
    return abs(float(np.interp(0.5, step.progress[pair], step.time[pair])))
