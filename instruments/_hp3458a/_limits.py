"""What a 3458A can do, and how its settings are chosen. Nothing here touches the bus."""

import math

from .._errors import SettingsError
from .._records import Format, Function, MeterSettings, ReadingFormat
from ..sheets._digitizer import check_bandwidth

STANDARD_MEMORY = 20480
EXTENDED_MEMORY = STANDARD_MEMORY + 131072
MOST_READINGS = 2**24 - 1  # of one burst
FULL_SCALE = {0.01: 0.012, 0.1: 0.12, 1.0: 1.2, 10.0: 12.0, 100.0: 120.0, 1000.0: 1050.0}
TRACK_AND_HOLD = 2e-9
FORMATS = {
    "SINT": ReadingFormat(bytes=2, bits=16, overload_low=-(2**15), overload_high=2**15 - 1),
    "DINT": ReadingFormat(bytes=4, bits=28, overload_low=-(2**31), overload_high=2**31 - 1),
}

_TICKS = 10_000_000  # timer and aperture steps in a second
_PEAK_INPUT = 1000.0
_VOLT_HERTZ = 1e8
_HEADROOM = 1.05
_FAST_APERTURE = 1.4e-6  # the longest that gives 16 bits at 100 kS/s
_LONGEST_SINT_APERTURE = 10.8e-6
_BITS = ((16.6e-3, 25), (166e-6, 21), (6e-6, 18), (_FAST_APERTURE, 16), (0.0, 15))


def timer_rate(sample_rate: float) -> float:
    """The timer's period is a whole number of 100 ns steps."""
    _check_rate(sample_rate)
    return _TICKS / round(_TICKS / sample_rate)


def resolution(settings: MeterSettings) -> float:
    bits = 16
    if settings.function == "DCV":
        bits = next(bits for aperture, bits in _BITS if settings.aperture >= aperture)
    return 2 * FULL_SCALE[settings.range] / 2 ** min(bits, 8 * settings.bytes_per_sample)


def shortest_period(function: Function, aperture: float, format: Format) -> float:
    if function == "DSDC":
        return 20e-6
    floor = 10e-6 if format == "SINT" else 18.7e-6
    if aperture <= _FAST_APERTURE:
        return floor
    return max(floor, aperture + (10e-6 if aperture <= 100e-6 else 23e-6))


def check(settings: MeterSettings, sample_rate: float, samples: int, memory: int) -> None:
    """Refuse settings that the meter cannot follow, whatever the signal."""
    function, aperture, format = settings.function, settings.aperture, settings.format
    _check_rate(sample_rate)
    _check_choices(function, settings.range, format)
    if not (samples >= 1 and samples == int(samples)):
        raise SettingsError(
            f"the number of samples must be a whole number from 1, not {samples}", "samples"
        )
    if samples * settings.bytes_per_sample > memory:
        extended = f" (option 001 gives {EXTENDED_MEMORY})" if memory < EXTENDED_MEMORY else ""
        raise SettingsError(
            f"{samples} samples do not fit the meter's memory, which holds "
            f"{memory // settings.bytes_per_sample} as {format} in {memory} bytes{extended}",
            "samples",
        )
    if function == "DSDC":
        if aperture != TRACK_AND_HOLD:
            raise SettingsError(
                "DSDC has a fixed aperture of 2 ns; leave the aperture out", "aperture"
            )
    elif not 500e-9 <= aperture <= 1:
        raise SettingsError(f"the aperture must be 500 ns to 1 s, not {aperture:g} s", "aperture")
    elif abs(aperture * _TICKS - round(aperture * _TICKS)) > 1e-6:
        raise SettingsError(
            f"the aperture of {aperture:g} s is not a multiple of 100 ns", "aperture"
        )
    elif format == "SINT" and aperture > _LONGEST_SINT_APERTURE:
        raise SettingsError(
            f"the aperture of {aperture * 1e6:g} µs is too long for SINT, which allows 10.8 µs; "
            f"DINT allows more, for up to {memory // 4} samples",
            "aperture",
        )
    period = 1 / sample_rate * (1 + 1e-12)
    if period < (needed := shortest_period(function, 500e-9, format)):
        raise SettingsError(
            f"the sample period of {period * 1e6:.4g} µs is too short: "
            f"{function} as {format} needs {needed * 1e6:g} µs",
            "sample_rate",
        )
    if period < (needed := shortest_period(function, aperture, format)):
        raise SettingsError(
            f"the aperture of {aperture * 1e6:g} µs is too long for {sample_rate:g} S/s: "
            f"a reading takes {needed * 1e6:g} µs, and the period is {period * 1e6:.5g} µs",
            "aperture",
        )


def plan(
    *,
    peak: float,
    sample_rate: float,
    samples: int,
    highest_frequency: float,
    memory: int,
    function: Function | None = None,
    range: float | None = None,
    aperture: float | None = None,
    format: Format | None = None,
) -> MeterSettings:
    _check_rate(sample_rate)
    _check_signal(peak, highest_frequency, sample_rate)
    if range is None:
        range = next(r for r in ranges(function or "DCV") if peak * _HEADROOM <= FULL_SCALE[r])
    if function is None:
        # The dividers of the two high ranges leave DCV a bandwidth of only 30 kHz.
        wideband = range >= 100 and highest_frequency > 10e3 and sample_rate <= 50e3
        function = "DSDC" if aperture is None and (wideband or range == 0.01) else "DCV"
    _check_choices(function, range, format or "SINT")
    if peak > FULL_SCALE[range]:
        raise SettingsError(
            f"a peak of {peak:.4g} V overloads the {range:g} V range, "
            f"whose full scale is {FULL_SCALE[range]:g} V",
            "range",
        )
    if function == "DSDC":
        aperture = TRACK_AND_HOLD if aperture is None else aperture
        format = format or "SINT"  # the converter has no more than 16 bits to give
    else:
        if aperture is not None and 500e-9 <= aperture <= 1:
            aperture = round(aperture * _TICKS) / _TICKS
        if format is None:
            wide = aperture or _choose_aperture(sample_rate, highest_frequency, "DINT")
            fits = 4 * samples <= memory and sample_rate * 18.7e-6 <= 1
            format = "DINT" if fits and wide > _FAST_APERTURE else "SINT"
        if aperture is None:
            aperture = _choose_aperture(sample_rate, highest_frequency, format)
    settings = MeterSettings(function, float(range), aperture, format, FORMATS[format])
    check(settings, sample_rate, samples, memory)
    check_bandwidth(highest_frequency, sample_rate, aperture)
    return settings


def _choose_aperture(sample_rate: float, highest_frequency: float, format: Format) -> float:
    """The longest, and so the quietest, whose correction stays small and well known."""
    # Left spare for the two clocks' errors, trigger jitter and the timer's grid.
    period = (1 - 3e-4) / sample_rate - 0.5e-6
    omega = math.pi * highest_frequency
    aperture = min(
        max(period - 23e-6, min(period - 10e-6, 100e-6)),
        # With x = omega·Ta the gain is about 1 − x²/6: lose at most 1 %.
        0.245 / omega,
        # Ta is known to 50 ns, which is x²/3 · 50 ns/Ta of the gain: at most 50 ppm.
        3 * 50e-6 / (50e-9 * omega**2),
        10e-6 if format == "SINT" else 1.0,
    )
    return max(math.floor(aperture * _TICKS + 1e-6) / _TICKS, _FAST_APERTURE)


def ranges(function: Function) -> list[float]:
    return [nominal for nominal in FULL_SCALE if nominal > 0.01 or function == "DSDC"]


def _check_choices(function: Function, range: float, format: Format) -> None:
    if function not in ("DCV", "DSDC"):
        raise SettingsError(f"the function must be DCV or DSDC, not {function!r}", "function")
    if format not in ("SINT", "DINT"):
        raise SettingsError(f"the format must be SINT or DINT, not {format!r}", "format")
    if range not in ranges(function):
        known = ", ".join(f"{nominal:g}" for nominal in ranges(function))
        raise SettingsError(f"{function} has no {range:g} V range, only {known} V", "range")


def _check_rate(sample_rate: float) -> None:
    if sample_rate > 100e3:
        raise SettingsError(
            f"the sample period is too short: {sample_rate:g} S/s is above the meter's 100000 S/s",
            "sample_rate",
        )
    if not sample_rate >= 1 / 6000:
        raise SettingsError(
            f"the sample rate must be at least 1/6000 S/s, not {sample_rate:g}", "sample_rate"
        )


def _check_signal(peak: float, highest_frequency: float, sample_rate: float) -> None:
    if not peak >= 0:
        raise SettingsError(f"the expected peak must be zero or more, not {peak:g} V", "peak")
    if peak > _PEAK_INPUT:
        raise SettingsError(
            f"a peak of {peak:.5g} V is above the meter's peak input of {_PEAK_INPUT:g} V", "peak"
        )
    if not highest_frequency > 0:
        raise SettingsError(
            f"the highest frequency must be positive, not {highest_frequency:g}",
            "highest_frequency",
        )
    if peak * highest_frequency > _VOLT_HERTZ:
        raise SettingsError(
            f"{peak:.4g} V at {highest_frequency:g} Hz is above the meter's 1e8 V·Hz", "peak"
        )
    check_bandwidth(highest_frequency, sample_rate)
