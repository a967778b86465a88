"""The simulations of the HAM and TIWLS papers, on balanced three-phase records."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from estimators import bounds
from estimators.signals import ThreePhaseSignal, three_phase_scenario
from hil.studies._panels import error_panel, example_panel, less_truth
from hil.studies._report import Plot, Report
from hil.studies._runner import Runner
from hil.studies._scores import Case, Trial, compare
from hil.studies._tracking import (
    Course,
    Experiment,
    Span,
    Variant,
    angle_of,
    compare_trackers,
)

PAPERS_METHODS = ("ham", "tiwls", "esprit", "esprit-wls")
_ITERATIVE = ("ham", "tiwls")


@lru_cache(maxsize=32)
def _bound_of(s: ThreePhaseSignal) -> float:
    return bounds.three_phase(
        s.size, s.sample_rate, s.frequency, s.orders, s.amplitudes, s.phases, s.noise_rms
    )


def _trial(s: ThreePhaseSignal, seed: int) -> Trial:
    samples = replace(s, seed=seed).samples()
    return Trial(samples, s.sample_rate, s.frequency, s.amplitudes[0], s.phases[0], _bound_of(s))


def _options(
    runner: Runner, orders: Sequence[int], iterations: int
) -> dict[str, dict[str, object]]:
    """As in the papers, every method is told the orders."""
    return {
        method: {"orders": orders} | ({"iterations": iterations} if method in _ITERATIVE else {})
        for method in runner.methods
    }


def _case(runner: Runner, label: int, signal: ThreePhaseSignal, iterations: int) -> Case:
    return Case(label, partial(_trial, signal), _options(runner, signal.orders, iterations))


def against_noise(runner: Runner) -> Report:
    cases = [_case(runner, snr, three_phase_scenario(snr), 4) for snr in range(-10, 61, 10)]
    return _report(runner, "SNR (dB)", cases, "64 samples of 50 Hz at 4,000 S/s, 4 iterations")


def against_length(runner: Runner) -> Report:
    cases = [_case(runner, n, three_phase_scenario(60, n), 6) for n in (*range(24, 81, 8), 128)]
    return _report(runner, "Samples", cases, "80 samples a cycle at 60 dB, 6 iterations")


def _halving(count: int, seed: int) -> Trial:
    rng = np.random.default_rng(seed)
    model = three_phase_scenario(10)
    signal = replace(
        model,
        frequency=rng.uniform(4, 5) * model.sample_rate / model.size,
        orders=tuple(range(1, count + 1)),
        amplitudes=tuple(math.pow(2, -k) for k in range(count)),
        phases=(0.0,) * count,
    )
    return _trial(signal, int(rng.integers(2**63)))


def against_count(runner: Runner) -> Report:
    cases = [
        Case(count, partial(_halving, count), _options(runner, tuple(range(1, count + 1)), 4))
        for count in range(2, 11)
    ]
    title = "Each order half the last: 4 to 5 cycles in 64 samples at 10 dB"
    return _report(runner, "Components", cases, title)


_LEVELS, _HELD, _WINDOW = (50.0, 50.5, 49.5), 400, 128


def _swinging(seed: int) -> Course:
    model = three_phase_scenario(60)
    frequency = np.repeat(_LEVELS, _HELD)
    angle = angle_of(frequency, model.sample_rate, model.phases[0])
    samples = np.random.default_rng(seed).normal(0, model.noise_rms, (3, len(angle)))
    for order, amplitude in zip(model.orders, model.amplitudes, strict=True):
        samples += amplitude * np.cos(order * angle - np.arange(3)[:, None] * math.tau / 3)
    return Course(samples, model.sample_rate, frequency, np.ones(len(angle)), angle)


def tracking(runner: Runner) -> Report:
    model = three_phase_scenario(60, _WINDOW)
    held, margin = _HELD / model.sample_rate, _WINDOW / 2 / model.sample_rate
    spans = [
        Span(
            f"{f:g} Hz",
            n * held + margin,
            (n + 1) * held - margin,
            _bound_of(replace(model, frequency=f)),
        )
        for n, f in enumerate(_LEVELS)
    ]
    experiment = Experiment("", _swinging, spans)
    variants = [
        Variant(method, method, {**options, "window": _WINDOW, "step": _WINDOW // 4})
        for method, options in _options(runner, model.orders, 4).items()
    ]
    result = compare_trackers(runner, "Frequency", [experiment], variants)
    beside = {"Bound (mHz)": [1e3 * bound for bound in result.bounds]}
    table = result.table("rms", "RMS frequency error / bound", "rms_ratio", beside=beside)
    example = example_panel(experiment, variants, runner.seed)
    title = f"A sliding window of {_WINDOW} samples at 4,000 S/s and 60 dB"
    return Report(
        [table, *result.accounts()],
        [
            Plot("track", title, [example, less_truth(example, spans)]),
            Plot("errors", title, [error_panel(result, "rms", "RMS frequency error (Hz)")]),
        ],
        ["Windows that hold a step of frequency are drawn, but not counted."],
    )


def _report(runner: Runner, heading: str, cases: Sequence[Case], title: str) -> Report:
    result = compare(runner, heading, cases)
    beside = {"Bound (mHz)": [1e3 * bound for bound in result.bounds]}
    panels = [
        error_panel(result, "rms", "RMS frequency error (Hz)"),
        error_panel(result, "rms_ratio", "RMS frequency error / bound"),
        error_panel(result, "amplitude_rms", "RMS amplitude error (relative)", None),
        error_panel(result, "phase_rms", "RMS phase error (rad)", None),
    ]
    table = result.table("rms", "RMS frequency error / bound", "rms_ratio", beside=beside)
    return Report(
        [table, *result.accounts()],
        [Plot("errors", title, panels, columns=2)],
        [f"{title}. The bound is that of the model with all its harmonics."],
    )
