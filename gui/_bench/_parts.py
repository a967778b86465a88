"""The parts of a bench, and the rows of each one's form."""

from typing import Any

from gui._bench._draft import Draft, Place
from gui._bench._rows import (
    Date,
    File,
    Heading,
    Lines,
    Number,
    OneOf,
    Optional,
    Row,
    Stated,
    Switch,
    Table,
    Text,
)
from hil.config import Meter

CHANNELS = {
    f"{line}.{kind}": f"{line} {kind}"
    for line in ("L1", "L2", "L3")
    for kind in ("voltage", "current")
}
NEW_METER: dict[str, Any] = {"name": "New meter", "resource": "", "certificate": {}, "range": []}
NEW_RANGE: dict[str, Any] = {"function": "DCV", "response": []}
NEW_SHUNT: dict[str, Any] = {"name": "New shunt", "ac_dc": [{}, {}], "certificate": {}}

_SHEET = "data sheet"
_U = "u is the standard uncertainty: a certificate's expanded uncertainty divided by its k."
_ADDRESS = Text("resource", "Address", placeholder="such as GPIB0::22::INSTR")
_SERIAL = Text("serial", "Serial number")
_FREQUENCY = Number("frequency", "Frequency", unit="Hz")


def _heading(text: str, note: str = "") -> Heading:
    return Heading("", text, note)


def _certificate(prefix: str = "certificate.") -> list[Row]:
    return [
        Text(f"{prefix}number", "Certificate number"),
        Text(f"{prefix}issuer", "Issued by"),
        Date(f"{prefix}date", "Calibrated on"),
        Date(f"{prefix}due", "Due on"),
        Switch(f"{prefix}example", "These values are only examples"),
    ]


_CERTIFICATE = [_heading("Certificate"), *_certificate()]
_GENERAL = [
    _heading("Connection"),
    Text("name", "Bench name"),
    OneOf(
        "visa",
        "VISA library",
        "“simulated” needs no hardware, “@py” is pyvisa-py and “@ivi” is a vendor's VISA. "
        "Or type the path of a library.",
        {each: each for each in ("simulated", "@py", "@ivi")},
        free=True,
    ),
    Text("interface", "Prologix adapter", "Such as PRLGX-ASRL3::INTFC.", "none", blank=None),
    _heading("Wiring limits", "The most that this bench's wiring may carry."),
    Number("limits.voltage", "Voltage", unit="V rms", placeholder="no limit"),
    Number("limits.current", "Current", unit="A rms", placeholder="no limit"),
    _heading("Capture limits", "A capture that strays further from its setting is rejected."),
    Number("limits.amplitude_error_percent", "Amplitude error", unit="%"),
    Number("limits.phase_error", "Phase error", unit="°"),
    Number("limits.drift_ppm", "Drift in a capture", unit="ppm", shifted=False),
]
_LABORATORY = [
    _heading("Laboratory", "As printed on certificates."),
    Text("name", "Name"),
    Lines("address", "Postal address"),
    Text("city", "City"),
    Text("country", "Country", placeholder="two capitals, such as KR", blank=None),
    Lines("accreditation", "Accreditation"),
    File("logo", "Logo", kinds="Images (*.png *.jpg *.jpeg *.svg)"),
    File("template", "Template", "Replaces the certificate's layout.", "Typst (*.typ)"),
]
_CALIBRATOR = [
    _heading("Calibrator"),
    OneOf("model", "Model", options={m: f"Fluke {m}" for m in ("6105A", "6100B", "6100A")}),
    _ADDRESS,
    OneOf("phases", "Phases", options={1: "1", 2: "2", 3: "3"}),
    OneOf("current_option", "Current option", options={None: "None", 50: "50 A", 80: "80 A"}),
    Switch("four_wire", "Four-wire voltage sensing"),
    _heading("Output"),
    Number("ramp_time", "Soft start", unit="s"),
    Number("settling_time", "Settling time", "From the end of the ramp to the first capture.", "s"),
    Switch(
        "harmonics_follow_fundamental",
        "Harmonics follow their fundamental",
        "Shifting a fundamental turns harmonic k by k times as much.",
    ),
]
_CLOCK = [
    _heading("Sample clock"),
    Optional(
        "clock",
        "A generator triggers the meters",
        "Without one, the first meter's timer clocks the others through its EXT OUT.",
        {"model": "33500B", "resource": "", "certificate": {}},
        [
            OneOf("model", "Model", options={"33500B": "Keysight 33500B"}),
            _ADDRESS,
            _SERIAL,
            _heading("Calibration", _U),
            Stated("timebase", "Timebase error", "Positive if it runs fast.", "ppm", _SHEET),
            *_CERTIFICATE,
        ],
    ),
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
        _heading("Divider's certificate"),
        *_certificate(),
    ],
)
_METER = [
    _heading("Meter (3458A)"),
    Text("name", "Name"),
    _ADDRESS,
    OneOf("measures", "Measures", options=CHANNELS),
    _SERIAL,
    Switch("extended_memory", "Extended memory (option 001)"),
    _heading("Timing", _U),
    Stated("timebase", "Timebase error", "Counts only if its timer is the clock.", "ppm", _SHEET),
    Stated("delay", "Trigger delay", "", "ns", _SHEET),
    Stated("aperture_error", "Aperture error", "True minus set aperture.", "ns", _SHEET),
    *_CERTIFICATE,
    _heading("Divider"),
    _DIVIDER,
]
_CORRECTIONS = [
    _heading("Corrections", f"Reading = input × (1 + gain error) + offset. {_U}"),
    Stated("gain_error", "Gain error", "", "ppm", _SHEET),
    Stated("offset", "Offset", "", "µV", _SHEET),
    Stated("pole", "Bandwidth (pole)", "", "kHz", _SHEET),
    Stated("zero", "Zero", "", "kHz", _SHEET),
    Stated("input_resistance", "Input resistance", "", "MΩ", _SHEET),
    Stated("input_capacitance", "Input capacitance", "", "pF", _SHEET),
    Table(
        "response",
        "Measured response",
        "Relative to DC; a positive phase leads. It replaces the pole and zero.",
        [_FREQUENCY, Stated("gain_error", "Gain", unit="ppm"), Stated("phase", "Phase", unit="°")],
    ),
    _heading("Certificate"),
    Optional("certificate", "This range has a certificate of its own", "", {}, _certificate("")),
]
_UNDER_TEST = [
    _heading("Meter under test"),
    Optional(
        "meter_under_test",
        "A meter under test is read over the bus",
        "Not needed if its readings are typed, or come from a file.",
        {"resource": "", "queries": [{"quantity": "L1.active_power", "query": ""}]},
        [
            Text("model", "Model"),
            _ADDRESS,
            Lines("setup", "Setup commands", "One a line, sent on connecting.", listed=True),
            Table(
                "queries",
                "Queries",
                "A reply times its scale is in SI units or degrees: 1000 for a reply in kW.",
                [
                    Text("quantity", "Quantity", placeholder="such as L1.voltage_rms"),
                    Text("query", "Query"),
                    Number("scale", "Scale", placeholder="1"),
                ],
            ),
        ],
    ),
]
_SIMULATION = [
    _heading("Simulation", "These count only when the VISA library is “simulated”."),
    Switch("hidden_errors", "Hidden errors", "True values are drawn from the uncertainties."),
    Switch("noise", "Meter noise and trigger jitter"),
    Switch("quantisation", "Quantisation"),
]
_FIXED: dict[str | int, tuple[Place, list[Row]]] = {
    "laboratory": (("laboratory",), _LABORATORY),
    "calibrator": (("calibrator",), _CALIBRATOR),
    "clock": ((), list(_CLOCK)),
    "meter_under_test": ((), list(_UNDER_TEST)),
}


def ranges(function: str) -> list[float]:
    """The volts of a meter's ranges."""
    meter = Meter(name="any", resource="any", measures="L1.voltage")
    return [each.range for each in meter.all_corrections() if each.function == function]


def part_of(place: Place) -> Place:
    """The part whose form shows this place. The empty one holds the connection and limits."""
    if place[:1] in (("meter",), ("shunt",)):
        if len(place) >= 4 and place[2] == "range":
            return place[:4]
        return place[:2] if len(place) >= 2 else ()
    return place[:1] if place and place[0] in (*_FIXED, "simulation") else ()


def rows_for(draft: Draft, part: Place) -> tuple[Place, list[Row]]:
    """A part's rows, and the table that their keys start from."""
    if not part:
        return (), _GENERAL
    if part[0] in _FIXED:
        return _FIXED[part[0]]
    if part[0] == "simulation":
        return part, _simulation(draft)
    if part[0] == "shunt":
        return part, _shunt(draft)
    return part, _METER if len(part) == 2 else _range(draft, part)


def _simulation(draft: Draft) -> list[Row]:
    if not (recording := draft.get(("simulation", "recording"))):
        return _SIMULATION
    wording = "The source repeats the shape of a recording"
    return [*_SIMULATION, Optional("recording", wording, recording["file"], recording)]


def _range(draft: Draft, part: Place) -> list[Row]:
    functions = {"DCV": "DCV (integrating)", "DSDC": "DSDC (direct sampling)"}
    volts = {each: f"{each:g} V" for each in ranges(draft.get((*part, "function")))}
    return [
        _heading("Range"),
        OneOf("function", "Function", options=functions, rebuilds=True),
        OneOf("range", "Range", options=volts),
        *_CORRECTIONS,
    ]


def _shunt(draft: Draft) -> list[Row]:
    names = [each["name"] for each in draft.data["meter"] if each["measures"].endswith("current")]
    return [
        _heading("Shunt", "Each point takes the smallest shunt that is rated for its current."),
        Text("name", "Name"),
        Text("model", "Model"),
        _SERIAL,
        Number("rating", "Rating", unit="A rms"),
        OneOf("meter", "Used on", options={None: "Any meter"} | {name: name for name in names}),
        _heading("Calibration", _U),
        Stated("resistance", "DC resistance", unit="Ω"),
        Stated("phase", "Phase at 1 kHz", "Positive if the voltage leads.", "°"),
        Table(
            "ac_dc",
            "AC-DC difference",
            "I = V / R × (1 + difference). The table is not extrapolated.",
            [_FREQUENCY, Stated("difference", "Difference", unit="ppm")],
        ),
        *_CERTIFICATE,
    ]
