"""A source's settings in words, for a person who sets it by hand."""

import math
from collections.abc import Iterator

from hil.config import ChannelKey
from instruments import ChannelSettings, Modulation, SourceSettings


def instructions(settings: SourceSettings) -> tuple[str, ...]:
    """One line for each thing to set."""
    lines = [f"Frequency: {settings.frequency:.10g} Hz"]
    for name, channel in settings.channels.items():
        lines += _channel(ChannelKey.parse(name), channel)
    return (*lines, "Every other output, harmonic and modulation: off")


def _channel(key: ChannelKey, channel: ChannelSettings) -> Iterator[str]:
    name, unit = f"{key.line} {key.signal}", key.unit
    tones = channel.harmonics or channel.interharmonics or channel.dc
    level = f"{channel.fundamental:.10g} {unit} rms{' at the fundamental' if tones else ''}"
    yield f"{name}: {level}{_angle(key, channel.angle)}"
    if channel.range:
        yield f"{name}, range: {channel.range:g} {unit}"
    if channel.dc:
        yield f"{name}, DC: {channel.dc:.10g} {unit}"
    for harmonic in channel.harmonics:
        text = f"{harmonic.rms:.10g} {unit} rms"
        if channel.fundamental:
            text += f" ({100 * harmonic.rms / channel.fundamental:.6g} %)"
        text += f", a sine at {harmonic.phase:g}° from the fundamental's rising zero"
        if harmonic.fluctuating and channel.modulation:
            text += f", fluctuating by ±{_swing(channel.modulation)}"
        yield f"{name}, harmonic {harmonic.order}: {text}"
    for tone in channel.interharmonics:
        yield f"{name}, inter-harmonic: {tone.rms:.10g} {unit} rms at {tone.frequency:.10g} Hz"
    if flicker := channel.flicker:
        changes = f"{120 * flicker.frequency:.6g} changes a minute"
        yield f"{name}, flicker: ΔV/V {_swing(flicker)} ({changes})"


def _angle(key: ChannelKey, degrees: float) -> str:
    """In words, since makers disagree about the sign."""
    if (key.line, key.signal) == ("L1", "voltage"):
        return ""
    degrees = math.remainder(degrees, 360)
    reference = f"{key.line if key.signal == 'current' else 'L1'} voltage"
    if not degrees:
        return f", in phase with {reference}"
    text = f", {'leading' if degrees > 0 else 'lagging'} {reference} by {abs(degrees):.7g}°"
    if key.signal == "current":
        text += f" (power factor {round(math.cos(math.radians(degrees)), 5):g})"
    return text


def _swing(modulation: Modulation) -> str:
    duty = f", {modulation.duty:g} % duty" if modulation.shape == "rectangular" else ""
    return f"{modulation.depth:g} % at {modulation.frequency:.6g} Hz, {modulation.shape}{duty}"
