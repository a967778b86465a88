"""Block methods on the standard records, against SciPy's and adctoolbox's sine fits."""

import math
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from adctoolbox import fit_sine_4param
from numpy.typing import NDArray
from scipy.optimize import curve_fit

from benchmarks._measuring import Figure, duration
from estimators import estimate
from estimators.signals import scenario

Samples = NDArray[np.float64]
Frequency = Callable[[Samples, float], float]

_RECORDS = 300
_FASTER = {"4psf": 8, "two-stage": 4, "psfei": 3, "tdis": 3, "auto": 2}


def baseline(x: Samples, rate: float) -> float:
    """B: `curve_fit` of a four-parameter sine, started from a Hann 3-point DFT."""
    size = len(x)
    n = np.arange(size)
    spectrum = np.fft.rfft(x * (0.5 - 0.5 * np.cos(math.tau * n / size)))
    sizes = np.abs(spectrum)
    k = 2 + int(sizes[2:-1].argmax())
    a, b, c = sizes[k - 1 : k + 2]
    delta = 2 * (c - a) / (a + 2 * b + c)
    amplitude = (a + 2 * b + c) * (1 - delta**2) * (4 - delta**2) / (3 * size * np.sinc(delta))
    phase = np.angle(spectrum[k]) - math.pi * delta
    start = (amplitude, (k + delta) * rate / size, phase, 2 * spectrum[0].real / size)

    def sine(t: Samples, peak: float, frequency: float, angle: float, offset: float) -> Samples:
        return peak * np.cos(math.tau * frequency * t + angle) + offset

    return float(curve_fit(sine, n / rate, x, start)[0][1])


def _adctoolbox(x: Samples, rate: float) -> float:
    return float(fit_sine_4param(x)["frequency"]) * rate


def _ours(method: str, x: Samples, rate: float) -> float:
    return estimate(x, rate, method).frequency


def _compare(name: str, methods: dict[str, Frequency]) -> dict[str, tuple[float, str]]:
    """How many times faster than B each method is on a scenario, and its time and error in words.

    The ratio is the median over the records, so that a busy moment slows both of its sides.

    As in real use, each call gets a record that was just made, and follows other work: so neither
    the method's code nor its tables are still in the processor's nearest cache.
    """
    times: dict[str, list[float]] = {label: [] for label in methods}
    errors: dict[str, list[float]] = {label: [] for label in methods}
    for seed in range(_RECORDS):
        signal = scenario(name, seed)
        for label, method in methods.items():
            x = signal.samples()
            started = time.perf_counter()
            frequency = method(x, signal.sample_rate)
            times[label].append(time.perf_counter() - started)
            errors[label].append(frequency - signal.frequency)
    results = {}
    for label in methods:
        seconds, rms = statistics.median(times[label]), math.sqrt(np.mean(np.square(errors[label])))
        ratio = float(np.median(np.divide(times["B"], times[label])))
        results[label] = ratio, f"{duration(seconds)}, error {1e6 * rms:,.0f} uHz"
    return results


def figures(folder: Path) -> Iterator[Figure]:
    # By default it takes one step, and warns that it took no more.
    warnings.filterwarnings("ignore", "fit_sine_4param did not converge")
    ours: dict[str, Frequency] = {method: partial(_ours, method) for method in _FASTER}
    for name in ("tone", "harmonics-1"):
        results = _compare(name, {"B": baseline, "adctoolbox": _adctoolbox, **ours})
        for label, (ratio, detail) in results.items():
            yield Figure(f"{name}: B / {label}", ratio, detail, at_least=_FASTER.get(label))
    for name in ("interharmonic-0.3", "interharmonic-0.7"):
        (_, about_base), (ratio, detail) = _compare(
            name, {"B": baseline, "auto": ours["auto"]}
        ).values()
        yield Figure(f"{name}: auto / B", 1 / ratio, f"{detail}; B {about_base}", at_most=5)
