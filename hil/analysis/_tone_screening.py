"""Whether a channel's DC, harmonics, side bands and inter-harmonics are what the point sets."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hil.analysis._corrections import Chain
from hil.analysis._fitting import DETECTION, LinearFit
from hil.analysis._residual import Residual
from hil.analysis._tones import Tone, set_tones
from hil.config import Bench, ChannelKey, Waveform
from hil.storage import ChannelRecord
from instruments.sheets import ToneKind

# What the source's phase and the meters' poles may be off by, in degrees for each hertz.
USUAL_PHASE_ERROR = 0.002
# An inter-harmonic must be looked for, and below this many times the noise it may be missed.
_FINDABLE = 10
# A source may give any tone but the fundamental only a fraction of its range.
_HEADROOM = 4
# In DFT bins. Less than a run demands of its tones, so that all of those are judged.
_APART = 0.8


@dataclass(frozen=True)
class _Line:
    """A fitted tone at the terminals. `noise` is the standard uncertainty of its rms value."""

    hertz: float
    phasor: complex
    noise: float
    gain_uncertainty: float

    @property
    def degrees(self) -> float:
        """As a sine."""
        return math.degrees(cmath.phase(self.phasor)) + 90


def screened_tones(waveform: Waveform) -> tuple[Tone, ...]:
    """The set tones in the order of a fit: harmonics first."""
    return tuple(sorted(set_tones(waveform), key=lambda tone: (tone.parameter, tone.order)))


class ToneScreen:
    """Compares a fit of `screened_tones` with the settings, relative to the fitted fundamental.

    A tone may be off by the bench's limits, plus the source's specification, plus six standard
    uncertainties of noise and corrections. So one that is too faint to judge always passes.
    """

    def __init__(
        self, waveform: Waveform, record: ChannelRecord, fit: LinearFit, rate: float, bench: Bench
    ) -> None:
        self._waveform, self._record, self._fit, self._bench = waveform, record, fit, bench
        self._unit = ChannelKey.parse(record.measures).unit
        self._limit = bench.limits.amplitude_error_percent / 100
        self._bin = rate / len(fit.residual)
        chain = Chain.of(record, bench)
        response = chain.stated_response(fit.frequencies)
        spread = chain.uncertainty(
            lambda z: np.abs(chain.response(fit.frequencies, z) / response), fit.frequencies
        )
        # A gain error that the fundamental shows has been judged with the fundamental.
        volts_per_unit = response * abs(fit.phasors[1] / response[1]) / waveform.fundamental
        phasors = fit.phasors / volts_per_unit
        noise = np.sqrt(fit.leverage * fit.variance) / np.abs(volts_per_unit)
        self._lines = {
            tone: _Line(fit.frequencies[i], phasors[i], noise[i], spread[i])
            for i, tone in enumerate(screened_tones(waveform), 1)
        }
        dc_volts_per_unit = volts_per_unit[0].real / math.sqrt(2)
        offset = chain.offset({}) / dc_volts_per_unit
        self._dc = fit.phasors[0].real / dc_volts_per_unit - offset
        self._dc_noise = math.hypot(
            math.sqrt(fit.leverage[0] * fit.variance), chain.uncertainty(chain.offset, np.zeros(2))
        ) / abs(dc_volts_per_unit)

    def departures(self, *, inverted: bool = False) -> Iterator[str]:
        """Each thing that is far from its setting. `inverted` takes the leads to be reversed."""
        if wanted := self._waveform.dc:
            found = -self._dc if inverted else self._dc
            slack = self._slack("dc", 0.0, abs(wanted)) + DETECTION * self._dc_noise
            if abs(found - wanted) > self._limit * abs(wanted) + slack:
                yield f"the DC is {found:.4g} {self._unit}, not {wanted:.4g} {self._unit}"
        for tone, rms in set_tones(self._waveform).items():
            judged = tone != Tone(1) and self._resolved(tone)
            if judged and (departure := self._departure(tone, rms, inverted)):
                yield departure

    def _resolved(self, tone: Tone) -> bool:
        """A single capture may be too short to tell a harmonic from its side bands."""
        fundamental = self._lines[Tone(1)].hertz
        return all(
            abs(other.frequency(fundamental) - tone.frequency(fundamental)) > _APART * self._bin
            for other in self._lines
            if other != tone
        )

    def _departure(self, tone: Tone, rms: float, inverted: bool) -> str | None:
        line, unit = self._lines[tone], self._unit
        name = f"{tone} at {tone.nominal:g} Hz" if not tone.order else str(tone)
        slack = self._slack("harmonic" if tone.order else "interharmonic", line.hertz, rms)
        slack += DETECTION * (line.noise + line.gain_uncertainty * rms) + self._recorded(tone)
        if not tone.order:
            floor = Residual.of(self._fit, self._record.step).floor
            slack += _FINDABLE * line.noise * math.sqrt(floor / self._fit.variance)
        if abs(abs(line.phasor) - rms) > self._limit * rms + slack:
            return f"{name} is {abs(line.phasor):.4g} {unit}, not {rms:.4g} {unit}"
        if slack >= rms:
            return None
        if tone.parameter:
            own = tone.sign * (line.hertz - tone.order * self._lines[Tone(1)].hertz)
            if abs(own - tone.nominal) > self._limit * tone.nominal + self._bin * slack / rms:
                what = "the modulation" if tone.order else "the inter-harmonic"
                return f"{what} is at {own:.4g} Hz, not {tone.nominal:g} Hz"
            return None
        degrees = self._phase_error(tone.order, inverted)
        allowed = self._bench.limits.phase_error + USUAL_PHASE_ERROR * line.hertz
        fundamental_noise = self._lines[Tone(1)].noise / self._waveform.fundamental
        doubt = math.asin(slack / rms) + tone.order * DETECTION * fundamental_noise
        if abs(degrees) > allowed + math.degrees(doubt):
            return f"{name} is {degrees:+.3g}° from its set phase"
        return None

    def _phase_error(self, order: int, inverted: bool) -> float:
        """Against the channel's own fundamental, which cancels any delay."""
        wanted = next(each.phase for each in self._waveform.harmonics if each.order == order)
        turn = 180 if inverted else 0
        harmonic, fundamental = (self._lines[Tone(k)].degrees + turn for k in (order, 1))
        return math.remainder(harmonic - order * fundamental - wanted, 360)

    def _slack(self, kind: ToneKind, hertz: float, size: float) -> float:
        """What the source's specification allows, in volts or amperes."""
        sheet, waveform = self._bench.calibrator.sheet, self._waveform
        # A record does not say which range the source chose, so take one that surely held it.
        needed = waveform.fundamental + _HEADROOM * (
            abs(waveform.dc) + sum(set_tones(waveform).values()) - waveform.fundamental
        )
        ranges = sheet.ranges.get(self._unit) or (needed,)
        full = waveform.source_range or next((r for r in ranges if r >= needed), ranges[-1])
        tolerance = sheet.tone_tolerance(kind, hertz)
        return tolerance.of_setting * size + tolerance.of_range * full

    def _recorded(self, tone: Tone) -> float:
        """What a simulated source adds to this harmonic from a recording."""
        recording = self._bench.simulation.recording if self._bench.simulated else None
        shapes = {str(name): shape for name, shape in recording.shapes.items()} if recording else {}
        shape = shapes.get(self._record.measures, ())
        if not 2 <= tone.order < len(shape) + 2:
            return 0.0
        return shape[tone.order - 2][0] * self._waveform.fundamental
