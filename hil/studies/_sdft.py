"""The simulations of the CLS-SDFT paper (Xia et al.): 50 Hz nominal, at 1,600 S/s."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from estimators import bounds
from estimators.signals import noise_for_snr
from hil.studies._panels import error_panel, example_panel, less_truth
from hil.studies._report import Plot, Report
from hil.studies._runner import Runner
from hil.studies._tracking import (
    Course,
    Experiment,
    Real,
    Span,
    Variant,
    angle_of,
    chosen,
    compare_trackers,
)

PAPERS_METHODS = ("sdft", "cls-sdft")

_RATE = 1600.0
_PLAIN = (
    Variant("sdft", "sdft"),
    Variant("cls-sdft", "cls-sdft"),
    Variant("cls-sdft, L = 5", "cls-sdft", {"window": 5}),
)
_FILTERED = tuple(
    Variant(f"{t.label}, filtered", t.method, {**t.options, "postfilter": True}) for t in _PLAIN
)
_MODELLED = tuple(Variant(f"{method}, m = 3", method, {"harmonic": 3}) for method in PAPERS_METHODS)
# By then the post-filter has forgotten its start.
_SETTLED = 0.3

# Frequency, amplitude and added phase at each time.
_Shape = Callable[[Real], tuple[Real | float, Real | float, Real | float]]


def _course(
    shape: _Shape,
    seconds: float,
    seed: int,
    *,
    noise: float = 0,
    harmonics: Mapping[int, float] | None = None,
) -> Course:
    rng = np.random.default_rng(seed)
    time = np.arange(round(seconds * _RATE)) / _RATE
    frequency, amplitude, phase = (value + 0 * time for value in shape(time))
    angle = angle_of(frequency, _RATE, phase + rng.uniform(-math.pi, math.pi))
    samples = amplitude * np.cos(angle) + rng.normal(0, noise, len(time))
    for order, size in (harmonics or {}).items():
        samples += size * np.cos(order * angle)
    return Course(samples, _RATE, frequency, amplitude, angle)


def _steady(frequency: float) -> _Shape:
    return lambda t: (frequency, 1, 0)


def noise(runner: Runner) -> Report:
    seen = 49  # a cycle for the DFT, half a cycle for the default window, and one more
    experiments = [
        Experiment(
            "",
            partial(_course, _steady(50.5), 0.5, noise=noise_for_snr(snr)),
            [Span(snr, _SETTLED, 0.5, bounds.single_tone(seen, _RATE, 1, noise_for_snr(snr)))],
        )
        for snr in range(20, 81, 10)
    ]
    result = compare_trackers(runner, "SNR (dB)", experiments, chosen(runner, _PLAIN + _FILTERED))
    beside = {"Bound": [1e3 * bound for bound in result.bounds]}
    tables = [
        result.table("rms", "RMS frequency error (mHz)", "rms", 1e3, beside),
        result.table("bias", "Mean frequency error (mHz)", "bias", 1e3),
    ]
    bias = error_panel(result, "bias", "Size of the mean error (Hz)", None)
    sizes = [replace(c, y=[y and abs(y) for y in c.y]) for c in bias.curves]
    panels = [
        error_panel(result, "rms", "RMS frequency error (Hz)", f"Bound for {seen} samples"),
        replace(bias, curves=sizes),
    ]
    return Report(
        [*tables, *result.accounts()],
        [Plot("errors", "A tone of 50.5 Hz in noise", panels, columns=2)],
        [
            f"The bound is for the {seen} samples that cls-sdft sees. The post-filter remembers "
            "more, so it can do better."
        ],
    )


def _noiseless(
    runner: Runner,
    title: str,
    experiments: Sequence[Experiment],
    trackers: Sequence[Variant],
    drawn: Sequence[Variant],
    start: float,
) -> Report:
    result = compare_trackers(runner, "Signal", experiments, chosen(runner, trackers))
    table = result.table("largest", "Largest frequency error (Hz)", "largest")
    panels = [
        example_panel(e, chosen(runner, drawn), runner.seed, start=start) for e in experiments
    ]
    return Report(
        [replace(table.transposed("Tracker"), digits=4), *result.accounts()],
        [
            Plot(
                "tracks", title, [p for each in panels for p in (each, less_truth(each))], columns=2
            )
        ],
        ["There is no noise, and so no bound. Trials differ in their starting phase."],
    )


def harmonics(runner: Runner) -> Report:
    signals = {
        "49.8 Hz, 20 % 3rd": (49.8, {3: -0.2}),
        "50.1 Hz, 20 % 3rd, 10 % 5th, 5 % 7th": (50.1, {3: -0.2, 5: 0.1, 7: 0.05}),
    }
    experiments = [
        Experiment(
            name, partial(_course, _steady(f), 0.5, harmonics=sizes), [Span(name, _SETTLED, 0.5)]
        )
        for name, (f, sizes) in signals.items()
    ]
    trackers = _PLAIN + _FILTERED + _MODELLED
    return _noiseless(runner, "Harmonics", experiments, trackers, _PLAIN, 0.44)


def _between(t: Real, start: float, stop: float) -> Real:
    return ((t >= start) & (t < stop)).astype(float)


def steps(runner: Runner) -> Report:
    shapes: dict[str, _Shape] = {
        "Amplitude 10 %": lambda t: (50.1, 1 + 0.1 * _between(t, 0.2, 0.3), 0),
        "Phase 10°": lambda t: (50.1, 1, math.radians(10) * _between(t, 0.2, 0.3)),
        "Frequency 1 Hz": lambda t: (50.1 + _between(t, 0.2, 0.3), 1, 0),
    }
    experiments = [
        Experiment(
            name,
            partial(_course, shape, 0.4),
            [Span(name, 0.15, 0.4), Span(f"{name}, 2 cycles on", 0.24, 0.27)],
        )
        for name, shape in shapes.items()
    ]
    return _noiseless(runner, "A step at 0.2 s, undone at 0.3 s", experiments, _PLAIN, _PLAIN, 0.15)


def _changing(runner: Runner, title: str, shapes: Mapping[str, _Shape]) -> Report:
    experiments = [
        Experiment(name, partial(_course, shape, 1.2), [Span(name, 0.1, 1.2)])
        for name, shape in shapes.items()
    ]
    return _noiseless(runner, title, experiments, _PLAIN, _PLAIN, 0.1)


def modulation(runner: Runner) -> Report:
    def swing(t: Real, hertz: float = 1) -> Real:
        return np.sin(math.tau * hertz * t)

    shapes: dict[str, _Shape] = {
        "Amplitude, 20 % at 1 Hz": lambda t: (49.9, 1 + 0.2 * swing(t), 0),
        # A phase of 0.2·cos(2πt) is this frequency.
        "Phase, 0.2 rad at 1 Hz": lambda t: (49.9 - 0.2 * swing(t), 1, 0),
        "Frequency, at 1 and 6 Hz": lambda t: (50 + swing(t) + 0.5 * swing(t, 6), 1, 0),
    }
    return _changing(runner, "Modulation", shapes)


def ramps(runner: Runner) -> Report:
    shapes: dict[str, _Shape] = {
        "+1 Hz/s": lambda t: (50 + t, 1, 0),
        "-1 Hz/s": lambda t: (50 - t, 1, 0),
    }
    return _changing(runner, "Frequency ramps", shapes)
