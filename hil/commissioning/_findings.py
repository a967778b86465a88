"""What a check finds, and what to do about an instrument's error."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from instruments import BusTimeout, ConnectionLost, InstrumentError, Refused, WrongModel


@dataclass(frozen=True)
class Finding:
    """Only a "problem" fails the check. `advice` says what to do."""

    status: Literal["ok", "warning", "problem"]
    subject: str
    text: str
    advice: str = ""


Report = Callable[[Finding], None]

_ADDRESS = (
    "Check that the instrument is on and cabled, and that `resource` in the bench file is the "
    "address shown on its front panel."
)


def failure(subject: str, error: InstrumentError) -> Finding:
    text = str(error).removeprefix(f"{subject}: ")
    # pyvisa-py names what it lacks only in the text of its error.
    if isinstance(error, ConnectionLost) and any(
        word in text for word in ("linux-gpib", "gpib_ctypes")
    ):
        return Finding(
            "problem",
            subject,
            "pyvisa-py has no GPIB driver",
            'Install your adapter\'s VISA and set visa = "@ivi" in the bench file, or install its '
            "driver (linux-gpib on Linux) and gpib-ctypes. For Prologix, set `interface`.",
        )
    return Finding("problem", subject, " ".join(text.split()), _advice(error))


def _advice(error: InstrumentError) -> str:
    if isinstance(error, WrongModel):
        return "Correct this instrument's `resource` or `model` in the bench file."
    if isinstance(error, ConnectionLost) and "Please install" in error.cause:
        return "Install that package, or use your adapter's own VISA."
    if isinstance(error, ConnectionLost | BusTimeout):
        return _ADDRESS
    if isinstance(error, Refused):
        return "Look the error up in the instrument's manual."
    return "Check the bus cables, and that no other program or instrument uses this address."
