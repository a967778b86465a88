"""Benches and points drawn at random, for the coverage study."""

import datetime
import math
from typing import Any

import numpy as np
from numpy.random import Generator

from hil.config import Bench, ChannelKey, Plan
from hil.studies._coverage_disturbances import draw_disturbances

Data = dict[str, Any]

_ROWS = (10, 400, 2000, 10_000, 25_000)
_APERTURES = (10e-6, 50e-6, 250e-6)
_SHARPER = 0.05
_RATINGS = (0.5, 3, 25)


def draw_bench(rng: Generator, today: datetime.date) -> Bench:
    """Stated values and uncertainties, over what good and modest laboratories have."""
    phases = int(rng.choice([1, 3]))
    extended, divided = rng.random() < 0.5, rng.random() < 0.3
    channels = [f"L{n + 1}.{kind}" for n in range(phases) for kind in ("voltage", "current")]
    meters = [
        _meter(rng, name, 20 + n, divided and ChannelKey.parse(name).signal == "voltage")
        | {"extended_memory": extended}
        for n, name in enumerate(channels)
    ]
    clock = {"resource": "GPIB0::10::INSTR", "timebase": _stated(rng, 2e-6, 2e-8, 1e-6)}
    bench: Data = {
        "visa": "simulated",
        "calibrator": {"resource": "GPIB0::18::INSTR", "phases": phases},
        "clock": clock if rng.random() < 0.5 else None,
        "meter": meters,
        "shunt": [_shunt(rng, name, rating) for name in channels[1::2] for rating in _RATINGS],
    }
    if rng.random() < 0.5:
        _characterise(rng, bench, today)
        if rng.random() < 0.4:
            _sharpen(rng, bench, today)
    return Bench.model_validate(bench)


def draw_plan(rng: Generator, phases: int) -> Plan:
    """A point of pure sines and a distorted one, in a room that is described or not."""
    points = [_point(rng, phases, distorted) for distorted in (False, True)]
    points += draw_disturbances(rng.spawn(1)[0])
    room = {
        "temperature": {"value": rng.uniform(19, 28), "u": _log_uniform(rng, 0.1, 1)},
        "humidity": {"value": rng.uniform(25, 70), "u": _log_uniform(rng, 1, 5)},
    }
    return Plan.model_validate({"point": points, "certificate": room if rng.random() < 0.7 else {}})


def _characterise(rng: Generator, bench: Data, today: datetime.date) -> None:
    """A laboratory that knows its standards states what others leave to the data sheets."""

    def dated() -> Data:
        return {"certificate": {"date": today - datetime.timedelta(int(rng.integers(10, 730)))}}

    def transducer(part: Data) -> Data:
        return dated() | {
            "drift": _stated(rng, 1e-5, 5e-7, 5e-6),
            "temperature_coefficient": _stated(rng, 4e-6, 1e-7, 1e-6),
            "power_coefficient": _stated(rng, 1e-5, 3e-7, 3e-6),
            "calibration_level": part["rating"] * rng.uniform(0.5, 1),
            "humidity_effect": _log_uniform(rng, 5e-7, 5e-6),
            "row_correlation": float(rng.choice([0, 0.5])),
        }

    bench["mains_frequency"] = 50
    bench["calibrator"] |= {
        "amplitude_stability": _log_uniform(rng, 1e-6, 5e-6),
        "phase_stability": math.degrees(_log_uniform(rng, 1e-6, 3e-6)),
    }
    if bench["clock"]:
        bench["clock"] |= dated() | {"drift": _stated(rng, 1e-6, 2e-8, 3e-7)}
    for shunt in bench["shunt"]:
        shunt |= transducer(shunt)
    for meter in bench["meter"]:
        meter |= dated() | {"timebase_drift": _stated(rng, 3e-6, 1e-7, 1e-6)}
        if meter["divider"]:
            meter["divider"] |= transducer(meter["divider"])
        if ChannelKey.parse(meter["measures"]).signal == "current":
            meter["leakage_capacitance"] = _stated(rng, 2e-11, 5e-13, 5e-12)
        if rng.random() < 0.5:
            rows = [
                {"aperture": at, "gain_error": _stated(rng, 1e-5, 1e-6, 3e-6)} for at in _APERTURES
            ]
            meter["aperture_gain"] = rows
        for known in meter["range"]:
            known["drift"] = _stated(rng, 5e-6, 3e-7, 3e-6)
            known["temperature_coefficient"] = _stated(rng, 1e-6, 1e-7, 5e-7)
            known["spurs"] = _log_uniform(rng, 5e-7, 5e-6)


def _sharpen(rng: Generator, bench: Data, today: datetime.date) -> None:
    """A primary laboratory's fresh calibrations, which leave the room and the source to rule."""

    def sharpen(part: Any, share: float) -> None:
        if isinstance(part, dict) and "u" in part:
            part["u"] *= share
        elif isinstance(part, dict | list):
            for each in part.values() if isinstance(part, dict) else part:
                sharpen(each, share)

    fresh = {"certificate": {"date": today - datetime.timedelta(int(rng.integers(10, 60)))}}
    dividers = [meter["divider"] for meter in bench["meter"] if meter["divider"]]
    for meter in bench["meter"]:
        meter |= fresh
        meter["aperture_gain"] = [
            {"aperture": at, "gain_error": _stated(rng, 1e-5, 1e-6, 3e-6)} for at in _APERTURES
        ]
        sharpen([meter[key] for key in ("delay", "aperture_error", "aperture_gain")], _SHARPER)
        for known in meter["range"]:
            sharpen([known.get(key) for key in ("gain_error", "pole", "response")], _SHARPER)
            if "pole" in known:
                known["dielectric_loss"] = {"value": 0, "u": _log_uniform(rng, 1e-10, 1e-9)}
                known["settling_tail"] = _log_uniform(rng, 3e-7, 3e-6)
            known["linearity"] = _log_uniform(rng, 5e-8, 2e-7)
    for part in (*bench["shunt"], *dividers):
        part |= fresh
        sharpen([part.get(key) for key in ("resistance", "ratio", "phase", "ac_dc")], _SHARPER)


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _stated(rng: Generator, size: float, least_u: float, most_u: float) -> Data:
    return {"value": rng.uniform(-size, size), "u": _log_uniform(rng, least_u, most_u)}


def _near(rng: Generator, nominal: float, spread: float, least_u: float, most_u: float) -> Data:
    relative = _stated(rng, spread, least_u, most_u)
    return {"value": nominal * (1 + relative["value"]), "u": nominal * relative["u"]}


def _meter(rng: Generator, channel: str, address: int, divided: bool) -> Data:
    low = divided or ChannelKey.parse(channel).signal == "current"
    divider = {
        "rating": 1000,
        "ratio": _near(rng, 100, 1e-3, 2e-6, 3e-5),
        "phase": _stated(rng, 0.01, 1e-4, 2e-3),
    }
    return {
        "name": channel,
        "resource": f"GPIB0::{address}::INSTR",
        "measures": channel,
        "timebase": _stated(rng, 5e-5, 1e-7, 5e-6),
        "delay": _stated(rng, 6e-8, 2e-9, 4e-8),
        "aperture_error": _stated(rng, 5e-8, 2e-9, 3e-8),
        "divider": divider if divided else None,
        "range": [_range(rng, volts) for volts in ((0.1, 1, 10) if low else (100, 1000))],
    }


def _range(rng: Generator, volts: float) -> Data:
    pole = _near(rng, 36e3 if volts >= 100 else 120e3, 0.2, 1e-3, 0.05)
    known = {
        "range": volts,
        "gain_error": _stated(rng, 5e-5, 1e-6, 2e-5),
        "offset": _stated(rng, 5e-6 * volts, 1e-7 * volts, 3e-6 * volts),
        "input_capacitance": _near(rng, 250e-12, 0.4, 0.02, 0.2),
    }
    if rng.random() < 0.5:
        return known | {"pole": pole}
    gain_u, phase_u = _log_uniform(rng, 1e-6, 1e-5), _log_uniform(rng, 2e-5, 5e-4)
    rows = []
    for f in _ROWS:
        response, growth = 1 / (1 + 1j * f / pole["value"]), 1 + f / 500
        gain = {"value": abs(response) - 1, "u": gain_u * growth}
        phase = {"value": float(np.angle(response, deg=True)), "u": phase_u * growth}
        rows.append({"frequency": f, "gain_error": gain, "phase": phase})
    return known | {"response": rows}


def _shunt(rng: Generator, meter: str, rating: float) -> Data:
    difference = _stated(rng, 1e-5, 1e-6, 1e-5)
    return {
        "name": f"{meter} {rating:g} A",
        "meter": meter,
        "rating": rating,
        "resistance": _near(rng, 0.8 / rating, 1e-3, 1e-6, 3e-5),
        "phase": _stated(rng, 5e-3, 5e-5, 2e-3),
        "ac_dc": [
            {"frequency": f, "difference": {k: x * (1 + f / 2000) for k, x in difference.items()}}
            for f in _ROWS
        ],
    }


def _point(rng: Generator, phases: int, distorted: bool) -> Data:
    frequency = rng.uniform(45, 65) if rng.random() < 0.4 else _log_uniform(rng, 45, 400)
    if rng.random() < 0.1:
        frequency = 50.0  # that of the mains, where hum cannot be told from the signal
    # Distortion on top of 20 A would pass the calibrator's peak limit.
    volts, amperes = _log_uniform(rng, 10, 600), _log_uniform(rng, 0.1, 15 if distorted else 20)
    angle = float(rng.choice([0, 90, rng.uniform(0, 90)], p=[0.2, 0.2, 0.6]) * rng.choice([-1, 1]))
    unbalanced = phases == 3 and rng.random() < 0.6
    repeats = rng.choice([1, 2, 3, 5], p=[0.5, 0.3, 0.15, 0.05])
    # Short records keep the study quick, and give noise a large share of each budget.
    capture: Data = {"samples": int(rng.choice([1024, 1500, 2048])), "repeats": int(repeats)}
    if repeats == 1 and rng.random() < 0.2:
        capture["settings"] = int(rng.choice([2, 3]))
    if rng.random() < 0.15:
        capture["aperture"] = _log_uniform(rng, 1.4e-6, 10e-6)
    point: Data = {"name": "distorted" if distorted else "sines", "frequency": frequency}
    for n in range(phases):
        line = {}
        for kind, size, least in (("voltage", volts, 10), ("current", amperes, 0.1)):
            share = rng.uniform(0.8, 1) if unbalanced else 1
            line[kind] = {"fundamental": max(size * share, least)}
            if distorted:
                line[kind] |= _distortion(rng, frequency, line[kind]["fundamental"])
        line["current"]["phase"] = angle
        point[f"L{n + 1}"] = line
    return point | {"capture": capture}


def _distortion(rng: Generator, frequency: float, fundamental: float) -> Data:
    highest = min(50, int(3000 / frequency))
    orders = {int(rng.choice([2, 3, 5, 7])), *rng.integers(2, highest + 1, 2).tolist()}
    harmonics = [
        {"order": k, "percent": _log_uniform(rng, 0.3, 10), "phase": rng.uniform(-180, 180)}
        for k in sorted(orders)
    ]
    wave: Data = {"harmonics": harmonics}
    if rng.random() < 0.5:
        wave["dc"] = fundamental * rng.uniform(-0.05, 0.05)
    extra = rng.random()
    if extra < 0.35:
        at = frequency * (rng.integers(1, 7) + rng.uniform(0.35, 0.65))
        wave["interharmonics"] = [{"frequency": at, "percent": _log_uniform(rng, 0.3, 5)}]
    elif extra < 0.7:
        harmonics[0]["fluctuating"] = True
        wave["modulation"] = {"depth": rng.uniform(2, 30), "frequency": rng.uniform(12, 20)}
    return wave
