"""The spectral lines that a point sets, and those that a record is fitted with."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from estimators import Code
from hil._errors import InputError
from hil.config import Point, QuantityKey, QuantityKind, Waveform

# How far a calibrator's fundamental, and its other frequencies, may be from their settings.
_FUNDAMENTAL_TOLERANCE = 100e-6
EXTRA_TOLERANCE = 1000e-6
# In DFT bins: the room that a tone needs from another, and from DC or half the sample rate.
_SEPARATION = 0.99
_EDGE = 1.5


@dataclass(frozen=True)
class Tone:
    """A line at order × fundamental + sign × a frequency of its own, which `parameter` names.

    That is "ih1" or "ih2" for an inter-harmonic, "modulation" for a side band and "spur…" for a
    line that nobody set. `nominal` is that frequency as set, or as first found, and `number`
    counts the set inter-harmonics from 1. Tones of two channels that compare equal by `slot` carry
    power together.
    """

    order: int
    sign: int = 0
    parameter: str = ""
    nominal: float = 0.0
    number: int = 0

    @property
    def is_side_band(self) -> bool:
        return bool(self.order and self.parameter)

    def frequency_key(self, channel: str) -> QuantityKey:
        """The quantity that reports a set tone's own frequency."""
        if self.is_side_band:
            return QuantityKey.of(channel, QuantityKind.MODULATION_FREQUENCY)
        return QuantityKey.of(channel, QuantityKind.INTERHARMONIC_FREQUENCY, self.number)

    @property
    def slot(self) -> tuple[int, int, float]:
        return self.order, self.sign, self.nominal

    def frequency(self, fundamental: float) -> float:
        return self.order * fundamental + self.sign * self.nominal

    def __str__(self) -> str:
        if not self.parameter:
            return "the fundamental" if self.order == 1 else f"harmonic {self.order}"
        return f"a side band of harmonic {self.order}" if self.order else "the inter-harmonic"


def set_tones(waveform: Waveform) -> dict[Tone, float]:
    """The rms value of every line but DC. One that is set to zero is not set."""
    return {tone: rms for tone, rms in _lines(waveform) if rms > 0}


def _lines(waveform: Waveform) -> Iterator[tuple[Tone, float]]:
    yield Tone(1), waveform.fundamental
    for harmonic in waveform.harmonics:
        rms = harmonic.rms(waveform.fundamental)
        yield Tone(harmonic.order), rms
        if harmonic.fluctuating and (modulation := waveform.modulation):
            for sign in (-1, 1):
                side_band = Tone(harmonic.order, sign, "modulation", modulation.frequency)
                yield side_band, rms * modulation.depth / 200
    for number, line in enumerate(waveform.interharmonics, 1):
        yield Tone(0, 1, f"ih{number}", line.frequency, number), line.rms(waveform.fundamental)


def highest_order(point: Point, harmonics: int) -> int:
    return max([harmonics] + [h.order for w in point.channels().values() for h in w.harmonics])


def check_resolved(name: str, waveform: Waveform, frequency: float, rate: float, size: int) -> None:
    """Refuse set tones that such a record cannot hold, or cannot tell apart."""
    spacing = rate / size
    lines = sorted((t.frequency(frequency), str(t)) for t in set_tones(waveform))
    (bottom, lowest), (top, highest) = lines[0], lines[-1]
    if top > rate / 2 - _EDGE * spacing:
        raise InputError(
            f"{name}: {highest} at {top:g} Hz is beyond or too near half the sample "
            f"rate, {rate / 2:g} Hz; sample faster",
            code=Code.NEAR_NYQUIST,
            channel=name,
        )
    if bottom < _EDGE * spacing:
        raise InputError(
            f"{name}: a record of {1 / spacing:.3g} s holds under {_EDGE:g} cycles of "
            f"{lowest} at {bottom:g} Hz; take more samples",
            code=Code.TOO_FEW_CYCLES,
            channel=name,
        )
    for (low, first), (high, second) in pairwise(lines):
        if high - low < _SEPARATION * spacing:
            raise InputError(
                f"{name}: a record of {1 / spacing:.3g} s cannot tell {first} at {low:g} Hz from "
                f"{second} at {high:g} Hz; take more samples or move one",
                code=Code.INSEPARABLE,
                channel=name,
            )


def fitted_orders(
    waveform: Waveform, frequency: float, top: int, rate: float, size: int
) -> list[int]:
    """The set harmonics, and the others that are clear of Nyquist and of the extra tones."""
    spacing = rate / size
    tones = set_tones(waveform)
    extras = [
        (tone.frequency(frequency), _SEPARATION * spacing + EXTRA_TOLERANCE * tone.nominal)
        for tone in tones
        if tone.parameter
    ]
    listed = {tone.order for tone in tones if not tone.parameter}
    return [
        order
        for order in range(1, top + 1)
        if order in listed
        or (
            order * frequency * (1 + _FUNDAMENTAL_TOLERANCE) < rate / 2 - _EDGE * spacing
            and all(abs(order * frequency - at) >= room for at, room in extras)
        )
    ]


def fitted_tones(
    waveform: Waveform, frequency: float, top: int, rate: float, size: int
) -> tuple[Tone, ...]:
    """Those harmonics, and then the set inter-harmonics and side bands."""
    extras = (tone for tone in set_tones(waveform) if tone.parameter)
    return (*map(Tone, fitted_orders(waveform, frequency, top, rate, size)), *extras)
