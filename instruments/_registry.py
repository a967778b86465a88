"""Drivers and their limits by model name. The models themselves are found in `sheets`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import sheets
from ._records import Format, Function, MeterSettings
from ._roles import Calibrator, Clock, Counter, Digitizer, MeterUnderTest
from ._source import SourceSettings
from .sheets._models import find_model

if TYPE_CHECKING:
    from ._link import Link


def _create(sheet: sheets.Sheet, link: "Link", options: Mapping[str, Any]) -> Any:
    model = find_model(sheet.model, type(sheet))
    values = sheet.with_defaults(options)
    keywords = {option.keyword or option.key: values[option.key] for option in sheet.options}
    return model.load_driver()(link, **model.arguments, **keywords)


def _given(**options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


def create_calibrator(
    model: str,
    link: "Link",
    *,
    four_wire: bool | None = None,
    ramp: float | None = None,
    harmonics_follow_fundamental: bool | None = None,
    current_option: int | None = None,
    **options: Any,
) -> Calibrator:
    """The driver of a source. Raises SettingsError for an unknown model or option.

    The keywords are the options in the model's sheet, which also has their defaults. Those named
    here are the 6105A's: `ramp` is the soft start in seconds, `current_option` is 50 or 80 (A)
    where fitted, and `harmonics_follow_fundamental` says whether the instrument itself turns
    harmonic k by k times the channel's angle. If it does not, the driver does.
    """
    options |= _given(
        four_wire=four_wire,
        ramp_time=ramp,
        harmonics_follow_fundamental=harmonics_follow_fundamental,
        current_option=current_option,
    )
    calibrator: Calibrator = _create(sheets.source(model), link, options)
    return calibrator


def create_digitizer(model: str, link: "Link", **options: Any) -> Digitizer:
    """The driver of a digitizer. Raises SettingsError for an unknown model or option."""
    digitizer: Digitizer = _create(sheets.digitizer(model), link, options)
    return digitizer


def create_clock(
    model: str, link: "Link", *, external_reference: bool | None = None, **options: Any
) -> Clock:
    """The driver of a sample clock. Raises SettingsError for an unknown model or option.

    With `external_reference` a 33500B must be locked to its 10 MHz input.
    """
    options |= _given(external_reference=external_reference)
    clock: Clock = _create(sheets.clock(model), link, options)
    return clock


def create_counter(model: str, link: "Link", **options: Any) -> Counter:
    """The driver of a counter. Raises SettingsError for an unknown model or option."""
    counter: Counter = _create(sheets.counter(model), link, options)
    return counter


def create_meter_under_test(
    profile: sheets.MeterProfile, link: "Link", setup: Iterable[str] = ()
) -> MeterUnderTest:
    """The driver for a sheet of `sheets.meter_profiles()`, or for a changed copy of one.

    `setup` is sent at each connection. Raises SettingsError for an unknown model.
    """
    model = find_model(profile.model, sheets.MeterProfile)
    meter: MeterUnderTest = model.load_driver()(link, profile, setup, **model.arguments)
    return meter


def check_source(
    model: str, settings: SourceSettings, *, current_option: int | None = None, **options: Any
) -> dict[str, float]:
    """Each channel's range, as its upper limit in rms volts or amperes. No bus traffic.

    Raises SettingsError, naming the channel and the cause, if the model cannot make `settings`.
    """
    sheet = sheets.source(model)
    options |= _given(current_option=current_option)
    return sheet.choose_ranges(settings, sheet.with_defaults(options))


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
    the highest component to be measured, and `memory` the reading memory in bytes (None: that
    of a meter with no options). `sample_rate` is in S/s, `range` in volts, `aperture` in seconds.

    >>> instruments.plan_meter(
    ...     "3458A", peak=325, sample_rate=8192, samples=4096, highest_frequency=50
    ... ).range
    1000.0
    """
    sheet = sheets.digitizer(model)
    return sheet.plan(
        peak=peak,
        sample_rate=sample_rate,
        samples=samples,
        highest_frequency=highest_frequency,
        memory=sheet.memory if memory is None else memory,
        function=function,
        range=range,
        aperture=aperture,
        format=format,
    )


def meter_resolution(model: str, settings: MeterSettings) -> float:
    """The nominal size in volts of the smallest step in a record.

    Raises SettingsError for an unknown model.
    """
    return sheets.digitizer(model).resolution(settings)


def real_sample_rate(model: str, sample_rate: float) -> float:
    """The rate in S/s that this model of clock, or this digitizer's timer, makes when asked.

    Raises SettingsError for an unknown model.

    >>> round(instruments.real_sample_rate("3458A", 8192), 3)  # its timer has steps of 100 ns
    8190.008
    """
    sheet = find_model(model, sheets.ClockSheet, sheets.DigitizerSheet).sheet
    if isinstance(sheet, sheets.DigitizerSheet):
        return sheet.timer_rate(sample_rate)
    return sheets.clock(model).real_rate(sample_rate)
