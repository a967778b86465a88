"""Which readings of a meter with a profile are never certified.

Nobody has seen them on a display, and a register that is wrong or no longer updated gives a number
with no error. They stay in the run, so that the cause can be found.
"""

import cmath
import math

from hil.config import LINES, TOTAL, Point, QuantityKey
from hil.runs._readings import Values, display_step, doubts
from hil.storage import Manifest

_STEPS = 3  # of the display, by which a setting must move before the reading has to
_LEAST_CHANGE = 1e-5


def refusal(manifest: Manifest, index: int, reference: Values) -> str:
    """Why this point's readings cannot be certified. Else ""."""
    job, meter = manifest.plan.meter_under_test, manifest.bench.meter_under_test
    if not (job and job.readings == "bus" and meter and meter.profile):
        return ""
    if stale := _staleness(manifest, index):
        return stale
    found = doubts(manifest.plan, reference, "the reference", manifest.points[index].readings)
    advice = "Check the meter's wiring, and its profile's addresses, word order, scales and signs"
    return f"{'; '.join(found)}. {advice}" if found else ""


def _staleness(manifest: Manifest, index: int) -> str:
    """Every reading is the last one of an earlier point, though the setting has moved since."""
    plan, readings = manifest.plan, manifest.points[index].readings
    now = _fundamentals(plan.points[index])
    for earlier in reversed(range(index)):
        old = manifest.points[earlier].readings
        shared = [name for name in readings if old.get(name)]
        if any(set(readings[name]) != {old[name][-1]} for name in shared):
            return ""
        then = _fundamentals(plan.points[earlier])
        for name in shared:
            change = now.get(name, math.nan) - then.get(name, math.nan)
            key = QuantityKey.parse(name)
            if key.unit == "deg":
                change = math.remainder(change, 360)
            least = _STEPS * display_step(plan, key) + _LEAST_CHANGE * max(abs(old[name][-1]), 1)
            if abs(change) > least:
                return (
                    f"{name}: the meter's reading of {old[name][-1]:.9g} is stale, since it gave "
                    f"just that at {plan.points[earlier].name!r}. Check that the meter is not "
                    "holding, and its update_time"
                )
    return ""


def _fundamentals(point: Point) -> dict[str, float]:
    """What any meter must follow, even one that is blind to harmonics."""
    values, channels, powers = {"frequency": point.frequency}, point.channels(), {}
    values |= {f"{name}_rms": waveform.fundamental for name, waveform in channels.items()}
    for line in LINES:
        volts, amperes = (values.get(f"{line}.{signal}_rms") for signal in ("voltage", "current"))
        if volts and amperes:
            angle = values[f"{line}.phase"] = point.angle(f"{line}.current")
            powers[line] = cmath.rect(volts * amperes, -math.radians(angle))
            values[f"{line}.apparent_power"] = volts * amperes
            values[f"{line}.power_factor"] = math.cos(math.radians(angle))
    for line, power in (powers | {TOTAL: sum(powers.values(), 0j)}).items():
        values |= {f"{line}.active_power": power.real, f"{line}.reactive_power": power.imag}
    return values
