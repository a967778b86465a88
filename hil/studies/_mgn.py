"""The simulations of the MGN paper (Dash and Hasan, 2011), which counts phase from a sine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators import bounds
from estimators.signals import noise_for_snr
from hil.studies._panels import error_panel, example_panel
from hil.studies._report import Plot, Report
from hil.studies._runner import Runner
from hil.studies._tracking import (
    Course,
    Experiment,
    Real,
    Span,
    angle_of,
    chosen,
    compare_trackers,
)

PAPERS_METHODS = ("mgn", "mgn-paper", "ekf")

_PI = math.pi


@dataclass(frozen=True)
class _Wave:
    """A fundamental given sample by sample, in noise.

    `tones` are further sines as (Hz, amplitude, phase). They decay with the fundamental.
    """

    rate: float
    frequency: Real
    amplitude: Real | float = 1.0
    phase: Real | float = _PI / 4
    snr: float = 30
    tones: Sequence[tuple[float, float, float]] = ()
    damping: float = 0.0

    @property
    def _noise(self) -> float:
        return noise_for_snr(self.snr, float(np.ravel(self.amplitude)[0]))

    @property
    def _decay(self) -> Real:
        return np.exp(-self.damping * np.arange(len(self.frequency)) / self.rate)

    def __call__(self, seed: int) -> Course:
        time = np.arange(len(self.frequency)) / self.rate
        angle = angle_of(self.frequency, self.rate, self.phase - _PI / 2)
        samples = self.amplitude * np.cos(angle)
        for hertz, size, phase in self.tones:
            samples += size * np.sin(math.tau * hertz * time + phase)
        noise = np.random.default_rng(seed).normal(0, self._noise, len(time))
        decay = self._decay
        return Course(
            samples * decay + noise, self.rate, self.frequency, self.amplitude * decay, angle
        )

    def span(self, label: str, since: int, start: int, stop: int) -> Span:
        """Samples `start` to `stop`, with the bound for a steady tone from `since` to `stop`."""
        amplitude = float(np.mean((self.amplitude * self._decay)[since:stop]))
        # Harmonics carry frequency too.
        orders = [(hertz / self.frequency[0], size) for hertz, size, _ in self.tones]
        others = (h * size * np.mean(self._decay) for h, size in orders if h.is_integer())
        bound = bounds.single_tone(
            stop - since, self.rate, math.hypot(amplitude, *others), self._noise
        )
        return Span(label, start / self.rate, stop / self.rate, bound)

    def segment(self, name: str, start: int, stop: int) -> Span:
        """The end of a segment: its last quarter cycle, or a whole record's last quarter."""
        whole = stop - start == len(self.frequency)
        quarter = round((stop if whole else self.rate / self.frequency[0]) / 4)
        return self.span(f"{name}, samples {start} to {stop}", start, stop - quarter, stop)


def _levels(size: int, first: float, *changes: tuple[int, float]) -> Real:
    values = np.full(size, float(first))
    for start, value in changes:
        values[start:] = value
    return values


def _stepping(rate: float, frequency: Real, snr: float = 30) -> _Wave:
    amplitude = _levels(300, 1, (70, 1.2), (150, 1))
    return _Wave(
        rate, frequency, amplitude, _levels(300, _PI / 4, (70, _PI / 6), (150, _PI / 4)), snr
    )


def _segments(name: str, wave: _Wave, *edges: int, **options: Sequence[float]) -> Experiment:
    ends = [*edges, len(wave.frequency)]
    spans = [wave.segment(name, start, stop) for start, stop in zip([0, *edges], ends, strict=True)]
    return Experiment(f"Case {name}", wave, spans, float(wave.frequency[0]), {"mgn": options})


def _cases() -> list[Experiment]:
    ramp = _levels(300, 50)
    ramp[70:150] -= 3 * np.arange(80) / 80
    turns = math.tau * np.arange(1600) / 1600
    modulated = _Wave(
        1600,
        50 + np.sin(turns) + 0.5 * np.sin(6 * turns),
        _levels(1600, 1, (70, 0.8), (150, 1)),
        _levels(1600, _PI / 4, (50, _PI / 3), (130, _PI / 4)),
    )
    stairs = _Wave(
        1600,
        _levels(800, 50, (250, 48.5), (400, 51.3), (600, 50)),
        _levels(800, 1, (150, 1.2), (250, 1)),
        _levels(800, _PI / 4, (90, _PI / 5), (200, _PI / 4)),
    )
    # The paper gives no size for the tones of 256 and 42 Hz.
    distorted = _Wave(
        1600,
        _levels(1600, 50),
        tones=[(150, 0.15, 0), (250, 0.07, 0), (256, 0.05, 0), (42, 0.05, 0)],
    )
    odd = [(180, 0.7, 0.4), (300, 0.3, 0.7), (420, 0.15, 0.6), (540, 0.05, 0.5)]
    damped = _Wave(7200, _levels(3600, 60), 1, 0.8, tones=odd, damping=1.5)
    between = [(150 / math.tau, 0.5, _PI / 7), (498 / math.tau, 0.85, _PI / 4.5)]
    mixed = _Wave(
        7200, _levels(3600, 60), 3, tones=[(420, 0.75, _PI / 6), (1800, 0.05, _PI / 5), *between]
    )
    return [
        *(_segments(f"1, {snr} dB", _stepping(1600, ramp, snr), 70, 150) for snr in (30, 20, 10)),
        # The frequency never rests, so the bound is for a segment as long as case 1's.
        Experiment(
            "Case 2", modulated, [modulated.span("2, samples 250 to 1600", 1520, 250, 1600)]
        ),
        _segments("3", stairs, 250, 400, 600),
        _segments("4", distorted),
        _segments("4, tones given", distorted, harmonics=[3, 5], interharmonics=[256, 42]),
        _segments("5", damped, harmonics=[3, 5, 7, 9]),
        _segments("6", mixed, harmonics=[7, 30], interharmonics=[24, 79]),
        _segments("7", _stepping(160, _levels(300, 5, (70, 5.5), (150, 5))), 70, 150),
    ]


def cases(runner: Runner) -> Report:
    return _report(
        runner,
        "Case",
        _cases(),
        "The MGN paper's cases",
        [
            "Errors are those of each segment's last quarter cycle; in cases 4 to 6, of the "
            "record's last quarter; in case 2, of every sample named.",
            "The bound is for a steady signal as long as the segment; in case 2, for 80 samples.",
            "In cases 5 and 6, and where the tones are given, mgn follows them too. Others cannot.",
        ],
    )


def step(runner: Runner) -> Report:
    at, cycle = 800, 32
    experiments: list[Experiment] = []
    for hertz, percent in ((1.5, 20), (-1.5, -20)):
        name = f"{hertz:+g} Hz and {percent:+d} %"
        wave = _Wave(
            1600, _levels(1280, 50, (at, 50 + hertz)), _levels(1280, 1, (at, 1 + percent / 100))
        )
        steady = [] if experiments else [wave.span("Steady", 0, at // 2, at)]
        later = [
            wave.span(f"{n} cycles after {name}", at, at + n * cycle, at + n * cycle + 1)
            for n in (2, 3, 5, 10)
        ]
        experiments.append(Experiment(name, wave, [*steady, *later]))
    note = "The bound is for all the samples since the step, or since the start."
    return _report(runner, "When", experiments, "A step at 0.5 s: 50 Hz, 1,600 S/s, 30 dB", [note])


def _report(
    runner: Runner, heading: str, experiments: Sequence[Experiment], title: str, notes: list[str]
) -> Report:
    trackers = chosen(runner, ())
    result = compare_trackers(runner, heading, experiments, trackers)
    tables = [
        result.table("rms", "RMS frequency error (Hz)", "rms", beside={"Bound": result.bounds}),
        result.table("amplitude", "RMS amplitude error (%)", "amplitude_rms", 100),
        result.table("phase", "RMS phase error (mrad)", "phase_rms", 1e3),
    ]
    columns = 2 if len(experiments) > 2 else 1
    plots = [Plot("errors", title, [error_panel(result, "rms", "RMS frequency error (Hz)")])]
    for quantity in ("frequency", "amplitude"):
        panels = [
            # The first two cycles go on locking, and would set the scale.
            example_panel(each, trackers, runner.seed, quantity, 2 / each.nominal_frequency)
            for each in experiments
        ]
        plots.append(Plot(quantity, f"{title}: one trial", panels, columns))
    return Report([*tables, *result.accounts()], plots, notes)
