"""Trials of the calibrator's unconfirmed commands, judged by the spectral lines that they give."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

import estimators
from hil.commissioning._findings import Finding
from hil.commissioning._probe import FREQUENCY, Probe, channel_of
from hil.config import ChannelKey, Dip
from hil.storage import Record

MODULATION_RATE = 11.0  # in hertz: no side band falls on the mains or its harmonics
INTERHARMONICS = (83.0, 131.0)
REPORT_IT = "Compare the commands with the calibrator's manual, and report the difference."
FLICKER_LINES = (FREQUENCY - MODULATION_RATE, FREQUENCY + MODULATION_RATE)
# Every line that any trial makes, so that each shows what an earlier one has left behind.
_LINES = (
    *FLICKER_LINES,
    *INTERHARMONICS,
    *(3 * FREQUENCY + side * MODULATION_RATE for side in (-1, 0, 1)),
)
_SHARE = 0.05  # an inter-harmonic may be specified to only 1 % and 500 ppm
_ABSENT = 0.2  # percent of the fundamental
_CERTAIN = 6
# From a zero crossing this would read half a cycle longer, so the angle is tried too.
_DIP = {"level": 70, "cycles": 5, "angle": 90}
_DIP_READS = (70.0, 5.0)


class Spectrum:
    """The trials' lines in one channel. Sizes are in percent of its fundamental, by hertz."""

    def __init__(self, record: Record, name: str) -> None:
        self.name = name
        volts, rate, frequency = channel_of(record, name).volts, record.sample_rate, FREQUENCY
        # The clocks' difference would leave more of the fundamental than a faint line has.
        with suppress(estimators.EstimationError):
            estimate = estimators.estimate(volts, rate).frequency
            if math.isclose(estimate, FREQUENCY, rel_tol=1e-3):
                frequency = estimate
        found = estimators.fit_harmonics(volts, rate, frequency, 1, _LINES)
        percent = 100 / abs(found.phasors[0])
        self._sizes = dict(zip(_LINES, percent * abs(found.extra_phasors), strict=True))
        self._noise = _CERTAIN * percent * float(found.noise_rms) * math.sqrt(2 / len(volts))

    def departures(self, lines: Mapping[float, float]) -> list[str]:
        """Where the spectrum is not made of just these lines."""
        wrong = []
        for hertz, size in self._sizes.items():
            expected = lines.get(hertz, 0)
            allowed = _SHARE * expected + self._noise if expected else _ABSENT
            if not abs(size - expected) <= allowed:
                wrong.append(f"{size:#.2g} % at {hertz:g} Hz, not {expected:.2g} %")
        return wrong

    def resolves(self, lines: Mapping[float, float]) -> bool:
        """Whether the largest of these lines could not be half or twice its size unnoticed."""
        return max(lines.values()) > 2 * self._noise

    def quote(self, lines: Mapping[float, float]) -> str:
        hertz = min(lines)
        return f"{self._sizes[hertz]:.3g} % of the fundamental at {hertz:g} Hz"


def clearest_channel(probe: Probe) -> str:
    """A voltage if there is one, since it shows faint lines best."""
    return next(iter(probe.levels))


def plain_sine(probe: Probe) -> Finding:
    """Comes last, to show that nothing of the other trials outlives them."""
    name = clearest_channel(probe)
    record = probe.measure(probe.step("plain sine", {name: {}}))
    return _judged("plain sine", Spectrum(record, name), {}, "only the fundamental is left")


def _judged(
    subject: str, spectrum: Spectrum, lines: Mapping[float, float], meaning: str
) -> Finding:
    if wrong := spectrum.departures(lines):
        text = f"the commands are taken, but {spectrum.name} has {'; '.join(wrong)}"
        return Finding("problem", subject, text, f"It was assumed that {meaning}. {REPORT_IT}")
    return Finding("ok", subject, f"the commands are taken and borne out: {meaning}")


def dip(probe: Probe) -> Finding:
    """Only a dip is tried, and the meters' range would also hold a level taken the other way."""
    subject, name = "dip", clearest_channel(probe)
    if ChannelKey.parse(name).signal != "voltage":
        return Finding("warning", subject, "not tried: no meter measures a voltage")
    step = probe.step(subject, {name: {"dip": _DIP}})
    record = probe.measure(step)
    volts, rate = channel_of(record, name).volts, record.sample_rate
    before = estimators.fit_harmonics(volts[: round(rate * Dip.LEAD / 2)], rate, FREQUENCY, 1)
    events = estimators.class_a(volts, rate, 50, abs(before.phasors[0]) / math.sqrt(2)).events
    found = [(each.extreme_percent, (each.duration or math.inf) * FREQUENCY) for each in events]
    seen = " and ".join(f"{level:.4g} % for {cycles:.3g} cycles" for level, cycles in found)
    if len(found) == 1 and np.allclose(found[0], _DIP_READS, rtol=0, atol=(1.0, 0.2)):
        return Finding("ok", subject, f"the commands are taken and borne out: class A reads {seen}")
    text = (
        f"the commands are taken, but {name} shows {seen or 'no event'}, where class A should "
        f"read {_DIP_READS[0]:g} % for {_DIP_READS[1]:g} cycles"
    )
    meaning = "a trigger starts one dip to the level given, at the angle given"
    return Finding("problem", subject, text, f"It was assumed that {meaning}. {REPORT_IT}")
