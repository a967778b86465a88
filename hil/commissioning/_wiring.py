"""Trials of the trigger cables and the signal leads."""

import math
from contextlib import nullcontext
from dataclasses import replace

import estimators
from hil.acquisition import ImpossibleSetting
from hil.analysis import screen_record
from hil.commissioning._findings import Finding
from hil.commissioning._probe import FREQUENCY, Probe, channel_of, fit
from hil.config import ChannelKey
from hil.storage import Record
from instruments import LostTriggers

CURRENT_ANGLE = -40.0
_PULSES = 256
_DC = 0.2  # of the fundamental; its sign shows the polarity, which one sine cannot
_STRAY = 0.1  # of the signal: more than this on another meter is no crosstalk
_FREQUENCY_TOLERANCE = 300e-6  # a meter's timer may be 100 ppm off, and a source 50 ppm
_ADVICE = {
    "open lead": "Check the leads, and that meter and calibrator use the terminals that are wired.",
    "wrong shunt": "Fit the shunt that was asked for, or correct its `resistance`.",
    "overload": "An open input can float beyond its range. Check the leads and the shunt.",
    "sample offset": "Keep the trigger cables short, and away from the current leads.",
    "unsettled source": "Raise `settling_time` under [calibrator].",
    "wrong waveform": "Look for a transformer or capacitor in the path, which would block DC.",
}
_OTHERWISE = "Compare the leads, shunt and divider with the wiring diagram and the bench file."


def trigger(probe: Probe, name: str) -> Finding:
    """One meter at a time, so that every bad cable is named.

    The output stays off, unless the pulses are the source's own.
    """
    bench, subject = probe.bench, f"{name} trigger"
    master = None if bench.clock else bench.meter[0].name
    step = probe.plain(subject)
    meters = tuple(setup for setup in step.meters if setup.meter in (name, master))
    source = "the generator's output" if master is None else f"the trigger output of {master!r}"
    is_own = bool(bench.clock and bench.clock.sheet.sources)
    if is_own:
        source = "the calibrator's sample reference output"
    try:
        with probe.session.energised(step) if is_own else nullcontext():
            probe.session.capture(replace(step, meters=meters, samples=_PULSES))
    except LostTriggers as error:
        advice = f"Connect {source} to the trigger input of {name!r}, with no 50 Ω terminator."
        return Finding("problem", subject, str(error).removeprefix(f"{name}: "), advice)
    source = "its own timer" if name == master else source
    return Finding("ok", subject, f"{_PULSES} readings for {_PULSES} pulses from {source}")


def channel(probe: Probe, name: str) -> Finding:
    subject, level = f"{name} wiring", probe.levels[name]["fundamental"]
    try:
        step = probe.alone(name, {"dc": _DC * level})
    except ImpossibleSetting:
        step = probe.alone(name, {})
    record = probe.measure(step)
    own = channel_of(record, name)
    meter = next(each for each in probe.bench.meter if each.name == own.meter)
    expected = level * meter.transfer(probe.bench.shunt_named(own.shunt or ""))
    heard = {each.meter: _heard(record, each.measures) for each in record.channels}
    if strays := [m for m, volts in heard.items() if m != own.meter and volts > _STRAY * expected]:
        others = " and ".join(map(repr, strays))
        if heard[own.meter] > _STRAY * expected:
            return Finding("problem", subject, f"it also reaches {others}", _OTHERWISE)
        text = f"swapped meters: it reaches {others}, not {own.meter!r}"
        advice = "Move the leads, or exchange the meters' `resource` lines in the bench file."
        return Finding("problem", subject, text, advice)
    fault = screen_record(step.point, record, probe.bench)
    if fault and fault.kind == "reversed polarity":
        advice = f"Exchange HI and LO between the source and {own.meter!r}."
        return Finding("problem", subject, "reversed polarity: positive DC reads negative", advice)
    if fault:
        return Finding("problem", subject, str(fault), _ADVICE.get(fault.kind, _OTHERWISE))
    applied = f"{level:.3g} A in shunt {own.shunt!r}" if own.shunt else f"{level:.3g} V"
    share = 100 * heard[own.meter] / expected
    text = f"{applied} reaches only {own.meter!r}, and reads {share:.1f} %"
    if not step.point.channels()[name].dc:
        text += "; the source adds no DC, so only the angles between channels show polarity"
    return Finding("ok", subject, text)


def _heard(record: Record, name: str) -> float:
    """Volts rms of the test signal. An idle input floats and hums, which must not count."""
    found = fit(record, name)
    peak = float(abs(found.phasors[0]))
    return peak / math.sqrt(2) if peak > found.noise_rms / 4 else 0.0


def together(probe: Probe) -> Finding:
    """Only with every channel on do the angles, and a shift of whole samples, show."""
    subject = "all channels"
    angles = {
        name: {"phase": CURRENT_ANGLE} if ChannelKey.parse(name).signal == "current" else {}
        for name in probe.levels
    }
    step = probe.step(subject, angles)
    record = probe.measure(step)
    if fault := screen_record(step.point, record, probe.bench):
        advice = (
            "Each channel is right by itself, so the calibrator may count angles otherwise than "
            "assumed: positive leading, and a current's from its own voltage. Please report it."
        )
        return Finding("problem", subject, str(fault), _ADVICE.get(fault.kind, advice))
    volts = channel_of(record, next(iter(probe.levels))).volts
    frequency = estimators.estimate(volts, record.sample_rate).frequency
    text = f"{frequency:.4f} Hz for a setting of {FREQUENCY} Hz"
    is_precise = probe.bench.calibrator.control == "bus"
    if is_precise and abs(frequency / FREQUENCY - 1) > _FREQUENCY_TOLERANCE:
        advice = "Check the sample clock and the calibrator's frequency against a counter."
        return Finding("problem", subject, text, advice)
    if len(probe.levels) > 1:
        text = f"in step and at their set angles; {text}"
    return Finding("ok", subject, f"set-up commands taken; {text}")
