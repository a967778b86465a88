"""The path from the calibrator's terminals to a meter's converter."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._chance import Chance
from ._edges import Capture
from ._fluke6105a import SLACK
from ._spec import RANGES, MeterSpec, RangeSpec, ShuntSpec, Stated
from ._waveform import Floats, Output, Signal

TRACK_AND_HOLD = 2e-9
_LEVEL_HYSTERESIS = 0.002  # of the range


def _within(value: float, limit: float) -> Stated:
    return Stated(value, limit / math.sqrt(3))


def _typical(model: str, function: str, volts: float) -> dict[str, Stated]:
    """What a range is like where its spec is silent. Another model's is ideal there."""
    if model != "3458A":
        ideal = {"gain_error": 0, "offset": 0, "input_resistance": 1e18, "input_capacitance": 0}
        return {key: Stated(value) for key, value in ideal.items()}
    if function == "DSDC":
        pole = 2e6 if volts in (0.01, 1000) else 12e6
        gain, offset = 200e-6, {0.01: 50e-6, 0.1: 90e-6}.get(volts, 8e-4 * volts)
        resistance, capacitance = Stated(1e6), 140e-12
    elif volts >= 100:
        pole, gain, offset = 36e3, 50e-6, 0.5e-3
        resistance, capacitance = _within(1e7, 1e5), 150e-12
    else:
        pole, gain, offset = 120e3, 50e-6, 5e-6
        resistance, capacitance = Stated(1e10), 150e-12
    figures = {
        "gain_error": _within(0, gain),
        "offset": _within(0, offset),
        "pole": _within(pole, 0.3 * pole),
        "input_resistance": resistance,
        "input_capacitance": Stated(capacitance),
    }
    if (function, volts) == ("DCV", 0.1):
        figures["zero"] = _within(82e3, 0.3 * 82e3)
    return figures


def _column(at: Floats, frequencies: Sequence[float], cells: Sequence[Stated], z: float) -> Floats:
    """A table's true column, with its ends held. It does not apply at DC."""
    return np.interp(at, frequencies, [cell.value + cell.u * z for cell in cells]) * (at > 0)


class _Range:
    """The true figures of one range of one meter."""

    def __init__(self, meter: MeterSpec, function: str, volts: float, chance: Chance) -> None:
        given = (r for r in meter.ranges if (r.function, r.range) == (function, volts))
        spec = next(given, RangeSpec(function, volts, model=meter.model))
        typical = _typical(meter.model, function, volts)
        key = ("meter", meter.name, function, float(volts))

        def true(name: str) -> float:
            return chance.true(getattr(spec, name) or typical[name], *key, name)

        def time_constant(corner: Stated, name: str) -> float:
            return (1 + corner.u / corner.value * chance.z(*key, name)) / (math.tau * corner.value)

        self.gain = 1 + true("gain_error")
        self.offset = true("offset")
        self.resistance = true("input_resistance")
        self.capacitance = true("input_capacitance")
        pole = spec.pole or typical.get("pole")
        zero = spec.zero or (None if spec.pole else typical.get("zero"))
        self._lag = time_constant(pole, "pole") if pole else 0.0
        self._lead = time_constant(zero, "zero") if zero else 0.0
        self._table = spec.response
        self._z_gain = chance.z(*key, "response gain")
        self._z_phase = chance.z(*key, "response phase")

    def response(self, hertz: Floats) -> NDArray[np.complex128]:
        if not self._table:
            s = 2j * np.pi * hertz
            return np.asarray((1 + s * self._lead) / (1 + s * self._lag), dtype=complex)
        rows = [row.frequency for row in self._table]
        gain = _column(hertz, rows, [row.gain_error for row in self._table], self._z_gain)
        phase = _column(hertz, rows, [row.phase for row in self._table], self._z_phase)
        return np.asarray((1 + gain) * np.exp(1j * np.radians(phase)), dtype=complex)


class FrontEnd:
    """One meter's leads, shunt or divider, input stage and integrator."""

    def __init__(
        self, spec: MeterSpec, shunts: Sequence[ShuntSpec], source: Output, chance: Chance
    ) -> None:
        self.spec = spec
        self.source = source
        self.shunts = [shunt for shunt in shunts if shunt.meter in (None, spec.name)]
        self.channel = spec.measures
        self.divider = spec.divider
        self.chosen_shunt: ShuntSpec | None = None
        self.lead_open = False
        self.lead_reversed = False
        self.timebase = chance.true(spec.timebase, "meter", spec.name, "timebase")
        self._delay = chance.true(spec.delay, "meter", spec.name, "delay")
        self._aperture_error = chance.true(spec.aperture_error, "meter", spec.name, "aperture")
        self._chance = chance
        self._fitted_shunt: ShuntSpec | None = None
        self._ranges: dict[tuple[str, float], _Range] = {}
        self._cached: tuple[object, Signal] | None = None
        self._peak: tuple[object, float] | None = None

    def connect(self, channel: str, divided: bool) -> None:
        """Move the leads. A divider stays with its meter, and is never put across a shunt."""
        self.channel = channel
        self.divider = self.spec.divider if divided and channel.endswith("voltage") else None
        self._cached = self._peak = None

    def fit_shunt(self) -> None:
        """What a technician does before the output goes on."""
        amperes = self.source.set_rms(self.channel)
        fitting = [shunt for shunt in self.shunts if amperes <= shunt.rated_current * SLACK]
        self._fitted_shunt = min(fitting, key=lambda shunt: shunt.rated_current, default=None)

    def _range(self, function: str, volts: float) -> _Range:
        if (function, volts) not in self._ranges:
            self._ranges[function, volts] = _Range(self.spec, function, volts, self._chance)
        return self._ranges[function, volts]

    def _shunt_response(
        self, shunt: ShuntSpec, load: _Range, hertz: Floats
    ) -> NDArray[np.complex128]:
        chance, key = self._chance, ("shunt", shunt.name)
        ohms = chance.true(shunt.resistance, *key, "resistance")
        lead = math.radians(chance.true(shunt.phase, *key, "phase")) * hertz / 1000
        loading = 1 + ohms / load.resistance + 2j * np.pi * hertz * ohms * load.capacitance
        response = ohms * np.exp(1j * lead) / loading
        if shunt.ac_dc:
            rows, cells = [r.frequency for r in shunt.ac_dc], [r.delta for r in shunt.ac_dc]
            response /= 1 + _column(hertz, rows, cells, chance.z(*key, "ac_dc"))
        return np.asarray(response, dtype=complex)

    def signal(self, function: str, volts: float, origin: float) -> Signal | None:
        """The settled signal after the input stage, or None when the input is dead."""
        if not self.source.on or self.lead_open:
            return None
        terminals = self.source.terminals()
        truth = terminals.channels.get(self.channel)
        needs_shunt = self.channel.endswith("current")
        shunt = (self.chosen_shunt or self._fitted_shunt) if needs_shunt else None
        if truth is None or (needs_shunt and shunt is None):
            return None
        stage, divider = self._range(function, volts), self.divider

        def transfer(hertz: Floats) -> NDArray[np.complex128]:
            response = stage.response(hertz) * (-1 if self.lead_reversed else 1)
            if shunt:
                response *= self._shunt_response(shunt, stage, hertz)
            if divider:
                key = ("divider", self.spec.name)
                lead = math.radians(self._chance.true(divider.phase, *key, "phase")) * hertz / 1000
                response *= np.exp(1j * lead) / self._chance.true(divider.ratio, *key, "ratio")
            return response

        state = (self.source.revision, stage, shunt, self.lead_reversed, origin)
        if self._cached is None or self._cached[0] != state:
            self._cached = state, Signal(truth, terminals.frequency, transfer, origin)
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
        return stage.offset + self._mean(function, volts, capture, start, width)

    def _width(self, aperture: float | None) -> float:
        if aperture is None:
            return TRACK_AND_HOLD
        return max(aperture + self._aperture_error, TRACK_AND_HOLD)

    def _mean(
        self, function: str, volts: float, capture: Capture, start: Floats, width: float
    ) -> Floats:
        signal = self.signal(function, volts, capture.source_time)
        if signal is None:
            return np.zeros(start.size)
        settling = self.source.settling(capture.origin + start + width / 2)
        return self._range(function, volts).gain * settling * signal.mean(start, width)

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
        width = self._width(None if direct else aperture)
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
        return readings + self._mean(function, volts, capture, start, width)
