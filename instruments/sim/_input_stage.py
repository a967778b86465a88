"""What a meter really does to its input: each range's network, and the converter behind them."""

from __future__ import annotations

import cmath
import math

import numpy as np

from ._room import Room
from ._spec import MeterSpec, RangeSpec, Stated
from ._tables import Curve
from ._waveform import Complexes, Floats, Tone

_RELAXATION_TIMES = (0.2e-3, 1e-3, 5e-3)  # each hidden within a factor of two
_LARGEST_OF_CUBE = 2 / 27**0.5  # of x³ − x, from −1 to 1
# What a parabola leaves of a Josephson staircase is this share of its square term's spur.
_RIPPLE = 0.18
_RIPPLE_WAVES = (6, 8, 11)  # from one end of the range to the other, each hidden within a tenth
_NOISE_BANDWIDTH = 4e6  # Hz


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


class InputStage:
    """The true figures of one range of one meter."""

    def __init__(self, meter: MeterSpec, function: str, volts: float, room: Room) -> None:
        given = (r for r in meter.ranges if (r.function, r.range) == (function, volts))
        spec = next(given, RangeSpec(function, volts, model=meter.model))
        typical = _typical(meter.model, function, volts)
        key = ("meter", meter.name, function, float(volts))
        chance, effects, flaws = room.chance, room.effects, spec.imperfections

        def true(name: str) -> float:
            return chance.true(getattr(spec, name) or typical[name], *key, name)

        def time_constant(corner: Stated, name: str) -> float:
            return (1 + corner.u / corner.value * chance.z(*key, name)) / (math.tau * corner.value)

        self._volts = volts
        self._gain = 1 + true("gain_error") + room.drift(flaws.ageing, *key)
        self.offset = true("offset")
        self.resistance = true("input_resistance")
        self.capacitance = true("input_capacitance")
        self.gain_apertures = flaws.gain_apertures
        pole = spec.pole or typical.get("pole")
        zero = spec.zero or (None if spec.pole else typical.get("zero"))
        self._lag = time_constant(pole, "pole") if pole else 0.0
        self._lead = time_constant(zero, "zero") if zero else 0.0
        self._table = None
        if rows := spec.response:
            gains = [(row.frequency, row.gain_error) for row in rows]
            phases = [(row.frequency, row.phase) for row in rows]
            self._table = (
                Curve(gains, flaws.row_correlation, room, *key, "response gain"),
                Curve(phases, flaws.row_correlation, room, *key, "response phase"),
            )
        self._loss = self._per_kelvin = self._level = self._square = self._cube = 0.0
        self._relaxations: list[tuple[float, float]] = []
        self._ripples: list[tuple[float, float, float]] = []
        self.hum: tuple[Tone, ...] = ()
        if effects.response:
            self._loss = chance.true(flaws.dielectric_loss, *key, "loss")
            each = flaws.settling_tail / math.sqrt(len(_RELAXATION_TIMES))
            for usual in _RELAXATION_TIMES:
                seconds = usual * 4 ** (chance.uniform(*key, "relaxation time", usual) - 0.5)
                self._relaxations.append((each * chance.z(*key, "relaxation", usual), seconds))
        if effects.temperature:
            self._per_kelvin = chance.true(flaws.temperature_coefficient, *key, "warmth")
        if effects.non_linearity:
            self._level = chance.true(flaws.level_coefficient, *key, "level")
            # A sine that peaks at the range gets a₂/2 of second harmonic, and a₃/4 of third.
            self._square = 2 * flaws.spurs * chance.z(*key, "square")
            cube = min(4 * flaws.spurs, flaws.linearity / _LARGEST_OF_CUBE)
            self._cube = cube * chance.z(*key, "cube")
            each = _RIPPLE * min(flaws.spurs, flaws.linearity) * math.sqrt(2 / len(_RIPPLE_WAVES))
            for usual in _RIPPLE_WAVES:
                waves, turn = (chance.uniform(*key, "ripple", usual, part) for part in "kφ")
                size = each * chance.z(*key, "ripple", usual)
                self._ripples.append((size, math.pi * usual * (0.9 + waves / 5), math.tau * turn))
        if effects.hum:
            hum = complex(chance.z(*key, "hum", "cos"), chance.z(*key, "hum", "sin"))
            if hum := hum * flaws.hum / math.sqrt(2):
                self.hum = (Tone(room.mains, *cmath.polar(hum), None),)

    def response(self, hertz: Floats) -> Complexes:
        if self._table:
            gain, phase = (curve.off_dc(hertz) for curve in self._table)
            return np.asarray((1 + gain) * np.exp(1j * np.radians(phase)), dtype=complex)
        s = 2j * np.pi * hertz
        # A lossy dielectric gives the filter's capacitance an imaginary part.
        response = (1 + s * self._lead) / (1 + s * self._lag + self._loss * hertz)
        late = sum(share * s * seconds / (1 + s * seconds) for share, seconds in self._relaxations)
        return np.asarray(response * (1 - late), dtype=complex)

    def gain(self, kelvins: float, rms: float) -> float:
        """At `kelvins` above the last ACAL, with `rms` volts warming the input's divider."""
        return self._gain + self._per_kelvin * kelvins + self._level * (rms / self._volts) ** 2

    def bent(self, volts: Floats) -> Floats:
        """The converter's polynomial, and its ripple. They leave the ends' gain and zero alone."""
        if not (self._square or self._cube):
            return volts
        x = np.clip(volts / self._volts, -2, 2)  # an overload must not fold back
        error = x * (self._square * x + self._cube * (x * x - 1))
        for size, speed, angle in self._ripples:
            chord = math.sin(angle) + x * math.sin(speed) * math.cos(angle)
            error += size * (np.sin(speed * x + angle) - chord)
        return volts + self._volts * error

    def noise_bandwidth(self, aperture: float) -> float:
        """How many hertz of white noise pass the pole and the aperture, and fold into a record."""
        passed = 1 + self._lag / aperture * math.expm1(-aperture / self._lag) if self._lag else 1.0
        return min(passed / (2 * aperture), _NOISE_BANDWIDTH)


class ApertureGain:
    """How much more one meter reads at an aperture than at a long one."""

    def __init__(self, meter: MeterSpec, room: Room) -> None:
        key = ("meter", meter.name, "aperture gain")
        self._acts = room.effects.aperture_gain
        self._z = complex(room.chance.z(*key, "cos"), room.chance.z(*key, "sin"))
        rows = meter.imperfections.aperture_gain
        self._span = (rows[0].at, rows[-1].at) if rows else None
        logs = [(math.log(row.at), row.cell) for row in rows]
        self._table = Curve(logs, 0.0, room, *key) if rows else None

    def beyond(self, aperture: float, calibrated: tuple[float, float] | None) -> float:
        """Relative to the gain as it was calibrated: over that span, or else at a long aperture."""
        if not self._acts:
            return 0.0
        return self._at(aperture) - (self._at(_nearest(aperture, calibrated)) if calibrated else 0)

    def _at(self, aperture: float) -> float:
        if not (self._table and self._span):
            return self._hidden(aperture)
        stated = float(self._table(np.log([aperture]))[0])
        return stated + self._hidden(aperture) - self._hidden(_nearest(aperture, self._span))

    def _hidden(self, aperture: float) -> float:
        """Within a smooth outline of Swerlein's limit, a wave that turns once in four decades."""
        limit = 30e-6 * math.hypot(1, 6.7e-6 / aperture) / (1 + (aperture / 67e-6) ** 4) ** 0.25
        wave = self._z * cmath.rect(1, math.log10(aperture) * math.pi / 2)
        return limit / math.sqrt(3) * wave.real


def _nearest(value: float, span: tuple[float, float]) -> float:
    return min(max(value, span[0]), span[1])
