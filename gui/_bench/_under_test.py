"""The form of the meter under test, whose rows depend on its profile."""

from collections.abc import Mapping
from typing import Any

from gui._bench._draft import BenchDraft
from gui._forms import Grid, Heading, Lines, Number, OneOf, Optional, Row, Text
from instruments import sheets

_QUANTITY = Text("quantity", "Quantity", placeholder="such as L1.voltage_rms")
_SCALE = Number("scale", "Scale", placeholder="1")
_SETUP = Lines("setup", "Setup commands", "One a line, sent on connecting.", listed=True)
_QUERIES = Grid(
    "queries",
    "Queries",
    "A reply times its scale is in SI units or degrees: 1000 for a reply in kW.",
    [_QUANTITY, Text("query", "Query"), _SCALE],
)
_SCALES = Grid(
    "scale",
    "Scales",
    "A further factor, such as 0.05 for a meter that is set to a 100 A : 5 A transformer.",
    [_QUANTITY, Number("scale", "Scale")],
)
_SERIAL_PORT = [
    Heading("Serial port", "These count only for an address such as ASRL3::INSTR."),
    Number("baud_rate", "Baud rate", whole=True, placeholder="9600"),
    OneOf(
        "parity",
        "Parity",
        options={None: "default (none)"} | {p: p for p in ("none", "even", "odd")},
    ),
    OneOf("stop_bits", "Stop bits", options={None: "default (1)", 1: "1", 2: "2"}),
]


def rows(draft: BenchDraft) -> list[Row]:
    installed = sheets.meter_profiles()
    labels = {name: sheet.label for name, sheet in installed.items()}
    sheet = installed.get(draft.get(("meter_under_test", "profile")))
    example = "GPIB0::5::INSTR"
    own: list[Row] = [_SETUP, _QUERIES]
    if isinstance(sheet, sheets.ModbusProfile):
        example, own = "TCPIP::127.0.0.1::502::SOCKET or ASRL3::INSTR", _modbus(sheet)
    elif sheet:
        own = _analyser(sheet)
    return [
        Heading("Meter under test"),
        Optional(
            "",
            "A meter under test is read over the bus",
            "Not needed if its readings are typed, or come from a file.",
            {"queries": [{"quantity": "L1.active_power"}]},
            [
                Text("model", "Model"),
                OneOf(
                    "profile",
                    "Profile",
                    options={None: "None: your own queries", **labels},
                    rebuilds=True,
                ),
                Text("resource", "Address", placeholder=f"such as {example}"),
                *own,
                *_SERIAL_PORT,
            ],
        ),
    ]


def _changing(key: str, label: str, usual: object, words: Mapping[Any, str]) -> Row:
    """A choice that may be left to the profile."""
    options = {None: f"the profile's ({words.get(usual, 'not known')})", **words}
    return OneOf(key, label, options=options)


def _update_time(sheet: sheets.MeterProfile) -> Row:
    note = "The longest from one set of readings to the next."
    return Number("update_time", "Update time", note, "s", placeholder=f"{sheet.update_time:g}")


def _analyser(sheet: sheets.MeterProfile) -> list[Row]:
    own = [_SETUP, _update_time(sheet)]
    if isinstance(sheet, sheets.AnalyserProfile):
        signs = {True: "a lagging current", False: "a leading current"}
        own.append(_changing("lag_positive", "Positive angle", sheet.lag_positive, signs))
    return [*own, _SCALES]


def _modbus(sheet: sheets.ModbusProfile) -> list[Row]:
    functions = {3: "3, holding registers", 4: "4, input registers"}
    orders = {"high-first": "high word first", "low-first": "low word first"}
    supplies = {True: "the measured voltage", False: "a supply of its own"}
    framings = {None: "TCP on a socket, RTU on a serial port", "tcp": "TCP", "rtu": "RTU"}
    kinds = dict.fromkeys(name.rpartition(".")[2] for name in sheet.registers)
    given = f"The profile has {', '.join(kinds)}. " if kinds else ""
    return [
        Number("device_id", "Device ID", whole=True, placeholder=str(sheet.device_id)),
        OneOf("framing", "Framing", options=framings),
        _changing("function", "Function", sheet.function, functions),
        _changing("word_order", "Word order", sheet.word_order, orders),
        _changing("self_powered", "Powered by", sheet.self_powered, supplies),
        _update_time(sheet),
        Grid(
            "registers",
            "Your own registers",
            f"{given}Addresses count from 0. A value times its scale is in SI units or Wh.",
            [
                _QUANTITY,
                Number("address", "Register", whole=True),
                Text("type", "Type", placeholder="such as float32, int16"),
                _SCALE,
            ],
        ),
        _SCALES,
    ]
