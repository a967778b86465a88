"""Trials of the calibrator's unconfirmed commands, judged by the waveform that they give."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hil.commissioning._findings import Finding
from hil.commissioning._probe import FREQUENCY, Probe, fit
from hil.commissioning._wiring import CURRENT_ANGLE
from hil.storage import Record
from instruments import Modulation, SourceSettings

_PHASES = {2: 25.0, 3: 70.0}
_PHASE_TOLERANCE = 3.0  # degrees; the conventions lie 50° or more apart
_RATE = 11.0  # of modulation, in hertz: no side band falls on the mains or its harmonics
_THIRD = 3 * FREQUENCY
_REPORT = "Compare the commands with the calibrator's manual, and report the difference."


@dataclass(frozen=True)
class _Shape:
    """`lines` maps hertz to percent of the fundamental, as `meaning` predicts."""

    commands: str
    meaning: str
    lines: Mapping[float, float]
    waveform: Mapping[str, Any] = field(default_factory=dict)
    flicker: Modulation | None = None


# The plain sine comes last, to show that nothing of the others outlives a reset.
SHAPES = {
    "fluctuating harmonic": _Shape(
        "FHAR:MOD",
        "the depth is the swing either way",
        {_THIRD: 20, _THIRD - _RATE: 4, _THIRD + _RATE: 4},
        {
            "harmonics": [{"order": 3, "percent": 20, "fluctuating": True}],
            "modulation": {"depth": 40, "frequency": _RATE},
        },
    ),
    "flicker": _Shape(
        "FLIC:STAT and FLIC:DEPT",
        "the depth is ΔV/V",
        {FREQUENCY - _RATE: 4, FREQUENCY + _RATE: 4},
        flicker=Modulation(16, _RATE),
    ),
    "inter-harmonics": _Shape(
        "IHAR:SIGN",
        "it takes state, amplitude and frequency",
        {83: 10, 131: 5},
        {"interharmonics": [{"frequency": 83, "percent": 10}, {"frequency": 131, "percent": 5}]},
    ),
    "plain sine": _Shape("*RST and MHAR:STAT OFF", "only the fundamental is left", {}),
}
_LINES = sorted({hertz for each in SHAPES.values() for hertz in each.lines})


def shape(probe: Probe, subject: str) -> Finding:
    wanted, name = SHAPES[subject], next(iter(probe.levels))
    step = probe.step(subject, {name: wanted.waveform})
    channel = replace(step.source.channels[name], flicker=wanted.flicker)  # plans have no flicker
    record = probe.measure(replace(step, source=SourceSettings(FREQUENCY, {name: channel})))
    found = fit(record, name, extras=_LINES)
    wrong = []
    for hertz, phasor in zip(_LINES, found.extra_phasors, strict=True):
        percent, expected = 100 * abs(phasor / found.phasors[0]), wanted.lines.get(hertz, 0)
        # An inter-harmonic's amplitude and frequency are only specified to 1 % and 500 ppm.
        if not abs(percent - expected) <= 0.2 + 0.05 * expected:
            wrong.append(f"{percent:.1f} % at {hertz:g} Hz, not {expected:g} %")
    if wrong:
        text = f"{wanted.commands} taken, but {name} has {'; '.join(wrong)}"
        advice = f"It was assumed that {wanted.meaning}. {_REPORT}"
        return Finding("problem", subject, text, advice)
    return Finding("ok", subject, f"{wanted.commands} taken and borne out: {wanted.meaning}")


def harmonic_phase(probe: Probe) -> Finding:
    """Does shifting a fundamental turn harmonic k by k times as much?"""
    subject, assumed = "harmonic phase", probe.bench.calibrator.harmonics_follow_fundamental
    harmonics = [{"order": k, "percent": 10, "phase": phase} for k, phase in _PHASES.items()]
    channels = {
        name: {"harmonics": harmonics} | ({"phase": CURRENT_ANGLE} if "current" in name else {})
        for name in probe.levels
    }
    step = probe.step(subject, channels)
    record = probe.measure(step)
    errors = {(name, k): e for name in channels for k, e in _phase_errors(record, name).items()}

    def explains(follows: bool) -> bool:
        # The driver adds the turn that it believes the instrument leaves out.
        turns = follows - assumed
        return all(
            abs(math.remainder(error - turns * k * step.point.shift(name), 360)) <= _PHASE_TOLERANCE
            for (name, k), error in errors.items()
        )

    (name, order), worst = max(errors.items(), key=lambda item: abs(item[1]))
    miss = f"harmonic {order} of {name} is {worst:+.1f}° from its setting"
    if explains(assumed) and explains(not assumed):
        text = "sine terms, positive leading; L1.voltage alone cannot show whether they follow"
        return Finding("warning", subject, text, "Check again once a current is measured.")
    if explains(assumed):
        text = f"{_convention(assumed)}, as the bench file says (within {abs(worst):.2f}°)"
        return Finding("ok", subject, text)
    if explains(not assumed):
        line = f"harmonics_follow_fundamental = {str(not assumed).lower()}"
        advice = f"In the bench file, under [calibrator], set {line}"
        return Finding("problem", subject, f"{_convention(not assumed)}, so {miss}", advice)
    advice = f"No value of harmonics_follow_fundamental explains that. {_REPORT}"
    return Finding("problem", subject, f"MHAR:HARM taken, but {miss}", advice)


def _convention(follows: bool) -> str:
    return f"harmonics {'follow' if follows else 'do not follow'} a shift of their fundamental"


def _phase_errors(record: Record, name: str) -> dict[int, float]:
    """Each harmonic against its own fundamental, which cancels the meter's delay."""
    phasors = fit(record, name, max(_PHASES)).phasors
    sines = {k: math.degrees(cmath.phase(z)) + 90 for k, z in enumerate(phasors, 1)}
    return {k: math.remainder(sines[k] - k * sines[1] - set_, 360) for k, set_ in _PHASES.items()}
