"""A dip point: one dip, swell or interruption in each capture."""

import math
from dataclasses import replace

import instruments
from hil.acquisition._truth import Truth, true_quantities
from hil.acquisition.kinds._steady import Steady
from hil.config import Point, Waveform
from instruments import SourceSettings, sim


class Dipping(Steady):
    def source_settings(self, point: Point) -> SourceSettings:
        channels = dict(super().source_settings(point).channels)
        for name, waveform in point.channels().items():
            if dip := waveform.dip:
                event = instruments.Dip(dip.level, dip.cycles / point.frequency, dip.angle)
                channels[name] = replace(channels[name], dip=event)
        return SourceSettings(point.frequency, channels)

    def highest_rms(self, waveform: Waveform) -> float:
        return waveform.rms * max(waveform.dip.level / 100 if waveform.dip else 1, 1)

    def peak(self, waveform: Waveform) -> float:
        return math.sqrt(2) * self.highest_rms(waveform)

    def seconds(self, point: Point, longest: float) -> float:
        dips = (each.dip for each in point.channels().values() if each.dip)
        return max(dip.record_seconds(point.frequency) for dip in dips)

    def truth(self, terminals: sim.Terminals, highest_order: int, point: Point) -> Truth:
        truth = true_quantities(terminals, 1)
        for name, waveform in point.channels().items():
            if (dip := waveform.dip) and (channel := terminals.channels.get(name)):
                percent = waveform.fundamental / 100
                event = sim.read_event(
                    channel, terminals.frequency, dip.begins_at * percent, dip.ends_at * percent
                )
                truth[f"{name}_dip_level"] = (event.extreme / percent, "%")
                truth[f"{name}_dip_rms"] = (event.extreme, "V")
                if event.duration is not None:
                    truth[f"{name}_dip_duration"] = (event.duration, "s")
        return truth
