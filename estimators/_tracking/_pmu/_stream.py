"""Cuts a stream into windows, and makes a report of each."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimators._notice import Code, EstimationError, Notice
from estimators._tracking._pmu._band import CYCLES, band_for
from estimators._tracking._pmu._kernel import spread
from estimators._tracking._pmu._window import Measured, measure
from estimators._tracking._polar import fill_angle, fill_phase
from estimators._tracking._result import (
    HIGHEST,
    LOWEST,
    Flags,
    Floats,
    Track,
    in_words,
    spans_of,
)

_FEWEST_A_CYCLE, _MOST_A_CYCLE = 16, 100_000
# Windows of this many samples in all stay in the processor's cache.
_BATCH = 1 << 15
# The first instant with a whole window. It gives no row, since ROCOF needs the one before.
_FIRST = 2
# Between the errors that noise gives two successive frequencies, from the overlap of their h'.
_CORRELATION = -0.4


class Synchrophasors:
    """A row at each whole number of nominal cycles from the first sample."""

    def __init__(self, sample_rate: float, nominal: float) -> None:
        cycle = sample_rate / nominal
        if not _FEWEST_A_CYCLE - 0.5 <= cycle <= _MOST_A_CYCLE:
            raise EstimationError(
                f"a sample rate of {sample_rate:g} S/s gives {cycle:.3g} samples a cycle at "
                f"{nominal:g} Hz; pmu needs {_FEWEST_A_CYCLE} to {_MOST_A_CYCLE:,}",
                code=Code.BAD_ARGUMENT,
                samples_a_cycle=cycle,
            )
        self._nominal, self._band = nominal, band_for(cycle)
        self.lead = int(self._first_sample(np.array(_FIRST + 1))) + self._band.size - 1
        self._held: Floats | None = None
        self._dropped, self._next = 0, _FIRST
        # The last two windows' results.
        self._recent = Measured(*(np.zeros(0, kind) for kind in "dDddd???"))

    def _first_sample(self, instants: Floats) -> Floats:
        return np.ceil((instants - CYCLES / 2) * self._band.cycle - 1e-6)

    def update(self, x: Floats) -> Track:
        """Take samples shaped (channels, N): one channel, or the two parts of a space vector."""
        if self._held is not None and len(self._held) != len(x):
            raise EstimationError(
                "a stream cannot change between one phase and three", code=Code.BAD_SAMPLES
            )
        if self._held is not None:
            x = np.concatenate((self._held, x), axis=1)
        band, taken = self._band, self._dropped + x.shape[1]
        instants = np.arange(self._next, taken / band.cycle)
        instants = instants[self._first_sample(instants) + band.size <= taken]
        first = self._first_sample(instants)
        start, offset = first / band.cycle - instants, first.astype(int) - self._dropped
        parts, batch = [self._recent], max(1, _BATCH // band.size)
        for n in range(0, len(instants), batch):
            windows = sliding_window_view(x, band.size, axis=1).swapaxes(0, 1)
            chosen = np.ascontiguousarray(windows[offset[n : n + batch]])
            parts.append(measure(band, chosen, start[n : n + batch]))
        found = Measured(*map(np.concatenate, zip(*parts, strict=True)))
        self._recent = Measured(*(column[-2:] for column in found))  # type: ignore[arg-type]

        self._next += len(instants)
        needless = min(int(self._first_sample(np.array(self._next))), taken) - self._dropped
        self._held, self._dropped = x[:, needless:].copy(), self._dropped + needless
        return self._report(found, instants[instants > _FIRST])

    def _report(self, found: Measured, instants: Floats) -> Track:
        """The rows of the last windows in `found`, which are those of `instants`."""
        nominal = self._nominal
        now = np.arange(len(found.frequency) - len(instants), len(found.frequency))
        before, f = now - 1, found.frequency
        time, frequency, phasor = instants / nominal, nominal * f[now], found.phasor[now]
        angle, phase = np.empty((2, len(now)))
        fill_angle(phasor.real.copy(), phasor.imag.copy(), angle)
        fill_phase(angle, frequency, time, phase)

        u, u_before = found.u_frequency[now], found.u_frequency[before]
        # The kernel averages the frequency's curvature too, which takes three reports to show.
        known = (before > 0) & (found.present & found.fits)[before - 1]
        curvature = np.where(known, f[now] - 2 * f[before] + f[before - 1], 0.0)
        smoothed = curvature / 2 * spread(f[now], CYCLES - 1 / f[now])
        present, fits = (each[now] & each[before] for each in (found.present, found.fits))
        return Track(
            time,
            frequency,
            np.abs(phasor),
            phase,
            angle,
            present & fits,
            "pmu",
            self._warnings(time, present, fits, found.backwards[now]),
            rocof=nominal**2 * (f[now] - f[before]),
            rocof_locked=present & fits,
            rocof_delay=0.5 / nominal,
            u_frequency=nominal * np.hypot(u, smoothed),
            u_amplitude=np.abs(phasor) * found.u_amplitude[now],
            u_angle=np.minimum(found.u_angle[now], math.pi),
            u_rocof=nominal**2 * np.sqrt(u**2 + u_before**2 - 2 * _CORRELATION * u * u_before),
        )

    def _warnings(self, time: Floats, present: Flags, fits: Flags, backwards: Flags) -> list[str]:
        limits = f"{LOWEST * self._nominal:g} and {HIGHEST * self._nominal:g} Hz"
        warnings: list[str] = []
        for rows, code, text in (
            (
                ~present,
                Code.NO_LOCK,
                f"no lock at {{}}: no clear tone between {limits}, so those rows are not "
                "measurements",
            ),
            (
                present & ~fits,
                Code.NO_STEADY_MODEL,
                "no lock at {}: a step, a transient or more than one interfering tone, so those "
                "rows are not measurements",
            ),
            (
                backwards,
                Code.PHASE_ORDER_REVERSED,
                "at {} the negative sequence is over twice the positive, which is the one "
                "reported; check the order of the phases",
            ),
        ):
            if rows.any():
                spans = spans_of(time, rows)
                warnings.append(Notice(text.format(in_words(spans)), code=code, spans=spans))
        return warnings
