"""The test signals and their limits, for a reporting rate equal to the nominal frequency.

The limits are those of NIST's published tables, and the signals are known at second hand.
docs/evidence/methods.md says which figures are only recalled.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimators.signals import noise_for_snr
from hil.studies._tracking import Real

CLASSES = ("P", "M")
# In nominal cycles: what a tracker gets to settle in, the least that is judged, and the rest.
LEAD, JUDGED, TAIL = 20, 25, 8
STEP_AT = LEAD + 10
STEP_SIZE, STEP_ANGLE = 0.1, math.radians(10)
STEP_REPEATS = 20


class Limits(NamedTuple):
    """Total vector error as a share, frequency error in Hz and ROCOF error in Hz/s, or None."""

    tve: float | None
    fe: float | None = None
    rfe: float | None = None


STEADY = {"P": Limits(0.01, 0.005, 0.4), "M": Limits(0.01, 0.005, 0.1)}
LIMITS = {
    "Off-nominal": STEADY,
    "Magnitude": {"P": Limits(0.01), "M": Limits(0.01)},
    "Harmonics": {"P": STEADY["P"], "M": Limits(0.01, 0.025)},
    "Out-of-band": {"M": Limits(0.013, 0.01)},
    "Modulation": {"P": Limits(0.03, 0.06, 2.3), "M": Limits(0.03, 0.3, 14)},
    "Ramp": {"P": Limits(0.01, 0.01, 0.4), "M": Limits(0.01, 0.01, 0.2)},
}
# Response times of TVE, FE and RFE, delay and latency are in nominal cycles.
RESPONSE = {"P": (2, 4.5, 6), "M": (7, 14, 14)}
DELAY, LATENCY, OVERSHOOT = 0.25, {"P": 2, "M": 7}, {"P": 0.05, "M": 0.1}
_RANGE, _FASTEST, _RAMP_MARGIN = {"P": 2, "M": 5}, {"P": 2, "M": 5}, {"P": 2, "M": 7}
_LOWEST_LEVEL, _HARMONIC = {"P": 0.8, "M": 0.1}, {"P": 0.01, "M": 0.1}


@dataclass(frozen=True)
class Setup:
    """`snr` is in dB below the nominal amplitude, or None for no noise."""

    nominal: float
    sample_rate: float
    phases: int = 1
    snr: float | None = 80

    def __str__(self) -> str:
        noise = "no noise" if self.snr is None else f"{self.snr:g} dB"
        phases = "one phase" if self.phases == 1 else "three phases"
        return f"{self.nominal:g} Hz, {self.sample_rate:,g} S/s, {phases}, {noise}"


class Truth(NamedTuple):
    """`phase` is against a cosine at the nominal frequency, and `deviation` is from it, in Hz."""

    amplitude: Real
    phase: Real
    deviation: Real
    rocof: Real


@dataclass(frozen=True)
class Case:
    """One record, which counts for the `classes`. It is judged from `start` to `stop` seconds."""

    test: str
    classes: Sequence[str]
    nominal: float
    seconds: float = 0.0
    margin: float = 0.0
    level: float = 1.0
    offset: float = 0.0
    ramp: float = 0.0
    modulation: float = 0.0
    amplitude_depth: float = 0.0
    phase_depth: float = 0.0
    tone: float = 0.0
    tone_size: float = 0.0
    step_time: float = 0.0
    amplitude_step: float = 0.0
    phase_step: float = 0.0

    @property
    def start(self) -> float:
        return (LEAD + self.margin) / self.nominal

    @property
    def stop(self) -> float:
        return (LEAD - self.margin) / self.nominal + max(self.seconds, JUDGED / self.nominal)

    def truth(self, time: Real) -> Truth:
        since = time - LEAD / self.nominal
        ramped = np.clip(since, 0, self.seconds)
        turns = self.offset * time + self.ramp * ramped * (since - ramped / 2)
        swing, stepped = math.tau * self.modulation * time, time >= self.step_time
        return Truth(
            self.level + self.amplitude_depth * np.cos(swing) + self.amplitude_step * stepped,
            math.tau * turns - self.phase_depth * np.cos(swing) + self.phase_step * stepped,
            self.offset + self.ramp * ramped + self.phase_depth * self.modulation * np.sin(swing),
            self.ramp * (since == ramped)
            + math.tau * self.phase_depth * self.modulation**2 * np.cos(swing),
        )

    def samples(self, setup: Setup, phase: float, random: np.random.Generator) -> Real:
        """The record, whose fundamental has `phase` added."""
        seconds = self.stop + (self.margin + TAIL) / self.nominal
        time = np.arange(round(seconds * setup.sample_rate)) / setup.sample_rate
        truth = self.truth(time)
        shifts = math.tau / 3 * np.arange(setup.phases)[:, None]
        x = truth.amplitude * np.cos(math.tau * self.nominal * time + truth.phase + phase - shifts)
        if self.tone_size:
            # A harmonic has its natural sequence, and an interferer the positive one.
            order = self.tone / self.nominal if self.test == "Harmonics" else 1
            angle = math.tau * self.tone * time + random.uniform(0, math.tau)
            x += self.tone_size * np.cos(angle - order * shifts)
        if setup.snr is not None:
            x += random.normal(0, noise_for_snr(setup.snr), x.shape)
        return x if setup.phases == 3 else x[0]


def cases(setup: Setup, most: int) -> list[Case]:
    """Every test, with at most `most` points in each sweep. A sweep's two ends are always there."""
    f0 = setup.nominal

    def sweep(first: float, last: float, step: float) -> list[float]:
        points = np.linspace(first, last, round((last - first) / step) + 1)
        kept = np.linspace(0, len(points) - 1, max(2, min(most, len(points)))).round().astype(int)
        return [float(point) for point in points[kept]]

    found = []
    for name in CLASSES:
        only, reach = [name], _RANGE[name]
        found += [Case("Off-nominal", only, f0, offset=df) for df in sweep(-reach, reach, 0.5)]
        found += [Case("Magnitude", only, f0, level=a) for a in sweep(_LOWEST_LEVEL[name], 2, 0.1)]
        highest = min(50, math.ceil(setup.sample_rate / f0 / 2) - 1)
        for order in sweep(2, highest, 1):
            found.append(Case("Harmonics", only, f0, tone=order * f0, tone_size=_HARMONIC[name]))
        for hertz in sweep(0.1, _FASTEST[name], 0.5):
            found += [
                Case("Modulation", only, f0, 1 / hertz, modulation=hertz, amplitude_depth=0.1),
                Case("Modulation", only, f0, 1 / hertz, modulation=hertz, phase_depth=0.1),
            ]
        for ramp in (1, -1):
            margin = _RAMP_MARGIN[name]
            found.append(Case("Ramp", only, f0, 2 * reach, margin, offset=-ramp * reach, ramp=ramp))
    for offset in (-f0 / 20, 0, f0 / 20):
        for hertz in (*sweep(10, f0 / 2, 1), *sweep(1.5 * f0, 2 * f0, 1)):
            found.append(Case("Out-of-band", ["M"], f0, offset=offset, tone=hertz, tone_size=0.1))
    # A step is over within a few reports, so it is repeated a little later each time.
    repeats = max(2, min(most, STEP_REPEATS))
    for time in ((STEP_AT + n / repeats) / f0 for n in range(repeats)):
        for sign in (1, -1):
            found += [
                Case("Step", CLASSES, f0, step_time=time, amplitude_step=sign * STEP_SIZE),
                Case("Step", CLASSES, f0, step_time=time, phase_step=sign * STEP_ANGLE),
            ]
    return found
