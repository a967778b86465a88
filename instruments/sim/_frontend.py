"""The path from the calibrator's terminals to a meter's converter."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ._edges import Capture
from ._fluke6105a import SLACK
from ._input_stage import ApertureGain, InputStage
from ._loom import Loom
from ._room import meter_swing
from ._spec import RANGES, MeterSpec, ShuntSpec
from ._transducers import Transducer
from ._waveform import DEAD, ChannelTruth, Complexes, Floats, Signal

TRACK_AND_HOLD = 2e-9
_LEVEL_HYSTERESIS = 0.002  # of the range


class FrontEnd:
    """One meter's leads, shunt or divider, input stage and integrator.

    A meter that calibrates itself keeps in `acal_offsets`, for each function, how far it then was
    from its usual temperature.
    """

    def __init__(self, spec: MeterSpec, loom: Loom) -> None:
        self.spec = spec
        self.source = loom.source
        self.shunts = [shunt for shunt in loom.shunts if shunt.meter in (None, spec.name)]
        self.channel = spec.measures
        self.chosen_shunt: ShuntSpec | None = None
        self.lead_open = False
        self.lead_reversed = False
        self.acal_offsets: dict[str, float] = {}
        self._loom, self._room = loom, loom.room
        chance, key = loom.room.chance, ("meter", spec.name)
        self.timebase = chance.true(spec.timebase, *key, "timebase")
        self.timebase += loom.room.drift(spec.imperfections.ageing, *key, "timebase")
        self._delay = chance.true(spec.delay, *key, "delay")
        self._aperture_error = chance.true(spec.aperture_error, *key, "aperture")
        self._aperture_gain = ApertureGain(spec, loom.room)
        self._divider = None
        if spec.divider:
            self._divider = Transducer(spec.divider, loom.room, "divider", spec.name)
        self._divided = True
        self._fitted_shunt: ShuntSpec | None = None
        self._ranges: dict[tuple[str, float], InputStage] = {}
        self._cached: tuple[object, Signal] | None = None
        self._peak: tuple[object, float] | None = None
        self._hiss: tuple[object, np.random.Generator] | None = None

    def connect(self, channel: str, divided: bool) -> None:
        """Move the leads. A divider stays with its meter, and is never put across a shunt."""
        self.channel, self._divided = channel, divided
        self.chosen_shunt = self._cached = self._peak = None

    def fit_shunt(self, host: FrontEnd | None) -> None:
        """What a technician does before the output goes on. `host` is the channel's own meter."""
        host = host or self
        amperes = self.source.set_rms(self.channel)
        fitting = [shunt for shunt in host.shunts if amperes <= shunt.rated_current * SLACK]
        self._fitted_shunt = min(fitting, key=lambda shunt: shunt.rated_current, default=None)
        if host is not self and host.chosen_shunt:
            self._fitted_shunt = host.chosen_shunt

    @property
    def _reads_current(self) -> bool:
        return self.channel.endswith("current")

    def _transducer(self) -> Transducer | None:
        if not self._reads_current:
            return self._divider if self._divided else None
        shunt = self.chosen_shunt or self._fitted_shunt
        return self._loom.shunt(shunt) if shunt else None

    def _truth(self) -> ChannelTruth:
        return self.source.terminals().channels.get(self.channel, DEAD)

    @property
    def _connected(self) -> bool:
        lacks_shunt = self._reads_current and not self._transducer()
        return self.source.on and not self.lead_open and not lacks_shunt

    @property
    def live(self) -> bool:
        """Whether the source drives this input."""
        return self._connected and self._truth() is not DEAD

    def loads(self) -> dict[object, float]:
        """Its shunt or divider, with the share of the rated power that this takes."""
        part = self._transducer()
        return {part: part.load(self._truth().rms)} if part and self.source.on else {}

    def _range(self, function: str, volts: float) -> InputStage:
        if (function, volts) not in self._ranges:
            self._ranges[function, volts] = InputStage(self.spec, function, volts, self._room)
        return self._ranges[function, volts]

    def signal(self, function: str, volts: float, origin: float) -> Signal | None:
        """The settled signal after the input stage, or None when the input is dead."""
        if not self._connected:
            return None
        stage, part = self._range(function, volts), self._transducer()
        state = (self.source.revision, stage, part, self.lead_reversed, origin)
        if self._cached and self._cached[0] == state:
            return self._cached[1]
        terminals = self.source.terminals()
        stray = self._loom.coupling.picked_up(self.channel, terminals)
        if not (self.live or stray.tones or stage.hum):
            return None

        def transfer(hertz: Floats) -> Complexes:
            response = stage.response(hertz) * (-1 if self.lead_reversed else 1)
            if part:
                response *= part.transfer * part.response(hertz)
            if part and self._reads_current:
                admittance = 1 / stage.resistance + 2j * np.pi * hertz * stage.capacitance
                response /= 1 + part.transfer * admittance
            return response

        scale = part.transfer if part else 1.0
        hum = [replace(tone, rms=tone.rms / scale) for tone in stage.hum]
        stray = replace(stray, tones=(*stray.tones, *hum))
        self._cached = state, Signal(self._truth(), terminals.frequency, transfer, origin, stray)
        return self._cached[1]

    def _cycles(self, start: float) -> Floats:
        return start + np.linspace(0, 2 / self.source.frequency, 2049)

    def peak(self) -> float:
        """The highest voltage at the meter's terminals, once the source has settled."""
        if not self.source.on or self.lead_open:
            return 0.0
        state = (self.source.revision, self.chosen_shunt, self._fitted_shunt)
        if self._peak is None or self._peak[0] != state:
            signal = self.signal("DCV", 1000.0, 0.0)
            peak = np.abs(signal.mean(self._cycles(0), TRACK_AND_HOLD)).max() if signal else 0.0
            self._peak = state, float(peak)
        return self._peak[1]

    def autorange(self) -> float:
        return next((volts for volts in RANGES["DCV"] if self.peak() <= 1.2 * volts), 1000.0)

    def crossing(
        self, signal: Signal, start: float, level: float, volts: float, rising: bool
    ) -> float | None:
        """The time from `start` until the signal next passes `level`, if it ever does."""
        times = self._cycles(start)
        excess = (signal.mean(times, TRACK_AND_HOLD) - level) * (1 if rising else -1)
        passes = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
        if not passes.size or np.ptp(excess) < _LEVEL_HYSTERESIS * volts:
            return None
        pair = slice(passes[0], passes[0] + 2)
        return float(np.interp(0, excess[pair], times[pair])) - start

    def sample(
        self, function: str, volts: float, capture: Capture, edges: Floats, aperture: float | None
    ) -> Floats:
        """Volts at any meter's converter, with no noise, for edges timed from the origin.

        An `aperture` of None samples the instant. Add jitter to `edges`, and noise to the result.
        """
        width = self._width(aperture)
        start = edges + self._delay - (width / 2 if aperture is None else 0.0)
        stage = self._range(function, volts)
        return stage.offset + self._mean(function, volts, capture, start, aperture)

    def _width(self, aperture: float | None) -> float:
        if aperture is None:
            return TRACK_AND_HOLD
        if self._room.effects.response:  # the meter's own clock times it
            aperture /= 1 + self.timebase
        return max(aperture + self._aperture_error, TRACK_AND_HOLD)

    def _mean(
        self, function: str, volts: float, capture: Capture, start: Floats, aperture: float | None
    ) -> Floats:
        self._loom.note(capture)
        signal = self.signal(function, volts, capture.source_time)
        if signal is None:
            return np.zeros(start.size)
        stage, part = self._range(function, volts), self._transducer()
        room, width = self._room, self._width(aperture)
        seconds = room.since_event(capture.origin) + start
        level = self.source.settling(capture.origin + start + width / 2)
        if self._loom.unrest.acts:
            departure = self._loom.unrest.departure(self.channel, seconds)
            level = level * (1 + departure.real)
            start = start + departure.imag / (math.tau * self.source.frequency)
        rms, scale = self._truth().rms, part.transfer if part else 1.0
        mean = level * (
            signal.mean(start, width) + signal.change_by_dip(start, width, capture.origin)
        )
        mean += scale * self._source_noise(capture, stage.noise_bandwidth(width), start.size)
        if part:
            mean *= 1 + part.self_heating(rms, seconds) + mean * (part.square + part.cube * mean)
        kelvins = meter_swing(room.time + room.since_event(capture.origin))
        gain = stage.gain(kelvins - self.acal_offsets.get(function, 0.0), scale * rms)
        if aperture is not None:
            gain += self._aperture_gain.beyond(aperture, stage.gain_apertures)
        return gain * stage.bent(mean)

    def _source_noise(self, capture: Capture, bandwidth: float, count: int) -> Floats | float:
        """Two meters on one channel draw the same noise, as it is the source's."""
        density, chance = self._truth().noise_density, self._room.chance
        if not (density and chance.noise and self._room.effects.source_noise):
            return 0.0
        key = ("source noise", self.channel, capture.number)
        if self._hiss is None or self._hiss[0] != key:
            self._hiss = key, chance.stream(*key)
        sign = -1 if self.lead_reversed else 1
        return sign * density * math.sqrt(bandwidth) * self._hiss[1].standard_normal(count)

    def read(
        self,
        function: str,
        volts: float,
        aperture: float,
        capture: Capture,
        edges: Floats,
        external: bool,
        noise: np.random.Generator | None,
    ) -> Floats:
        """A 3458A's readings in volts for trigger edges timed from the capture's origin."""
        direct = function == "DSDC"
        integrated = None if direct else aperture
        width = self._width(integrated)
        stage = self._range(function, volts)
        # A direct sample is centred on its instant; an integrating one starts there.
        start = edges + self._delay - (width / 2 if direct else 0.0)
        readings = np.full(edges.size, stage.offset)
        if noise is not None:
            # Drawn a sample at a time, so that polling in mid-burst changes nothing.
            draws = noise.standard_normal((edges.size, 2))
            jitter = (1e-9 if direct else 30e-9) if external else 50e-12
            start += jitter * draws[:, 0]
            sigma = 0.9e-6 * volts * math.sqrt(1e-3 / (500e-9 if direct else aperture))
            readings += (7 if volts <= 0.1 else 1) * sigma * draws[:, 1]
        return readings + self._mean(function, volts, capture, start, integrated)
