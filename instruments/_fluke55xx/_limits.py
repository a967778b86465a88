"""What a 55xx can produce as one sine voltage and one sine current. No bus is touched."""

from typing import NamedTuple

from .._errors import SettingsError
from .._source import ChannelSettings, SourceSettings

VOLTAGE, CURRENT = "L1.voltage", "L1.current"
UNITS = {VOLTAGE: "V", CURRENT: "A"}
# Each range ends one digit below this, but for the last. With it, the decimals that it resolves.
RANGES = {
    "V": {0.033: 6, 0.33: 6, 3.3: 5, 33.0: 4, 330.0: 3, 1020.0: 2},
    "A": {0.033: 7, 0.33: 6, 3.0: 5, 20.5: 4},
}
HIGH_CURRENT = 3.0  # from here on, it leaves by the 20A terminal


class _Band(NamedTuple):
    """The least and the most of each output, up to a frequency."""

    hertz: float
    volts: tuple[float, float]
    amperes: tuple[float, float]


_LOWEST_FREQUENCY = 10.0
_BANDS = (
    _Band(44.99, (0.033, 32.9999), (0.0033, 2.99999)),
    _Band(65.0, (0.033, 1020), (0.0033, 20.5)),
    _Band(1000.0, (0.33, 1020), (0.033, 20.5)),
    _Band(5000.0, (3.3, 500), (0.033, 2.99999)),
)
_MOST_HERTZ_COMPENSATED = 440.0
_BEYOND_A_SINE = {
    "dc": "DC",
    "harmonics": "harmonics",
    "modulation": "modulation",
    "flicker": "flicker",
    "interharmonics": "inter-harmonics",
    "dip": "dips",
}


def frequency_of(hertz: float) -> float:
    """The nearest that can be set."""
    return round(hertz, 2 if hertz < 120 else 1 if hertz < 1200 else 0)


def angle_of(degrees: float) -> float:
    """The nearest that can be set, within ±180°."""
    return round(180 - (180 - degrees) % 360, 2)


def _range_of(rms: float, unit: str) -> float:
    ranges = RANGES[unit]
    return next((top for top, digits in ranges.items() if round(rms, digits) < top), max(ranges))


def amplitude_of(rms: float, unit: str) -> float:
    """The nearest that can be set."""
    return round(rms, RANGES[unit][_range_of(rms, unit)])


def terminal_of(amperes: float) -> str:
    """As the front panel names it."""
    return "20A" if amplitude_of(amperes, "A") >= HIGH_CURRENT else "AUX"


def choose_ranges(
    model: str, settings: SourceSettings, current_post: str | None, load_compensation: bool
) -> dict[str, float]:
    """The instrument chooses its ranges by itself: these are they."""
    hertz = settings.frequency
    if not _LOWEST_FREQUENCY <= hertz <= _BANDS[-1].hertz:
        raise SettingsError(
            f"the frequency must be {_LOWEST_FREQUENCY:g} to {_BANDS[-1].hertz:g} Hz, "
            f"not {hertz:g} Hz",
            "frequency",
        )
    if not settings.channels:
        raise SettingsError("no channel is set")
    chosen = {}
    for name, channel in settings.channels.items():
        if name not in UNITS:
            raise SettingsError(f"{name}: a {model} has one phase, L1", name)
        try:
            chosen[name] = _check_sine(model, channel, frequency_of(hertz), UNITS[name])
            if name == CURRENT:
                _check_current(channel.fundamental, hertz, current_post, load_compensation)
        except SettingsError as error:
            raise SettingsError(f"{name}: {error}", f"{name}.{error.setting}") from None
    return chosen


def _check_sine(model: str, channel: ChannelSettings, hertz: float, unit: str) -> float:
    for key, words in _BEYOND_A_SINE.items():
        if getattr(channel, key):
            raise SettingsError(f"a {model} is driven as a source of sines, with no {words}", key)
    if not abs(channel.angle) <= 360 or (unit == "V" and channel.angle):
        raise SettingsError(f"its angle cannot be {channel.angle:g}°", "angle")
    band, rms = next(each for each in _BANDS if hertz <= each.hertz), channel.fundamental
    least, most = band.volts if unit == "V" else band.amperes
    if not least <= rms <= most:
        raise SettingsError(
            f"at {hertz:g} Hz a {model} makes {least:g} to {most:g} {unit}, not {rms:g} {unit}",
            "fundamental",
        )
    top = _range_of(rms, unit)
    if channel.range not in (None, top):
        raise SettingsError(f"a {model} makes {rms:g} {unit} on its {top:g} {unit} range", "range")
    return top


def _check_current(amperes: float, hertz: float, wired: str | None, compensated: bool) -> None:
    if wired not in (None, terminal_of(amperes)):
        raise SettingsError(
            f"{amperes:g} A leaves by the {terminal_of(amperes)} terminal, but current_post says "
            f"that the lead stays on {wired}",
            "fundamental",
        )
    if compensated and hertz > _MOST_HERTZ_COMPENSATED:
        raise SettingsError(
            f"with load_compensation there is no current above {_MOST_HERTZ_COMPENSATED:g} Hz",
            "fundamental",
        )
