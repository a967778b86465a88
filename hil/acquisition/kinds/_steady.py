"""A steady point: tones that do not change while they are captured."""

import math

import instruments
from hil.acquisition._truth import Truth, true_quantities
from hil.acquisition.kinds._stimulus import Stimulus
from hil.config import Point, Waveform
from instruments import SourceSettings
from instruments.sim import Terminals


class Steady(Stimulus):
    def source_settings(self, point: Point) -> SourceSettings:
        channels = {}
        for name, wave in point.channels().items():
            modulation = wave.modulation
            channels[name] = instruments.ChannelSettings(
                fundamental=wave.fundamental,
                angle=point.angle(name),
                dc=wave.dc,
                harmonics=tuple(
                    instruments.Harmonic(h.order, h.rms(wave.fundamental), h.phase, h.fluctuating)
                    for h in wave.harmonics
                ),
                modulation=instruments.Modulation(modulation.depth, modulation.frequency)
                if modulation
                else None,
                interharmonics=tuple(
                    instruments.Interharmonic(tone.frequency, tone.rms(wave.fundamental))
                    for tone in wave.interharmonics
                ),
                range=wave.source_range,
            )
        return SourceSettings(point.frequency, channels)

    def highest_rms(self, waveform: Waveform) -> float:
        return waveform.rms

    def peak(self, waveform: Waveform) -> float:
        # The meter's input pole shifts the tones against each other, so they may all add.
        return abs(waveform.dc) + math.sqrt(2) * sum(rms for _, rms in waveform.tones(1.0))

    def truth(self, terminals: Terminals, highest_order: int, point: Point) -> Truth:
        return true_quantities(terminals, highest_order)
