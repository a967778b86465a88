"""Runs trackers on records whose frequency is known at every sample, and sums up their errors."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, Track, track
from hil.studies._runner import Runner
from hil.studies._scores import Comparison, Score, counted

Real = NDArray[np.float64]


@dataclass(frozen=True)
class Course:
    """A record, with its fundamental's frequency, amplitude and cosine's angle at every sample."""

    samples: NDArray[Any]
    sample_rate: float
    frequency: Real
    amplitude: Real
    angle: Real

    @property
    def time(self) -> Real:
        return np.arange(len(self.frequency)) / self.sample_rate


def angle_of(frequency: Real, sample_rate: float, phase: float | Real) -> Real:
    """The angle that this frequency turns through from the first sample, plus `phase`."""
    trapezoids = np.cumsum(frequency) - (frequency + frequency[0]) / 2
    return math.tau * trapezoids / sample_rate + phase


@dataclass(frozen=True)
class Span:
    """The part of a record, in seconds, that one row judges, and its bound in Hz (0 for none)."""

    label: str | float
    start: float
    stop: float
    bound: float = 0.0


@dataclass(frozen=True)
class Variant:
    """A method with its options, under the `label` that tables show."""

    label: str
    method: str
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Experiment:
    """`draw` makes a course from a seed. `options` add to a tracker's own, by its label."""

    title: str
    draw: Callable[[int], Course]
    spans: Sequence[Span]
    nominal_frequency: float = 50.0
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def follow(self, course: Course, tracker: Variant) -> Track:
        options = {**tracker.options, **self.options.get(tracker.label, {})}
        return track(
            course.samples,
            course.sample_rate,
            method=tracker.method,
            nominal_frequency=self.nominal_frequency,
            **options,
        )


@dataclass(frozen=True)
class _Errors:
    """One tracker over one span of one record. The last three are mean squares.

    It has `converged` if it was locked throughout.
    """

    refusal: str = ""
    warned: bool = False
    converged: bool = True
    largest: float = 0.0
    mean: float = 0.0
    frequency: float = 0.0
    amplitude: float = 0.0
    phase: float = 0.0


def chosen(runner: Runner, trackers: Sequence[Variant]) -> list[Variant]:
    """The study's trackers for each chosen method; a method that it lacks runs with defaults."""
    return [
        tracker
        for method in runner.methods
        for tracker in [each for each in trackers if each.method == method]
        or [Variant(method, method)]
    ]


def compare_trackers(
    runner: Runner, heading: str, experiments: Sequence[Experiment], trackers: Sequence[Variant]
) -> Comparison:
    """A row for each span of each experiment, and a column for each tracker."""
    results = runner.repeat([partial(_trial, each, trackers) for each in experiments])
    labels, scores = [], []
    for experiment, trials in zip(experiments, results, strict=True):
        for n, span in enumerate(experiment.spans):
            labels.append(span.label)
            scores.append(
                {t.label: _score([each[t.label][n] for each in trials], span) for t in trackers}
            )
    return Comparison(heading, labels, scores)


def _trial(
    experiment: Experiment, trackers: Sequence[Variant], seed: int
) -> dict[str, list[_Errors]]:
    course = experiment.draw(seed)
    errors = {}
    for tracker in trackers:
        try:
            found = experiment.follow(course, tracker)
        except EstimationError as error:
            errors[tracker.label] = [_Errors(str(error))] * len(experiment.spans)
        else:
            errors[tracker.label] = [_errors(course, found, span) for span in experiment.spans]
    return errors


def _errors(course: Course, found: Track, span: Span) -> _Errors:
    # A quarter of a sample keeps rounding from moving a row across an edge.
    time = found.time + 0.25 / course.sample_rate
    inside = (time >= span.start) & (time < span.stop)
    if not inside.any():
        return _Errors(f"no estimate between {span.start:g} and {span.stop:g} s")
    at = partial(np.interp, found.time[inside], course.time)
    error = found.frequency[inside] - at(course.frequency)
    phase = np.angle(np.exp(1j * (found.angle[inside] - at(course.angle))))
    return _Errors(
        warned=bool(found.warnings),
        converged=bool(found.locked[inside].all()),
        largest=float(np.max(abs(error))),
        mean=float(np.mean(error)),
        frequency=float(np.mean(error**2)),
        amplitude=float(np.mean((found.amplitude[inside] / at(course.amplitude) - 1) ** 2)),
        phase=float(np.mean(phase**2)),
    )


def _score(trials: Sequence[_Errors], span: Span) -> Score:
    answers = [each for each in trials if not each.refusal]
    if not answers:
        return counted(trials, span.bound)

    def mean(name: str) -> float:
        return math.fsum(getattr(each, name) for each in answers) / len(answers)

    return replace(
        counted(trials, span.bound),
        rms=math.sqrt(mean("frequency")),
        largest=max(each.largest for each in answers),
        bias=mean("mean"),
        amplitude_rms=math.sqrt(mean("amplitude")),
        phase_rms=math.sqrt(mean("phase")),
    )
