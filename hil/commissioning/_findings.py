"""What a check finds, and what to do about an instrument's error."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from instruments import BusTimeout, ConnectionLost, InstrumentError, Refused, WrongModel

Status = Literal["ok", "warning", "problem"]


@dataclass(frozen=True)
class Finding:
    """Only a "problem" fails the check. `advice` says what to do.

    `measured` holds the keys of [calibrator] whose true values the trial has found.
    """

    status: Status
    subject: str
    text: str
    advice: str = ""
    measured: Mapping[str, str | bool] = field(default_factory=dict, hash=False)

    @property
    def lines(self) -> list[str]:
        """`measured`, as it is written in a bench file."""
        return [f"{key} = {json.dumps(value)}" for key, value in self.measured.items()]


Report = Callable[[Finding], None]

_ADDRESS = (
    "Check that the instrument is on and cabled, and that `resource` in the bench file is the "
    "address shown on its front panel."
)
_MODBUS = (
    "Compare `device_id` and `framing` with the meter's settings, and on a serial port also "
    "`baud_rate`, `parity` and `stop_bits`."
)
_ADVICE = {
    "bad-interface": "Correct `interface` in the bench file, or remove it if there is no adapter.",
    "bad-address": "Correct `resource` in the bench file. It has the form GPIB0::22::INSTR.",
    "no-gpib-driver": (
        'Install your adapter\'s VISA and set visa = "@ivi" in the bench file, or install its '
        "driver (linux-gpib on Linux) and gpib-ctypes. For Prologix, set `interface`."
    ),
    "missing-package": "Install that package, or use your adapter's own VISA.",
    "meter-silent": _MODBUS,
    "meter-unpowered": f"Feed it a voltage, and check again. If it has one: {_MODBUS}",
    "modbus-exception": "Compare `profile`, `function` and `registers` with the meter's manual.",
    "implausible-reading": "Compare `word_order` and `registers` with the meter's manual.",
    "stale-reading": "A run would refuse its readings.",
    "no-adapter": (
        "Check that the adapter is powered, that no other program holds it, that `interface` is "
        'its address, and that the bench file has visa = "@py".'
    ),
}


def failure(subject: str, error: InstrumentError) -> Finding:
    text = str(error).removeprefix(f"{subject}: ")
    if error.code == "no-gpib-driver":
        text = "pyvisa-py has no GPIB driver"
    # A meter that lives on the measured voltage is rightly silent while the output is off.
    status: Status = "warning" if error.code == "meter-unpowered" else "problem"
    return Finding(status, subject, " ".join(text.split()), _advice(error))


def no_eoi(subject: str) -> Finding:
    advice = (
        "Switch EOI on in the interface's and the instrument's settings, or use your adapter's own "
        'VISA (visa = "@ivi"), which can end a reply at its line feed.'
    )
    return Finding("problem", subject, "it answers, but no EOI marks the end of its reply", advice)


def _advice(error: InstrumentError) -> str:
    if error.code in _ADVICE:
        return _ADVICE[error.code]
    if isinstance(error, WrongModel):
        return "Correct this instrument's `resource` or `model` in the bench file."
    if isinstance(error, ConnectionLost | BusTimeout):
        return _ADDRESS
    if isinstance(error, Refused):
        return "Look the error up in the instrument's manual."
    return "Check the bus cables, and that no other program or instrument uses this address."
