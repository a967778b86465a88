"""Records made in the time domain from closed forms, with none of the analysis's code."""

import cmath
import math
from datetime import UTC, datetime

import numpy as np

from hil.analysis import analyse_point
from hil.config import Analysis, Bench, Point
from hil.storage import ChannelRecord, Record

APERTURE = 90e-6


def stated(value, u=0.0):
    return {"value": value, "u": u}


def zeros(*keys, plain=()):
    return {key: stated(0) for key in keys} | dict.fromkeys(plain, 0)


def bench_data(phases=1):
    """A bench on which every correction is large enough to be missed, and nothing is assumed."""
    data = silent_bench_data(phases)
    data["calibrator"] |= zeros(plain=["amplitude_stability", "phase_stability"])
    data["clock"] |= zeros("drift")
    for meter in data["meter"]:
        if "current" in meter["measures"]:
            meter |= zeros("timebase_drift", "leakage_conductance", "leakage_capacitance")
        else:
            meter |= zeros("timebase_drift", "mutual_resistance", "mutual_inductance")
        meter["range"][0] |= {"gain_apertures": [0, 1]} | zeros(
            *("drift", "temperature_coefficient", "level_coefficient", "dielectric_loss"),
            plain=["settling_tail", "linearity", "spurs", "hum"],
        )
    for shunt in data["shunt"]:
        shunt |= zeros("drift", "temperature_coefficient", "power_coefficient")
        shunt |= {"humidity_effect": 0, "phase_form": 0, "row_correlation": 1}
    return data


def silent_bench_data(phases=1):
    """One that says nothing of drift, temperature, linearity, leakage and their like."""
    meters, shunts = [], []
    for n in range(1, phases + 1):
        for kind, volts, pole, delay in (("voltage", 1000, 36e3, 20), ("current", 1, 120e3, 150)):
            calibration = {
                "range": volts,
                "gain_error": stated(30e-6 * n, 4e-6),
                "offset": stated(2e-5 * volts, 3e-7 * volts),
                "pole": stated(pole, pole / 500),
                "input_resistance": stated(1e5, 1e3),
                "input_capacitance": stated(20e-9, 1e-9),
            }
            meters.append(
                {
                    "name": f"{kind} {n}",
                    "resource": f"GPIB0::{20 + len(meters)}::INSTR",
                    "measures": f"L{n}.{kind}",
                    "timebase": stated(-20e-6, 2e-6),
                    "delay": stated(delay * 1e-9, 10e-9),
                    "aperture_error": stated(delay * 0.3e-9, 20e-9),
                    "range": [calibration],
                }
            )
        rows = [(10, stated(2e-6, 5e-6)), (1000, stated(60e-6, 8e-6)), (5000, stated(1e-4, 2e-5))]
        shunts.append(
            {
                "name": f"S{n}",
                "rating": 5,
                "resistance": stated(0.1000123, 0.8e-6),
                "phase": stated(0.01, 0.001),
                "ac_dc": [{"frequency": f, "difference": each} for f, each in rows],
            }
        )
    return {
        "calibrator": {"resource": "GPIB0::18::INSTR", "phases": phases},
        "clock": {"resource": "GPIB0::10::INSTR", "timebase": stated(3e-6, 1e-7)},
        "meter": meters,
        "shunt": shunts,
    }


def drawn(data, rng, key="", z=None):
    """The same bench with hidden errors: one for each value, or for each column of a table."""
    if isinstance(data, list):
        z = rng.normal() if key == "ac_dc" else None
        return [drawn(each, rng, key, z) for each in data]
    if not isinstance(data, dict):
        return data
    if "u" in data:
        return stated(data["value"] + data["u"] * (rng.normal() if z is None else z))
    return {name: drawn(each, rng, name, z) for name, each in data.items()}


def make_bench(data=None):
    return Bench.model_validate(data or bench_data())


def make_point(frequency=53.0, **lines):
    return Point.model_validate({"name": "point", "frequency": frequency, **lines})


def sines(point, name, frequency, slip=0.0):
    """(frequency, rms, phase) of each term √2·rms·sin(2πft + phase)."""
    wave = point.channels()[name]
    shift = point.angle(name[:2] + ".voltage") + (point.angle(name) if "current" in name else 0)
    terms = [(frequency, wave.fundamental, math.radians(shift))]
    for each in wave.harmonics:
        f, rms = each.order * frequency, each.rms(wave.fundamental)
        phase = math.radians(each.order * shift + each.phase)
        terms.append((f, rms, phase))
        if each.fluctuating:
            side, rate = rms * wave.modulation.depth / 200, wave.modulation.frequency * (1 + slip)
            terms += [(f - rate, side, phase + math.pi / 2), (f + rate, side, phase - math.pi / 2)]
    for each in wave.interharmonics:
        terms.append((each.frequency * (1 + slip), each.rms(wave.fundamental), 0.7))
    return terms


def _between(rows, key, f):
    return np.interp(f, [row["frequency"] for row in rows], [row[key]["value"] for row in rows])


def _reaching_the_converter(meter, shunt, f):
    own = meter["range"][0]
    gain = complex(1 + own["gain_error"]["value"])
    if "response" in own and f:
        gain *= 1 + _between(own["response"], "gain_error", f)
        gain *= cmath.rect(1, math.radians(_between(own["response"], "phase", f)))
    for key, power in (("pole", -1), ("zero", 1)):
        if key in own:
            ratio = f / own[key]["value"]
            gain *= cmath.rect(math.hypot(1, ratio) ** power, power * math.atan(ratio))
    if shunt:
        admittance = 1 / shunt["resistance"]["value"] + 1 / own["input_resistance"]["value"]
        gain /= admittance + 2j * math.pi * f * own["input_capacitance"]["value"]
        gain /= 1 + (_between(shunt["ac_dc"], "difference", f) if f else 0)
        gain *= cmath.rect(1, math.radians(shunt["phase"]["value"] * f / 1e3))
    if divider := meter.get("divider"):
        lead = math.radians(divider["phase"]["value"] * f / 1e3)
        gain *= cmath.rect(1 / divider["ratio"]["value"], lead)
    return gain


def capture(
    point,
    data,
    *,
    frequency=None,
    rate=8192.0,
    size=8192,
    start=0.0123,
    clock="clock",
    noise=0.0,
    jitter=0.0,
    resolution=1e-14,
    slip=0.0,
    unset=None,
    rng=None,
):
    """`noise` and `resolution` are shares of the range; `unset` adds sines by channel."""
    rng = rng or np.random.default_rng(0)
    pacer = data["clock"] if clock == "clock" else data["meter"][0]
    triggers = start + np.arange(size) / (rate * (1 + pacer["timebase"]["value"]))
    channels = []
    for name, wave in point.channels().items():
        meter = next(each for each in data["meter"] if each["measures"] == name)
        shunt = data["shunt"][int(name[1]) - 1] if "current" in name else None
        own = meter["range"][0]
        function = own.get("function", "DCV")
        opens = triggers + meter["delay"]["value"] + jitter * rng.normal(size=size)
        width = APERTURE / (1 + meter["timebase"]["value"]) + meter["aperture_error"]["value"]
        volts = own["offset"]["value"] + wave.dc * _reaching_the_converter(meter, shunt, 0).real
        volts += noise * own["range"] * rng.normal(size=size)
        terms = sines(point, name, frequency or point.frequency, slip) + (unset or {}).get(name, [])
        for f, rms, phase in terms:
            gain, omega = _reaching_the_converter(meter, shunt, f), 2 * math.pi * f
            angle = omega * opens + phase + cmath.phase(gain)
            mean = (np.cos(angle) - np.cos(angle + omega * width)) / (omega * width)
            volts += math.sqrt(2) * rms * abs(gain) * (mean if function == "DCV" else np.sin(angle))
        scale = resolution * own["range"]
        counts = np.rint(volts / scale).astype(np.int64)
        channels.append(
            ChannelRecord(
                meter["name"], name, counts, scale, function, own["range"], APERTURE, "exact",
                shunt=shunt and shunt["name"],
            )
        )  # fmt: skip
    started = datetime(2026, 1, 1, tzinfo=UTC)
    return Record(point.name, 1, started, rate, clock, True, tuple(channels))


def measure(point, data, *records, **settings):
    """The quantities of a point that must be measurable."""
    result = analyse_point(point, records, make_bench(data), Analysis(**settings))
    assert result.status == "measured", result.reason
    return result.quantities


def wave(fundamental, *harmonics, **more):
    """Each harmonic is (order, percent, phase)."""
    listed = [dict(zip(("order", "percent", "phase"), each, strict=True)) for each in harmonics]
    return {"fundamental": fundamental, "harmonics": listed, **more}


def with_response(data, highest=5000):
    """The same bench with a measured response for the first meter."""
    own = data["meter"][0]["range"][0]
    del own["pole"], own["dielectric_loss"], own["settling_tail"]
    own["response"] = [
        {"frequency": 10, "gain_error": stated(5e-6, 1e-6), "phase": stated(-0.02, 1e-4)},
        {"frequency": highest, "gain_error": stated(-9e-3, 5e-5), "phase": stated(-8, 0.01)},
    ]
    return data
