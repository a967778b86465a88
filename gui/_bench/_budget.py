"""The rows of a bench's forms for what a budget would otherwise assume."""

from gui._forms import Date, Grid, Heading, Number, Row, Stated, Table

_TYPICAL = "typical"
_ASSUMED = "Left blank, each takes a typical figure, and the certificate lists it as assumed."
_CORRELATION = Number("row_correlation", "Rows' correlation", "From 0 to 1.", placeholder="0")


def _figure(key: str, label: str, unit: str, note: str = "") -> Row:
    return Stated(key, label, note, unit, placeholder=_TYPICAL)


def _spread(key: str, label: str, unit: str, note: str = "") -> Row:
    return Number(key, label, f"A standard uncertainty. {note}".strip(), unit, placeholder=_TYPICAL)


def influences(unit: str, *others: Row) -> list[Row]:
    """`unit` is that of the standard's calibrated value."""
    columns = [
        Date("date", "Date"),
        Number("value", "Value", unit=unit),
        Number("u", "u", unit=unit),
    ]
    return [
        Heading("Drift and other influences", _ASSUMED),
        _figure("drift", "Drift in a year", "ppm"),
        *others,
        Grid("history", "Earlier calibrations", "The drift is fitted to them.", columns),
    ]


def transducer(unit: str, level_unit: str) -> list[Row]:
    return influences(
        unit,
        _figure("temperature_coefficient", "Change per kelvin", "ppm"),
        Number("calibration_temperature", "Calibrated at", unit="°C", placeholder="23"),
        _figure("power_coefficient", "Self-heating", "ppm", "From no load to the rating."),
        Number("calibration_level", "Calibration level", unit=level_unit, placeholder="unknown"),
        _spread("humidity_effect", "Humidity", "ppm", "It counts above 50 % RH."),
        _CORRELATION,
    )


def meter(signal: str, table: Table) -> list[Row]:
    """The other signal's rows show too while they hold a value, so that it can be cleared."""
    coupling = [
        row for of, rows in _COUPLING.items() for row in rows if of == signal or table.get(row.key)
    ]
    columns = [Number("aperture", "Aperture", unit="µs"), Stated("gain_error", "Gain", unit="ppm")]
    return [
        Heading("Other influences", _ASSUMED),
        *coupling,
        Grid("aperture_gain", "Gain against aperture", "Relative to a long aperture.", columns),
    ]


_COUPLING = {
    "current": [
        _figure("leakage_conductance", "Leakage", "nS", "From the line's voltage."),
        _figure("leakage_capacitance", "Stray capacitance", "pF"),
    ],
    "voltage": [
        _figure("mutual_resistance", "Mutual resistance", "µΩ", "From the line's current."),
        _figure("mutual_inductance", "Mutual inductance", "nH"),
    ],
}
RANGE: list[Row] = influences(
    "ppm",
    _figure("temperature_coefficient", "Gain per kelvin", "ppm", "Since the last ACAL."),
    _spread("linearity", "Linearity", "ppm", "Of the range."),
    _spread("spurs", "Spurs", "ppm", "Of the fundamental, in each harmonic."),
    _spread("settling_tail", "Settling tail", "ppm", "Of a step. A measured response replaces it."),
    _spread("hum", "Mains hum", "µV"),
    _CORRELATION,
)
SOURCE: list[Row] = [
    Heading("Stability from one setting to the next", _ASSUMED),
    _spread("amplitude_stability", "Amplitude", "ppm"),
    _spread("phase_stability", "Phase", "°"),
]
LABORATORY: list[Row] = [
    Heading(
        "Budgets",
        "The laboratory's own lines and its accredited capability are written in the bench file, "
        "as [[budget_line]] and [[capability]]. Saving keeps them.",
    ),
    Number("mains_frequency", "Mains frequency", unit="Hz", placeholder="50 or 60"),
]
