"""Power from a voltage and a current, fitted at one frequency and free of part-cycle error."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import fft

from estimators import EstimationError, HarmonicFit, Notice, fit_harmonics, with_code
from hil.readers import Recording, RecordingCode
from hil.recordings._levels import combine, fit_blocks, stands_out
from hil.recordings._units import si_factor
from hil.recordings._waveform import NOT_STEADY, SLIGHT, ChannelResult, longest_stretch, unmeasured

_AVERAGE = Notice("not steady, so the power is an average", code=RecordingCode.NOT_STEADY)
_SAME_FREQUENCY = 0.01
_CLEARLY_NEGATIVE = -1e-3  # of the apparent power: a purely reactive load gets no hint


@dataclass(frozen=True)
class Power:
    """In W, var and VA if `unit` is "W". If it is None, in the product of the channels' units.

    `reactive` and `phase` are the fundamental's. `phase` is the current's from the voltage, in
    degrees, positive when it leads; a lagging current gives positive reactive power. The total of
    several pairs has no names, frequency or phase, and its apparent power is the arithmetic sum.
    """

    voltage: str | None = None
    current: str | None = None
    unit: str | None = None
    frequency: float | None = None
    active: float | None = None
    fundamental_active: float | None = None
    reactive: float | None = None
    apparent: float | None = None
    phase: float | None = None
    warnings: tuple[str, ...] = ()
    remark: str = ""

    @property
    def power_factor(self) -> float | None:
        return self.active / self.apparent if self.active is not None and self.apparent else None

    def as_json(self, shared: Sequence[str] = ()) -> dict[str, Any]:
        """`shared` are the record's warnings."""
        return {
            "voltage": self.voltage,
            "current": self.current,
            "unit": self.unit,
            "frequency_hz": self.frequency,
            "active_power": self.active,
            "fundamental_active_power": self.fundamental_active,
            "reactive_power": self.reactive,
            "apparent_power": self.apparent,
            "power_factor": self.power_factor,
            "phase_deg": self.phase,
            "warnings": [*shared, *self.warnings],
        }


def measure_power(
    recording: Recording, voltage: ChannelResult, current: ChannelResult, start: int, stop: int
) -> Power:
    """Both channels are fitted at the voltage's frequency, on the samples that both have."""
    blank = Power(voltage.name, current.name, remark="not measured")
    if voltage.frequency is None:
        return replace(
            blank,
            warnings=(
                Notice(
                    "not measured: its voltage could not be measured", code=RecordingCode.NO_POWER
                ),
            ),
        )
    rate, hertz = recording.sample_rate, voltage.frequency
    u, i = (recording.channels[each.number - 1] for each in (voltage, current))
    whole = np.isfinite(u.samples[start:stop]) & np.isfinite(i.samples[start:stop])
    low, high = (start + end for end in longest_stretch(np.flatnonzero(~whole), stop - start))
    if high == low or not np.abs(i.samples[low:high]).max() < 1e100:
        return replace(
            blank,
            warnings=(
                Notice(
                    "not measured: its current has no usable values", code=RecordingCode.NO_POWER
                ),
            ),
        )
    try:
        volts = fit_blocks(u.samples[low:high], rate, hertz).blocks
        parts = np.split(i.samples[low:high], np.cumsum([len(f.residual) for f in volts])[:-1])
        amperes = [
            fit_harmonics(part, rate, fit.frequency, fit.orders)
            for part, fit in zip(parts, volts, strict=True)
        ]
    except EstimationError as error:
        return replace(blank, warnings=(unmeasured(error),))
    delay = i.delay - u.delay
    products = [_products(*fits, delay, rate) for fits in zip(volts, amperes, strict=True)]
    active, fundamental = np.average(products, 0, [len(part) for part in parts])
    apparent = combine(volts).rms * combine(amperes).rms

    warnings: list[str] = []
    if high - low < stop - start:
        warnings.append(
            Notice(
                f"values are missing or overloaded, so it is from samples {low}:{high}",
                code=RecordingCode.MISSING_VALUES,
                span=(low, high),
            )
        )
    if abs(delay) * hertz > 1:
        warnings.append(
            Notice(
                f"its channels were sampled {abs(delay):.4g} s apart, so it holds only if both "
                "were steady, and an error of frequency turns the phase",
                code=RecordingCode.SKEW,
                delay=delay,
            )
        )
    has_phase = np.ptp(i.samples[low:high]) > 0 and stands_out(amperes)
    if not has_phase:
        warnings.append(
            Notice(
                f"its current has no fundamental at {hertz:.6g} Hz, so it has no phase",
                code=RecordingCode.NO_FUNDAMENTAL,
                frequency=hertz,
            )
        )
    elif current.frequency and not current.change and not voltage.change:
        order = max(round(current.frequency / hertz), 1)
        if abs(current.frequency / (order * hertz) - 1) > _SAME_FREQUENCY:
            warnings.append(
                Notice(
                    f"its current is at {current.frequency:.6g} Hz, not {hertz:.6g} Hz",
                    code=RecordingCode.FREQUENCIES_DIFFER,
                    voltage=hertz,
                    current=current.frequency,
                )
            )
    remark = "see warning" if warnings else ""
    if changes := [each.change for each in (voltage, current) if each.change]:
        remark = SLIGHT if all(change.slight for change in changes) else NOT_STEADY
        warnings.append(_AVERAGE)
    if active.real < _CLEARLY_NEGATIVE * apparent and has_phase:
        warnings.append(
            Notice(
                "the active power is negative: either it flows back to the source, or a probe is "
                "reversed, which a negative `current` or `factors` puts right",
                code=RecordingCode.NEGATIVE_POWER,
                arguments=("current", "factors"),
            )
        )
    to_volts, to_amperes = si_factor(u.unit, "V"), si_factor(i.unit, "A")
    watts = to_volts * to_amperes if to_volts and to_amperes else None
    if watts is None:
        remark = ", ".join(filter(None, (remark, "not in W")))
        warnings.append(_unit_warning(u.unit, i.unit))
    scale = watts or 1.0
    return replace(
        blank,
        unit="W" if watts else None,
        frequency=hertz,
        active=scale * float(active.real),
        fundamental_active=scale * float(fundamental.real),
        reactive=scale * float(fundamental.imag),
        apparent=scale * apparent,
        phase=180 - (180 + math.degrees(cmath.phase(fundamental))) % 360 if has_phase else None,
        warnings=tuple(warnings),
        remark=remark,
    )


def _products(u: HarmonicFit, i: HarmonicFit, delay: float, rate: float) -> tuple[complex, complex]:
    """The mean of u·i, and the fundamental's P + jQ. The current was sampled `delay` s later."""
    turns = np.exp(1j * math.tau * u.frequency * delay * np.array(u.orders))
    by_order = u.phasors * np.conj(i.phasors) * turns / 2
    size, rest = len(u.residual), i.residual
    if abs(delay) * rate > size / 4:
        rest = np.zeros(size)  # the two overlap too little to compare
    elif delay:
        shift = np.exp(-1j * math.tau * delay * fft.rfftfreq(size, 1 / rate))
        rest = fft.irfft(fft.rfft(rest) * shift, size)
    return u.offset * i.offset + by_order.real.sum() + u.residual @ rest / size, by_order[0]


def _unit_warning(voltage: str, current: str) -> str:
    if si_factor(voltage, "A"):
        return Notice(
            f"it is not in watts: the voltage is in {voltage}, so the two may be swapped",
            code=RecordingCode.UNITS,
        )
    causes, roles = [], []
    for role, unit, base in (("voltage", voltage, "V"), ("current", current, "A")):
        if not si_factor(unit, base):
            causes.append(f"the {role} is in {unit}" if unit else f"the {role} has no unit")
            roles.append(role)
    cures = [f"`{role}`" for role in roles]
    return Notice(
        f"it is not in watts: {' and '.join(causes)}. Give {' and '.join(cures)} to turn the "
        "values into volts and amperes, with 1 if they already are",
        code=RecordingCode.UNITS,
        arguments=tuple(roles),
    )


def total_power(pairs: Sequence[Power]) -> Power | None:
    """The sums over two or three pairs."""
    if len(pairs) < 2:
        return None
    if any(pair.active is None for pair in pairs):
        return Power(
            warnings=(Notice("not measured: a pair is missing", code=RecordingCode.NO_POWER),),
            remark="not measured",
        )
    if not all(pair.unit for pair in pairs):
        return Power(
            warnings=(Notice("not summed: a pair is not in watts", code=RecordingCode.UNITS),),
            remark="not summed",
        )
    rows = [(p.active, p.fundamental_active, p.reactive, p.apparent) for p in pairs]
    active, fundamental, reactive, apparent = np.array(rows).sum(axis=0).tolist()
    steady = not any(with_code(pair.warnings, RecordingCode.NOT_STEADY) for pair in pairs)
    remarks = {pair.remark for pair in pairs}
    return Power(
        unit="W",
        active=active,
        fundamental_active=fundamental,
        reactive=reactive,
        apparent=apparent,
        warnings=() if steady else (_AVERAGE,),
        remark=NOT_STEADY if NOT_STEADY in remarks else max(remarks),
    )
