"""The 3458A's settings, converter, number formats and reading memory."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._spec import RANGES
from .._waveform import Floats

MAINS = 50.0
_OHMS = [10.0**power for power in range(1, 10)]
_AMPERES = [10.0**power for power in range(-7, 1)]
_OTHER_RANGES = {
    "OHM": _OHMS,
    "OHMF": _OHMS,
    "DCI": _AMPERES,
    "ACI": _AMPERES[3:],
    "ACDCI": _AMPERES[3:],
}
_TYPES = {"SINT": ">i2", "DINT": ">i4", "SREAL": ">f4", "DREAL": ">f8"}
_STORED_BYTES = {"ASCII": 16, "SINT": 2, "DINT": 4, "SREAL": 4, "DREAL": 8}
_LARGEST = {"SINT": 2**15 - 1, "DINT": 2**31 - 1}
_OVERLOAD = 1e38
_BITS_APERTURES = np.log([0.8e-6, 1.4e-6, 6e-6, 166.6e-6, 16.66e-3])
_BITS = (15, 16, 18, 21, 25)


@dataclass
class Settings:
    """The defaults are the power-on state. A range of None is autorange."""

    function: str = "DCV"
    range: float | None = None
    aperture: float = 10 / MAINS
    azero: str = "ON"
    tarm: str = "AUTO"
    trig: str = "AUTO"
    count: int = 1
    event: str = "AUTO"
    timer: float = 1.0
    delay: float = -1.0
    level: float = 0.0
    coupling: str = "AC"
    slope: str = "POS"
    end: str = "OFF"
    inbuf: str = "OFF"
    tbuff: str = "OFF"
    mem: str = "OFF"
    mformat: str = "SREAL"
    oformat: str = "ASCII"
    extout: str = "ICOMP"
    polarity: str = "NEG"
    disp: str = "ON"
    fixedz: str = "OFF"
    lock: str = "OFF"
    ocomp: str = "OFF"
    beep: str = "ON"
    math: str = "OFF"
    mmath: str = "OFF"
    defeat: str = "OFF"
    lfilter: str = "OFF"
    qformat: str = "NORM"
    menu: str = "FULL"
    ratio: str = "OFF"
    setacv: str = "ANA"
    fsource: str = "ACV"
    acband: tuple[float, float] = (20.0, 2e6)
    ndig: int = 7
    lfreq: float = MAINS
    emask: int = 32767
    rqs: int = 0

    @property
    def takes_readings(self) -> bool:
        """The other functions can be selected, but their readings are not modelled."""
        return self.function in RANGES

    @property
    def ranges(self) -> Sequence[float]:
        """In the function's own unit. Those not listed share the AC voltage ranges."""
        return {**RANGES, **_OTHER_RANGES}.get(self.function, RANGES["DSDC"])

    @property
    def destination_format(self) -> str:
        return self.oformat if self.mem == "OFF" else self.mformat

    def reading_time(self) -> float:
        """The shortest time from one sample to the next."""
        aperture, form = self.aperture, self.destination_format
        if self.function == "DSDC":
            aperture, time = 0.0, 20e-6
        else:
            time = aperture + (8.6e-6 if aperture < 3e-6 else 10e-6 if aperture <= 1e-4 else 23e-6)
            time *= 2 if self.azero == "ON" else 1
        if form == "DINT":
            return max(time, 18.7e-6)
        if form == "SINT" and aperture <= 10.8e-6:
            return max(time, 10e-6)
        return max(time, 1 / 630 if form == "ASCII" else 1e-3)  # out of high-speed mode


def engineering(value: float) -> str:
    """Fifteen characters, like ' 7.14624294E+00' or '-15.0394468E-06'."""
    mantissa, power = f"{abs(value) if abs(value) > 1e-90 else 0.0:.8E}".split("E")
    digits, shift = mantissa.replace(".", ""), int(power) % 3
    sign = "-" if value < 0 else " "
    return f"{sign}{digits[: shift + 1]}.{digits[shift + 1 :]}E{int(power) - shift:+03d}"


@dataclass(frozen=True)
class Converter:
    """Volts to stored numbers (counts, or volts in the real formats) for one set-up."""

    function: str
    range: float
    aperture: float
    quantisation: bool

    def full_scale(self, form: str) -> float:
        wide = self.function == "DSDC" and form != "SINT"
        return min((5.0 if wide else 1.2) * self.range, 1050.0)

    def scale(self, form: str) -> float:
        """Volts per count, in nine digits so that ISCALE? gives it exactly."""
        if form not in _LARGEST:
            return 1.0
        if self.quantisation:  # the real factor also moves with the aperture
            headroom = 1.02
            if self.function == "DCV":
                headroom += 0.02 / (1 + self.aperture / 10e-6)
        else:
            headroom = 1 + 1e-8
        return float(f"{self.full_scale(form) * headroom / (_LARGEST[form] - 1):.8E}")

    def convert(self, volts: Floats, form: str) -> Floats:
        """An overload becomes ±infinity."""
        overload = np.abs(volts) > self.full_scale(form)
        if self.quantisation:
            bits = 16
            if self.function == "DCV":
                bits = int(np.interp(math.log(self.aperture), _BITS_APERTURES, _BITS) + 1e-9)
            step = self.scale("SINT") * 2.0 ** (16 - (min(bits, 16) if form == "SINT" else bits))
            volts = np.rint(volts / step) * step
        return np.where(overload, np.copysign(np.inf, volts), self.express(volts, form))

    def express(self, volts: Floats, form: str) -> Floats:
        if form in _LARGEST:
            return np.rint(volts / self.scale(form))
        return volts.astype(np.float32).astype(float) if form == "SREAL" else volts


def encode(numbers: Floats, form: str, separator: str = "\r\n") -> tuple[bytes, int]:
    """The bytes for the bus, and how many make one reading."""
    if form in _LARGEST:
        numbers = np.clip(numbers, -_LARGEST[form] - 1, _LARGEST[form])
    else:
        numbers = np.clip(numbers, -_OVERLOAD, _OVERLOAD)
    if form == "ASCII":
        text = separator.join(map(engineering, numbers)) + "\r\n"
        return text.encode("ascii"), 15 + len(separator)
    return numbers.astype(_TYPES[form]).tobytes(), _STORED_BYTES[form]


class Memory:
    """Stored numbers, oldest first."""

    def __init__(self, extended: bool) -> None:
        self.size = 20480 + 131072 * extended
        self.erase()

    def erase(self) -> None:
        self.numbers: Floats = np.empty(0)

    def __len__(self) -> int:
        return self.numbers.size

    def capacity(self, form: str) -> int:
        return self.size // _STORED_BYTES[form]

    def store(self, numbers: Floats, form: str) -> None:
        self.numbers = np.concatenate([self.numbers, numbers])[-self.capacity(form) :]

    def remove(self, count: int, oldest: bool) -> Floats:
        numbers = self.numbers if oldest else self.numbers[::-1]
        self.numbers = numbers[count:] if oldest else numbers[count:][::-1]
        return numbers[:count]
