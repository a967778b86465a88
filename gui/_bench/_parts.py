"""The parts of a bench, and the rows of each one's form."""

from collections.abc import Mapping
from typing import Any

from gui._bench import _budget, _under_test
from gui._bench._draft import BenchDraft
from gui._forms import (
    Date,
    File,
    Grid,
    Heading,
    Lines,
    Number,
    OneOf,
    Optional,
    Place,
    Row,
    Stated,
    Switch,
    Table,
    Text,
    function_choices,
    option_row,
)
from hil.config import LINES, ChannelKey
from instruments import sheets

CHANNELS = {
    str(channel): channel.label
    for channel in (ChannelKey(line, signal) for line in LINES for signal in ("voltage", "current"))
}
NEW_SHUNT: dict[str, Any] = {"name": "New shunt", "ac_dc": [{}, {}], "certificate": {}}

_SHEET = "data sheet"
_U = "u is the standard uncertainty: a certificate's expanded uncertainty divided by its k."
_ADDRESS = Text("resource", "Address", placeholder="such as GPIB0::22::INSTR")
_SERIAL = Text("serial", "Serial number")
_FREQUENCY = Number("frequency", "Frequency", unit="Hz")


def _certificate(prefix: str = "certificate.") -> list[Row]:
    return [
        Text(f"{prefix}number", "Certificate number"),
        Text(f"{prefix}issuer", "Issued by"),
        Date(f"{prefix}date", "Calibrated on"),
        Date(f"{prefix}due", "Due on"),
        Switch(f"{prefix}example", "These values are only examples"),
    ]


_CERTIFICATE = [Heading("Certificate"), *_certificate()]
_GENERAL: list[Row] = [
    Heading("Connection"),
    Text("name", "Bench name"),
    OneOf(
        "visa",
        "VISA library",
        "“simulated” needs no hardware, “@py” is pyvisa-py and “@ivi” is a vendor's VISA. "
        "Or type the path of a library.",
        {each: each for each in ("simulated", "@py", "@ivi")},
        free=True,
        needed=True,
    ),
    Text(
        "interface",
        "Prologix adapter",
        "Such as PRLGX-ASRL::3::INTFC (USB, COM3) or PRLGX-TCPIP::host::1234::INTFC.",
        placeholder="none",
    ),
    Heading("Wiring limits", "The most that this bench's wiring may carry."),
    Number("limits.voltage", "Voltage", unit="V rms", placeholder="no limit"),
    Number("limits.current", "Current", unit="A rms", placeholder="no limit"),
    Heading("Capture limits", "A capture that strays further from its setting is rejected."),
    Number("limits.amplitude_error_percent", "Amplitude error", unit="%", needed=True),
    Number("limits.phase_error", "Phase error", unit="°", needed=True),
    Number("limits.drift_ppm", "Drift in a capture", unit="ppm", shifted=False, needed=True),
    *_budget.LABORATORY,
]
_LABORATORY = [
    Heading("Laboratory", "As printed on certificates."),
    Text("name", "Name"),
    Lines("address", "Postal address"),
    Text("city", "City"),
    Text("country", "Country", placeholder="two capitals, such as KR"),
    Lines("accreditation", "Accreditation"),
    File("logo", "Logo", kinds="Images (*.png *.jpg *.jpeg *.svg)"),
    File("template", "Template", "Replaces the certificate's layout.", "Typst (*.typ)"),
]
_DIVIDER = Optional(
    "divider",
    "A voltage divider is ahead of this meter",
    fresh={"certificate": {}},
    rows=[
        Text("model", "Divider model"),
        Text("serial", "Divider serial"),
        Number("rating", "Rating", unit="V rms"),
        Stated("ratio", "Ratio", "Input over output, with the meter connected.", "V/V"),
        Stated("phase", "Phase at 1 kHz", "Positive if the output leads.", "°"),
        *_budget.transducer("V/V", "V rms"),
        Heading("Divider's certificate"),
        *_certificate(),
    ],
)
_CORRECTIONS = [
    Heading("Corrections", f"Reading = input × (1 + gain error) + offset. {_U}"),
    Stated("gain_error", "Gain error", "", "ppm", placeholder=_SHEET),
    Stated("offset", "Offset", "", "µV", placeholder=_SHEET),
    Stated("pole", "Bandwidth (pole)", "", "kHz", placeholder=_SHEET),
    Stated("zero", "Zero", "", "kHz", placeholder=_SHEET),
    Stated("input_resistance", "Input resistance", "", "MΩ", placeholder=_SHEET),
    Stated("input_capacitance", "Input capacitance", "", "pF", placeholder=_SHEET),
    Grid(
        "response",
        "Measured response",
        "Relative to DC; a positive phase leads. It replaces the pole and zero.",
        [_FREQUENCY, Stated("gain_error", "Gain", unit="ppm"), Stated("phase", "Phase", unit="°")],
    ),
    *_budget.RANGE,
    Heading("Certificate"),
    Optional("certificate", "This range has a certificate of its own", "", {}, _certificate("")),
]
_SIMULATION = [
    Heading("Simulation", "These count only when the VISA library is “simulated”."),
    Switch("hidden_errors", "Hidden errors", "True values are drawn from the uncertainties."),
    Switch("noise", "Meter noise and trigger jitter"),
    Switch("quantisation", "Quantisation"),
    Switch("table_rows", "Table rows that err by themselves"),
    Switch("response", "Response beyond one pole"),
    Switch("non_linearity", "Non-linearity"),
    Switch("aperture_gain", "Gain against aperture"),
    Switch("drift", "Drift since calibration"),
    Switch("temperature", "Temperature and self-heating"),
    Switch("stability", "Instability of the source"),
    Switch("source_noise", "Wide-band noise of the source"),
    Switch("coupling", "Coupling between channels"),
    Switch("hum", "Mains hum"),
]
_SINGLE = ("laboratory", "calibrator", "clock", "meter_under_test", "counter", "simulation")


def new_instrument(sheet: sheets.Sheet) -> Table:
    return {"model": sheet.model, "certificate": {}, **sheet.with_defaults({})}


def part_of(place: Place) -> Place:
    """The part whose form shows this place. The empty one holds the connection and limits."""
    if place[:1] in (("meter",), ("shunt",)):
        if len(place) >= 4 and place[2] == "range":
            return place[:4]
        return place[:2] if len(place) >= 2 else ()
    return place[:1] if place and place[0] in _SINGLE else ()


def rows_for(draft: BenchDraft, part: Place) -> list[Row]:
    match part:
        case ("laboratory",):
            return _LABORATORY
        case ("calibrator",):
            return _calibrator(draft.sheet(part))
        case ("clock",):
            return _clock(draft)
        case ("meter", _):
            return _meter(draft.sheet(part), draft.get(part))
        case ("meter", _, "range", _):
            return _range(draft.sheet(part[:2]), draft.get((*part, "function")))
        case ("shunt", _):
            return _shunt(draft)
        case ("meter_under_test",):
            return _under_test.rows(draft)
        case ("counter",):
            return _counter(draft)
        case ("simulation",):
            return _simulation(draft)
    return _general(draft)


def _model(installed: Mapping[str, sheets.Sheet]) -> Row:
    labels = {name: sheet.label for name, sheet in installed.items()}
    return OneOf("model", "Model", options=labels, rebuilds=True)


def _calibrator(sheet: sheets.SourceSheet) -> list[Row]:
    settling = "From the end of the ramp to the first capture."
    return [
        Heading("Calibrator"),
        _model(sheets.sources()),
        *([_ADDRESS] if sheet.control == "bus" else []),
        OneOf("phases", "Phases", options={n: str(n) for n in range(1, sheet.phases + 1)}),
        Number("settling_time", "Settling time", settling, "s", needed=True),
        *map(option_row, sheet.options),
        *_budget.SOURCE,
    ]


def _clock(draft: BenchDraft) -> list[Row]:
    installed = sheets.clocks()
    sheet = draft.sheet(("clock",)) if draft.get(("clock",)) else next(iter(installed.values()))
    rows = [
        _model(installed),
        *([] if sheet.sources else [_ADDRESS]),
        _SERIAL,
        *map(option_row, sheet.options),
        Heading("Calibration", _U),
        Stated(
            "timebase", "Timebase error", "Positive if it runs fast.", "ppm", placeholder=_SHEET
        ),
        *_budget.influences("ppm"),
        *_CERTIFICATE,
    ]
    without = "Without one, the first meter's timer clocks the others through its trigger output."
    return [
        Heading("Sample clock"),
        Optional("", "A generator triggers the meters", without, new_instrument(sheet), rows),
    ]


def _counter(draft: BenchDraft) -> list[Row]:
    installed, part = sheets.counters(), ("counter",)
    sheet = draft.sheet(part) if draft.get(part) else next(iter(installed.values()))
    rows = [
        _model(installed),
        _ADDRESS,
        _SERIAL,
        *map(option_row, sheet.options),
        Heading("Calibration", _U),
        Stated(
            "timebase", "Timebase error", "Positive if it runs fast.", "ppm", placeholder=_SHEET
        ),
        *_CERTIFICATE,
    ]
    label, wiring = "A counter times an energy meter's pulses", "They go to its channel 1."
    return [Heading("Pulse counter"), Optional("", label, wiring, new_instrument(sheet), rows)]


def _meter(sheet: sheets.DigitizerSheet, table: Table) -> list[Row]:
    return [
        Heading("Meter"),
        Text("name", "Name"),
        _model(sheets.digitizers()),
        _ADDRESS,
        OneOf("measures", "Measures", options=CHANNELS, rebuilds=True),
        _SERIAL,
        *map(option_row, sheet.options),
        Heading("Timing", _U),
        Stated(
            "timebase",
            "Timebase error",
            "Of its timer, which ends the aperture and may be the clock.",
            "ppm",
            placeholder=_SHEET,
        ),
        Stated("delay", "Trigger delay", "", "ns", placeholder=_SHEET),
        Stated(
            "aperture_error", "Aperture error", "True minus set aperture.", "ns", placeholder=_SHEET
        ),
        *_budget.meter(ChannelKey.parse(table["measures"]).signal, table),
        *_CERTIFICATE,
        Heading("Divider"),
        _DIVIDER,
    ]


def _general(draft: BenchDraft) -> list[Row]:
    if not (table := draft.get(("selfcal",))):
        return _GENERAL
    wording = f"Use the self-calibration of {table['date']}"
    note = "It holds only for the meters that it was made with."
    return [*_GENERAL, Heading("Self-calibration"), Optional("selfcal", wording, note, table)]


def _simulation(draft: BenchDraft) -> list[Row]:
    if not (recording := draft.get(("simulation", "recording"))):
        return _SIMULATION
    wording = "The source repeats the shape of a recording"
    return [*_SIMULATION, Optional("recording", wording, recording["file"], recording)]


def _range(sheet: sheets.DigitizerSheet, function: str) -> list[Row]:
    functions = function_choices(sheet)
    volts = {each: f"{each:g} V" for each in sheet.functions[function].ranges}
    return [
        Heading("Range"),
        OneOf("function", "Function", options=functions, rebuilds=True),
        OneOf("range", "Range", options=volts),
        *_CORRECTIONS,
    ]


def _shunt(draft: BenchDraft) -> list[Row]:
    names = [
        each["name"]
        for each in draft.data["meter"]
        if "name" in each and ChannelKey.parse(each["measures"]).signal == "current"
    ]
    return [
        Heading("Shunt", "Each point takes the smallest shunt that is rated for its current."),
        Text("name", "Name"),
        Text("model", "Model"),
        _SERIAL,
        Number("rating", "Rating", unit="A rms"),
        OneOf("meter", "Used on", options={None: "Any meter"} | {name: name for name in names}),
        Heading("Calibration", _U),
        Stated("resistance", "DC resistance", unit="Ω"),
        Stated("phase", "Phase at 1 kHz", "Positive if the voltage leads.", "°"),
        Grid(
            "ac_dc",
            "AC-DC difference",
            "I = V / R × (1 + difference). The table is not extrapolated.",
            [_FREQUENCY, Stated("difference", "Difference", unit="ppm")],
        ),
        *_budget.transducer("Ω", "A rms"),
        *_CERTIFICATE,
    ]
