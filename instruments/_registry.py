"""Drivers by model name. A new instrument is one file and one line here."""

from collections.abc import Mapping
from typing import TypeVar

from ._errors import SettingsError
from ._fluke6105a import Fluke6105A
from ._hp3458a import HP3458A
from ._keysight33500b import Keysight33500B
from ._link import Link
from ._records import Format, Function, MeterSettings
from ._roles import Calibrator, Clock, Digitizer
from ._source import SourceSettings

_CALIBRATORS = dict.fromkeys(("6105A", "6100A", "6100B"), Fluke6105A)
_DIGITIZERS = {"3458A": HP3458A}
_CLOCKS = {"33500B": Keysight33500B}

_Driver = TypeVar("_Driver")


def _driver(drivers: Mapping[str, _Driver], role: str, model: str) -> _Driver:
    if model not in drivers:
        raise SettingsError(f"unknown {role} model {model!r}; known: {', '.join(drivers)}")
    return drivers[model]


def create_calibrator(
    model: str,
    link: Link,
    *,
    four_wire: bool = False,
    ramp: float = 2.0,
    harmonics_follow_fundamental: bool = True,
    current_option: int | None = None,
) -> Calibrator:
    """`ramp` is the soft start in seconds; `current_option` is 50 or 80 (A) where fitted.

    `harmonics_follow_fundamental` says whether the instrument itself turns harmonic k by k times
    the channel's angle. If it does not, the driver does.
    """
    return _driver(_CALIBRATORS, "calibrator", model)(
        link,
        model,
        four_wire=four_wire,
        ramp=ramp,
        harmonics_follow_fundamental=harmonics_follow_fundamental,
        current_option=current_option,
    )


def create_digitizer(model: str, link: Link) -> Digitizer:
    return _driver(_DIGITIZERS, "digitizer", model)(link)


def create_clock(model: str, link: Link, *, external_reference: bool = False) -> Clock:
    """With `external_reference` the clock must be locked to its 10 MHz input."""
    return _driver(_CLOCKS, "clock", model)(link, external_reference=external_reference)


def check_source(
    model: str, settings: SourceSettings, *, current_option: int | None = None
) -> dict[str, float]:
    """Each channel's range (its upper limit), or SettingsError naming channel and cause."""
    return _driver(_CALIBRATORS, "calibrator", model).choose_ranges(model, settings, current_option)


def plan_meter(
    model: str,
    *,
    peak: float,
    sample_rate: float,
    samples: int,
    highest_frequency: float,
    memory: int | None = None,
    function: Function | None = None,
    range: float | None = None,
    aperture: float | None = None,
    format: Format | None = None,
) -> MeterSettings:
    """Choose the settings that are not given, or raise SettingsError with the cause.

    `peak` is the largest voltage expected at the meter's terminals, `highest_frequency` that of
    the highest component to be measured, and `memory` the reading memory in bytes (None: the
    standard meter's 20480; with option 001 a 3458A has 151552).
    """
    return _driver(_DIGITIZERS, "digitizer", model).plan(
        peak=peak,
        sample_rate=sample_rate,
        samples=samples,
        highest_frequency=highest_frequency,
        memory=memory,
        function=function,
        range=range,
        aperture=aperture,
        format=format,
    )


def meter_resolution(model: str, settings: MeterSettings) -> float:
    """The nominal size in volts of the smallest step in a record."""
    return _driver(_DIGITIZERS, "digitizer", model).resolution(settings)


def real_sample_rate(model: str, sample_rate: float) -> float:
    """The rate made by a clock of this model, or by the timer of a digitizer of this model."""
    if model in _DIGITIZERS:
        return _DIGITIZERS[model].timer_rate(sample_rate)
    return _driver(_CLOCKS, "clock", model).real_rate(sample_rate)
