"""What the Fluke 6105A family can produce. Nothing here touches the bus."""

import math

import numpy as np

from .._errors import SettingsError
from .._source import CHANNELS, ChannelSettings, Modulation, SourceSettings

# Each range's upper limit, with its lower one.
_VOLTAGE = {23.0: 1.0, 45.0: 3.0, 90.0: 6.3, 180.0: 13.0, 360.0: 25.0, 650.0: 46.0, 1008.0: 70.0}
_VOLTAGE_6100A = {16.0: 1.0, 33.0: 2.3, 78.0: 5.6, 168.0: 11.0, 336.0: 23.0, 1008.0: 70.0}
_CURRENT = {0.25: 0.05, 0.5: 0.05, 1.0: 0.1, 2.0: 0.2, 5.0: 0.5, 10.0: 1.0, 21.0: 2.0}
_CURRENT_OPTIONS: dict[int | None, dict[float, float]] = {
    None: {},
    50: {50.0: 5.0},
    80: {80.0: 8.0},
}
# The lowest current range is selected from 0.05 A, but is specified from this.
_LEAST_CURRENT = 0.01
_MOST_ON_UPPER_TERMINALS = 21.0
DIP_RAMP = 100e-6  # seconds: the fastest edge
_SLACK = 1 + 1e-9  # so that rounding does not refuse a value exactly at a limit


def ranges(model: str, channel: str, current_option: int | None) -> dict[float, float]:
    if current_option not in _CURRENT_OPTIONS:
        raise SettingsError(f"the current option is 50 or 80 A, not {current_option!r}")
    if channel.endswith("current"):
        return _CURRENT | _CURRENT_OPTIONS[current_option]
    return _VOLTAGE_6100A if model == "6100A" else _VOLTAGE


def choose_ranges(
    model: str,
    settings: SourceSettings,
    current_option: int | None = None,
    current_terminals: str | None = None,
    interharmonic_unit: str = "absolute",
) -> dict[str, float]:
    """The narrowest range that can make each channel, unless the channel fixes one."""
    _within("the frequency", settings.frequency, 16, 850, "Hz", "frequency")
    if not settings.channels:
        raise SettingsError("no channel is set")
    chosen = {}
    for name, channel in settings.channels.items():
        if name not in CHANNELS:
            raise SettingsError(f"unknown channel {name!r}; known: {', '.join(CHANNELS)}")
        available = ranges(model, name, current_option)
        unit = "V" if name.endswith("voltage") else "A"
        try:
            if name == "L1.voltage" and channel.angle != 0:
                raise SettingsError("its angle must be 0, as all others count from it", "angle")
            _check_waveform(channel, settings.frequency, unit)
            chosen[name] = _choose_range(channel, settings.frequency, available, unit)
            if unit == "A" and current_terminals == "upper":
                _check_upper_terminals(channel, chosen[name])
            if interharmonic_unit == "percent":
                _check_percentages(channel)
        except SettingsError as error:
            raise SettingsError(f"{name}: {error}", f"{name}.{error.setting}") from None
    return chosen


def _check_upper_terminals(channel: ChannelSettings, upper: float) -> None:
    if upper > _MOST_ON_UPPER_TERMINALS:
        raise SettingsError(
            f"the {upper:g} A range leaves by the lower terminals, but current_terminals says "
            "that the upper ones are wired",
            "fundamental" if channel.range is None else "range",
        )


def _check_percentages(channel: ChannelSettings) -> None:
    for tone in channel.interharmonics:
        if not channel.fundamental or tone.rms > channel.fundamental * _SLACK:
            raise SettingsError(
                "an inter-harmonic that is set in percent needs a fundamental at least as large",
                "interharmonics",
            )


def _within(what: str, value: float, low: float, high: float, unit: str, setting: str) -> None:
    if not low <= value <= high:
        raise SettingsError(
            f"{what} must be {low:g} to {high:g} {unit}, not {value:g} {unit}", setting
        )


def _check_waveform(channel: ChannelSettings, frequency: float, unit: str) -> None:
    amplitudes = {"the fundamental": channel.fundamental}
    signed = {"the angle": channel.angle, "the DC": channel.dc}
    for harmonic in channel.harmonics:
        what = f"harmonic {harmonic.order}"
        if harmonic.order not in range(2, 101):
            raise SettingsError(
                f"a harmonic's order must be 2 to 100, not {harmonic.order}", "harmonics"
            )
        if what in amplitudes:
            raise SettingsError(f"{what} is given twice", "harmonics")
        _within(what, harmonic.order * frequency, 32, 6000, "Hz", "harmonics")
        amplitudes[what], signed[f"the phase of {what}"] = harmonic.rms, harmonic.phase
    if len(channel.interharmonics) > 2:
        raise SettingsError(
            f"at most 2 inter-harmonics, not {len(channel.interharmonics)}", "interharmonics"
        )
    for index, tone in enumerate(channel.interharmonics, 1):
        _within(f"inter-harmonic {index}", tone.frequency, 16, 9000, "Hz", "interharmonics")
        amplitudes[f"inter-harmonic {index}"] = tone.rms
    for what, value in (amplitudes | signed).items():
        if not math.isfinite(value):
            raise SettingsError(f"{what} must be a finite number, not {value}")
        if value < 0 and what in amplitudes:
            raise SettingsError(f"{what} must not be negative, and is {value:g} {unit}")

    if any(h.fluctuating for h in channel.harmonics) != (channel.modulation is not None):
        raise SettingsError(
            "fluctuating harmonics and their modulation must be given together", "modulation"
        )
    if channel.modulation and channel.flicker:
        raise SettingsError("flicker and fluctuating harmonics cannot be made together", "flicker")
    if channel.modulation:
        _check_modulation("modulation", channel.modulation, 100, 0.008, 30)
    if channel.flicker:
        _check_modulation("flicker", channel.flicker, 60, 1 / 120, 40)
    if dip := channel.dip:
        if channel.flicker or channel.modulation:
            raise SettingsError("a dip and a modulation cannot be made together", "dip")
        _within("the level of a dip or swell", dip.level, 0, 140, "%", "dip")
        _within("the length of a dip or swell", dip.seconds, 1e-3 + DIP_RAMP, 60, "s", "dip")
        _within("the starting angle", dip.angle, -360, 360, "degrees", "dip")


def _check_modulation(
    what: str, modulation: Modulation, deepest: float, slowest: float, fastest: float
) -> None:
    _within(f"the {what} depth", modulation.depth, 0, deepest, "%", what)
    _within(f"the {what} frequency", modulation.frequency, slowest, fastest, "Hz", what)
    _within(f"the {what} duty", modulation.duty, 0.01, 99.99, "%", what)
    if modulation.shape not in ("sine", "square", "rectangular"):
        raise SettingsError(
            f"the {what} shape must be sine, square or rectangular, not {modulation.shape!r}", what
        )
    if modulation.shape != "rectangular" and modulation.duty != 50:
        raise SettingsError(f"a {what} duty other than 50 % needs the rectangular shape", what)


def _choose_range(
    channel: ChannelSettings, frequency: float, available: dict[float, float], unit: str
) -> float:
    if channel.range is not None and channel.range not in available:
        known = ", ".join(f"{upper:g}" for upper in available)
        raise SettingsError(
            f"there is no {channel.range:g} {unit} range, only {known} {unit}", "range"
        )
    rms, peak = channel.harmonic_rms, _peak(channel)
    for upper in available if channel.range is None else [float(channel.range)]:
        excess = _excess(channel, frequency, rms, peak, upper, unit)
        if excess is None:
            least = _LEAST_CURRENT if upper == min(_CURRENT) else available[upper]
            if 0 < rms * _SLACK < least:
                raise SettingsError(
                    f"{rms:.6g} {unit} rms is below the {least:g} {unit} "
                    f"at which the {upper:g} {unit} range starts",
                    "fundamental" if channel.range is None else "range",
                )
            return upper
    which = "the calibrator's highest" if channel.range is None else "the fixed"
    cause, setting = excess or ("", "")
    raise SettingsError(
        f"{cause} on {which} range, {upper:g} {unit}", setting if channel.range is None else "range"
    )


def _excess(
    channel: ChannelSettings, frequency: float, rms: float, peak: float, upper: float, unit: str
) -> tuple[str, str] | None:
    """Why the range with this upper limit cannot make the channel, and the setting at fault."""
    demands = [("the DC", abs(channel.dc), 0.5, "dc"), ("the rms", rms, 1.0, "fundamental")]
    tones = [
        (f"harmonic {h.order}", h.order * frequency, h.rms, "harmonics") for h in channel.harmonics
    ]
    tones += [
        ("an inter-harmonic", tone.frequency, tone.rms, "interharmonics")
        for tone in channel.interharmonics
    ]
    for what, hertz, value, setting in tones:
        if upper == 80 and hertz > 3000:
            return f"{what} at {hertz:g} Hz is above the limit of 3000 Hz", setting
        demands.append((what, value, float(np.interp(hertz, (2850, 6000), (0.3, 0.2))), setting))
    demands.append(("the peak", peak, math.sqrt(2), "fundamental"))
    for what, value, share, setting in demands:
        if value > share * upper * _SLACK:
            limit = f"{share * upper:.6g} {unit}"
            return f"{what} of {value:.6g} {unit} is above the limit of {limit}", setting
    return None


def _peak(channel: ChannelSettings) -> float:
    """The largest magnitude, with modulation, inter-harmonics and a swell at their worst."""
    theta = np.linspace(0, 2 * np.pi, 8192 if channel.harmonics else 4, endpoint=False)
    steady, swing = channel.fundamental * np.sin(theta), np.zeros_like(theta)
    for harmonic in channel.harmonics:
        term = harmonic.rms * np.sin(harmonic.order * theta + math.radians(harmonic.phase))
        steady += term
        if harmonic.fluctuating and channel.modulation:
            swing += term * channel.modulation.depth / 100
    peak = float(np.max(np.abs(channel.dc + math.sqrt(2) * steady) + math.sqrt(2) * np.abs(swing)))
    if channel.flicker:
        peak *= 1 + channel.flicker.depth / 200
    peak += math.sqrt(2) * sum(tone.rms for tone in channel.interharmonics)
    return peak * max(channel.dip.level / 100, 1) if channel.dip else peak
