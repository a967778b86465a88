"""A flicker point: a voltage whose level changes periodically."""

import math
from dataclasses import replace

import instruments
from hil.acquisition._truth import Truth, true_quantities
from hil.acquisition.kinds._steady import Steady
from hil.config import Flicker, Point, Waveform
from instruments import SourceSettings, sim

_LEAST_SECONDS = 4.0
# A meter's filters settle for 2 minutes, and its 10 minutes may start only at its clock's tick.
_HOLD_SECONDS = 120.0 + 2 * 600.0


class Flickering(Steady):
    def source_settings(self, point: Point) -> SourceSettings:
        channels = dict(super().source_settings(point).channels)
        for name, waveform in point.channels().items():
            if flicker := waveform.flicker:
                modulation = instruments.Modulation(flicker.depth, flicker.frequency, "square")
                if flicker.shape == "sinusoidal":
                    modulation = replace(modulation, shape="sine")
                channels[name] = replace(channels[name], flicker=modulation)
        return SourceSettings(point.frequency, channels)

    def highest_rms(self, waveform: Waveform) -> float:
        return waveform.rms * (1 + (waveform.flicker.depth / 200 if waveform.flicker else 0))

    def peak(self, waveform: Waveform) -> float:
        return math.sqrt(2) * self.highest_rms(waveform)

    def seconds(self, point: Point, longest: float) -> float:
        flickers = (each.flicker for each in point.channels().values() if each.flicker)
        return max(_seconds(flicker, longest) for flicker in flickers)

    def hold(self, point: Point) -> float:
        return _HOLD_SECONDS

    def truth(self, terminals: sim.Terminals, highest_order: int, point: Point) -> Truth:
        truth = true_quantities(terminals, 1)
        for name, channel in terminals.channels.items():
            if modulation := channel.modulation:
                lamp = point.lamp_for(point.channels()[name])
                reading = sim.read_flicker(channel, terminals.frequency, lamp)
                truth |= {
                    f"{name}_pst": (reading.pst, "1"),
                    f"{name}_pinst": (reading.highest_pinst, "1"),
                    f"{name}_flicker_depth": (200 * modulation.depth, "%"),
                    f"{name}_flicker_frequency": (modulation.rate, "Hz"),
                }
        return truth


def _seconds(flicker: Flicker, longest: float) -> float:
    """Enough to time the modulation if the memory allows, and else to find its depth."""
    timed, untimed = (1.7, 0.55) if flicker.shape == "rectangular" else (2.1, 1.05)  # periods
    periods = timed if timed / flicker.frequency <= longest else untimed
    return max(periods / flicker.frequency, min(_LEAST_SECONDS, longest))
