"""Readings of a meter under test: what to ask for, and which are implausible."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from hil.acquisition import Step, WantedReading
from hil.analysis import expected_quantities
from hil.config import Bench, Plan, QuantityKey, QuantityKind
from hil.report import unit_symbol

# Wider than the errors of any class of meter, and narrower than a slipped digit, sign or prefix.
_SHARE = 0.05
_SHARE_OF_THE_CHANNEL = 0.005  # for what is small beside the fundamental, such as a harmonic
_ABSOLUTE = {"deg": 5.0, "1": 0.05, "%": 1.0, "s": 0.05}
_SHARE_OF_FLICKER = 0.2

Values = Mapping[str, float | None]


def doubt(plan: Plan, values: Values, basis: str, name: str, reading: float) -> str:
    """Why `reading` is implausible beside a point's `values`, which are its `basis`. Else ""."""
    expected, key = values.get(name), QuantityKey.find(name)
    if expected is None or key is None:
        return ""
    difference = reading - expected
    if key.unit == "deg":
        difference = math.remainder(difference, 360)
    if abs(difference) <= _margin(key, expected, values) + display_step(plan, key):
        return ""
    unit = f" {unit_symbol(key.unit)}".rstrip()
    return f"{reading:.9g}{unit} is implausible, since {basis} is {expected:.6g}{unit}"


def display_step(plan: Plan, key: QuantityKey) -> float:
    resolution = plan.meter_under_test.resolution if plan.meter_under_test else {}
    return resolution.get(key.name, resolution.get(key.stem, 0.0))


def _margin(key: QuantityKey, expected: float, values: Values) -> float:
    if key.kind in (QuantityKind.PST, QuantityKind.PINST):
        return max(_SHARE_OF_FLICKER * expected, _ABSOLUTE["1"])
    if key.unit in ("deg", "1"):
        return _ABSOLUTE[key.unit]
    base = values.get(str(key.error_base)) or expected
    if key.channel and key.unit in ("V", "A"):
        rms = values.get(f"{key.line}.{key.channel}_rms") or values.get(f"L1.{key.channel}_rms")
        return max(_SHARE * abs(base), _SHARE_OF_THE_CHANNEL * (rms or 0.0))
    return max(_SHARE * abs(base), _ABSOLUTE.get(key.unit, 0.0))


def doubts(
    plan: Plan, values: Values, basis: str, readings: Mapping[str, Sequence[float]]
) -> list[str]:
    """One warning for each quantity that has an implausible reading."""
    warnings = []
    for name, given in readings.items():
        texts = (doubt(plan, values, basis, name, reading) for reading in given)
        if text := next(filter(None, texts), ""):
            warnings.append(f"{name}: the meter's reading of {text}")
    return warnings


def set_values(plan: Plan, bench: Bench, step: Step) -> Values:
    return expected_quantities(
        step.point, bench, plan.analysis, step.meters, step.sample_rate, step.samples
    )


def wanted_readings(
    plan: Plan, bench: Bench, step: Step, names: Sequence[str]
) -> list[WantedReading]:
    """What to ask a person for, at a point that has been captured but not yet analysed."""
    check = partial(doubt, plan, set_values(plan, bench, step), "the setting")
    return [
        WantedReading(str(key), key.label, unit_symbol(key.unit), partial(check, str(key)))
        for key in map(QuantityKey.parse, names)
    ]
