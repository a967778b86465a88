"""The rows that come from the instruments' data sheets."""

from gui._forms._fields import Number, OneOf, Text
from gui._forms._form import Row
from gui._forms._rows import Switch
from hil.config import Bench
from instruments.sheets import DigitizerSheet, Option


def option_row(option: Option) -> Row:
    """For a key of the bench file that only some models have."""
    key, label, note = option.key, option.label, option.help
    if option.choices:
        return OneOf(key, label, note, option.choices)
    if option.type is bool:
        return Switch(key, label, note)
    needed = option.default is not None
    if option.type is str:
        return Text(key, label, note, needed=needed)
    whole = option.type is int
    return Number(key, label, note, option.unit, whole=whole, shifted=False, needed=needed)


def function_choices(sheet: DigitizerSheet) -> dict[str, str]:
    return {name: f"{name}: {each.label}" for name, each in sheet.functions.items()}


def capture_rows(bench: Bench, blank: str) -> list[Row]:
    """A capture table, with what this bench's meters offer. `blank` says what no entry means."""
    sheets = [meter.sheet for meter in bench.meter]
    functions = {key: text for each in sheets for key, text in function_choices(each).items()}
    formats = {
        name: f"{name}: {each.bytes} bytes"
        for sheet in sheets
        for name, each in sheet.formats.items()
    }
    volts = {v for sheet in sheets for each in sheet.functions.values() for v in each.ranges}
    ranges = {each: f"{each:g} V" for each in sorted(volts)}
    return [
        Number("capture.sample_rate", "Sample rate", unit="S/s", placeholder=blank),
        Number("capture.samples", "Samples", whole=True, placeholder=blank),
        Number("capture.repeats", "Repeats", whole=True, placeholder=blank),
        OneOf("capture.function", "Function", options={None: blank} | functions),
        Number("capture.aperture", "Aperture", unit="µs", placeholder=blank),
        OneOf("capture.format", "Format", options={None: blank} | formats),
        OneOf("capture.voltage_range", "Voltage range", options={None: blank} | ranges),
        OneOf("capture.shunt_range", "Shunt range", options={None: blank} | ranges),
    ]
