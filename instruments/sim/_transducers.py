"""What shunts and dividers really do."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ._room import Room
from ._spec import DividerSpec, ShuntSpec, Stated
from ._tables import Curve
from ._waveform import Complexes, Floats

_EDDY_CORNER = 2e3  # Hz
_SLOPE_CORNER = 10e3
_DAMP, _DAMP_WIDTH = 55.0, 2.5  # % RH


class Transducer:
    """`transfer` is the volts put out for each volt or ampere, cold and with no load."""

    def __init__(self, spec: ShuntSpec | DividerSpec, room: Room, *key: object) -> None:
        chance, effects = room.chance, room.effects
        self._room, self._flaws = room, spec.imperfections
        flaws = self._flaws

        def curve(rows: Sequence[tuple[float, Stated]], name: str) -> Curve | None:
            return Curve(rows, flaws.row_correlation, room, *key, name) if rows else None

        change = room.drift(flaws.ageing, *key)
        self._power, self._levels = 0.0, None
        if effects.temperature:
            warmer = room.temperature - flaws.calibration_temperature
            change += warmer * chance.true(flaws.temperature_coefficient, *key, "warmth")
            damp = (1 + math.tanh((room.humidity - _DAMP) / _DAMP_WIDTH / 2)) / 2
            change += damp * flaws.humidity_effect * chance.z(*key, "humidity")
            self._power = chance.true(flaws.power_coefficient, *key, "power")
            self._levels = curve(flaws.levels, "levels")
        self._ac_dc = None
        if isinstance(spec, ShuntSpec):
            self.transfer = chance.true(spec.resistance, *key, "resistance") * (1 + change)
            self._ac_dc = curve([(row.frequency, row.delta) for row in spec.ac_dc], "ac_dc")
        else:
            self.transfer = 1 / (chance.true(spec.ratio, *key, "ratio") * (1 + change))
            self._power = -self._power  # its ratio is input over output
        self._lead = math.radians(chance.true(spec.phase, *key, "phase")) / 1000
        self._gains = curve(flaws.gain_response, "gain table")
        self._phases = curve(flaws.phase_response, "phase table")
        self._eddy = self._slope = self.square = self.cube = 0.0
        if effects.response:
            self._eddy = flaws.phase_form * chance.z(*key, "phase form")
            self._slope = chance.true(flaws.gain_slope, *key, "gain slope")
        if effects.non_linearity:  # in volts at its output
            peak = math.sqrt(2) * flaws.rating * self.transfer
            self.square = 2 * flaws.spurs * chance.z(*key, "square") / peak
            self.cube = 4 * flaws.spurs * chance.z(*key, "cube") / peak**2

    def response(self, hertz: Floats) -> Complexes:
        """Relative to `transfer`."""
        # Eddy currents take away a part of the inductance as the frequency rises.
        eddy = (1 + (1000 / _EDDY_CORNER) ** 2) / (1 + (hertz / _EDDY_CORNER) ** 2) - 1
        lead = self._lead * hertz * (1 + self._eddy * eddy)
        gain = 1 + self._slope * hertz / np.hypot(1, hertz / _SLOPE_CORNER)
        if self._phases:
            lead = lead + np.radians(self._phases.off_dc(hertz))
        if self._gains:
            gain = gain * (1 + self._gains.off_dc(hertz))
        if self._ac_dc:
            gain = gain / (1 + self._ac_dc.off_dc(hertz))
        return np.asarray(gain * np.exp(1j * lead), dtype=complex)

    def load(self, rms: float) -> float:
        """The share of its rated power that it takes at this input."""
        return (rms / self._flaws.rating) ** 2

    def self_heating(self, rms: float, seconds: Floats) -> Floats | float:
        """How much more it puts out for being warm, so long after the room's last event."""
        if not (self._power or self._levels):
            return 0.0
        flaws = self._flaws
        heat = self._room.heat(self, self.load(rms), seconds)
        if self._levels:
            return self._levels(flaws.rating * np.sqrt(heat))
        level = flaws.rating if flaws.calibration_level is None else flaws.calibration_level
        return self._power * (heat - self.load(level))
