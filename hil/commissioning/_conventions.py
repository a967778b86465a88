"""Measures how the calibrator takes the settings that its manual leaves in doubt.

A read-back cannot tell: it gives the number that was sent. Each trial sends a number that is small
under every reading, and the waveform shows which reading holds.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace

from hil.acquisition import Step
from hil.commissioning._findings import Finding
from hil.commissioning._probe import FREQUENCY, Probe, fit
from hil.commissioning._waveforms import (
    FLICKER_LINES,
    INTERHARMONICS,
    MODULATION_RATE,
    REPORT_IT,
    Spectrum,
    clearest_channel,
)
from hil.commissioning._wiring import CURRENT_ANGLE
from hil.config import ChannelKey
from hil.storage import Record
from instruments import ChannelSettings, Modulation, SourceSettings

_PHASES = {2: 25.0, 3: 70.0}
_PHASE_TOLERANCE = 3.0  # degrees; the conventions lie 50° or more apart
_INTERHARMONICS = dict(zip(INTERHARMONICS, (20.0, 10.0), strict=True))  # percent of the fundamental
_THIRD, _DEPTH = 20.0, 40.0  # percent of the fundamental, and of that harmonic
_FLICKER_DEPTH = 16.0  # percent


def interharmonic_unit(probe: Probe) -> Finding:
    """At 5 V the number 1 is sent, which makes either 1 V or 0.05 V."""
    subject, key, name = "inter-harmonics", "interharmonic_unit", clearest_channel(probe)
    level = probe.levels[name]["fundamental"]
    sizes = {"absolute": 1.0, "percent": level / 100}  # of the tones, against the larger reading
    tones = [{"frequency": hertz, "percent": size} for hertz, size in _INTERHARMONICS.items()]
    step = probe.step(subject, {name: {"interharmonics": tones}})
    asked, scale = step.source.channels[name], sizes.get(_assumed(probe, key), 1.0)
    scaled = tuple(replace(tone, rms=tone.rms * scale) for tone in asked.interharmonics)
    spectrum = _measure(probe, step, replace(asked, interharmonics=scaled))
    predictions = {
        unit: {hertz: percent * size for hertz, percent in _INTERHARMONICS.items()}
        for unit, size in sizes.items()
    }
    meanings = {
        "absolute": "an amplitude is in volts or amperes",
        "percent": "an amplitude is in percent of the fundamental",
    }
    return _judged(probe, subject, key, spectrum, predictions, meanings)


def fluctuation_reference(probe: Probe) -> Finding:
    """A depth of 7.8 % is sent, which swings the harmonic by either 7.8 % or 40 %."""
    subject, key, name = "fluctuating harmonic", "fluctuation_reference", clearest_channel(probe)
    share = _THIRD / math.hypot(100, _THIRD)  # the harmonic's, of the waveform's rms
    depths = {"harmonic": _DEPTH * share, "waveform": _DEPTH}
    waveform = {
        "harmonics": [{"order": 3, "percent": _THIRD, "fluctuating": True}],
        "modulation": {"depth": _DEPTH, "frequency": MODULATION_RATE},
    }
    step = probe.step(subject, {name: waveform})
    asked, depth = step.source.channels[name], depths.get(_assumed(probe, key), depths["harmonic"])
    assert asked.modulation
    spectrum = _measure(
        probe, step, replace(asked, modulation=replace(asked.modulation, depth=depth))
    )
    centre = 3 * FREQUENCY
    side_bands = (centre - MODULATION_RATE, centre + MODULATION_RATE)
    predictions = {
        reference: {centre: _THIRD} | dict.fromkeys(side_bands, _THIRD * swing / 200)
        for reference, swing in depths.items()
    }
    meanings = {
        "harmonic": "the depth is the swing either way, in percent of the harmonic",
        "waveform": "the depth is the swing either way, in percent of the whole waveform",
    }
    return _judged(probe, subject, key, spectrum, predictions, meanings)


def flicker_depth(probe: Probe) -> Finding:
    """A depth of 8 % is sent, which makes a ΔV/V of either 8 % or 16 %."""
    subject, key, name = "flicker", "flicker_depth", clearest_channel(probe)
    depths = {"peak-to-peak": _FLICKER_DEPTH / 2, "either-way": _FLICKER_DEPTH}
    step = probe.step(subject, {name: {}})  # a plan has no flicker on a current

    def with_depth(depth: float) -> ChannelSettings:
        return replace(step.source.channels[name], flicker=Modulation(depth, MODULATION_RATE))

    larger = replace(step, source=SourceSettings(FREQUENCY, {name: with_depth(_FLICKER_DEPTH)}))
    asked = depths.get(_assumed(probe, key), depths["peak-to-peak"])
    spectrum = _measure(probe, larger, with_depth(asked))
    predictions = {way: dict.fromkeys(FLICKER_LINES, depth / 4) for way, depth in depths.items()}
    meanings = {
        "peak-to-peak": "the depth is ΔV/V, the whole swing",
        "either-way": "the depth is the swing either way, half of ΔV/V",
    }
    return _judged(probe, subject, key, spectrum, predictions, meanings)


def _assumed(probe: Probe, key: str) -> str:
    """Empty for a source that has no such option."""
    return str(probe.bench.calibrator.options.get(key, ""))


def _measure(probe: Probe, larger: Step, channel: ChannelSettings) -> Spectrum:
    """Ask for `channel`, with the limits, shunt and ranges of the larger reading."""
    name = clearest_channel(probe)
    fixed = replace(channel, range=probe.session.calibrator.check(larger.source)[name])
    record = probe.measure(replace(larger, source=SourceSettings(FREQUENCY, {name: fixed})))
    return Spectrum(record, name)


def _judged(
    probe: Probe,
    subject: str,
    key: str,
    spectrum: Spectrum,
    predictions: Mapping[str, Mapping[float, float]],
    meanings: Mapping[str, str],
) -> Finding:
    """`predictions` gives each reading's lines. The first is that of a source with no option."""
    assumed = _assumed(probe, key)
    expected = assumed or next(iter(predictions))
    readings = predictions if assumed else [expected]
    fitting = [each for each in readings if not spectrum.departures(predictions[each])]
    if not fitting:
        text = f"{spectrum.name} has {'; '.join(spectrum.departures(predictions[expected]))}"
        advice = f"No value of {key} explains that. {REPORT_IT}" if assumed else REPORT_IT
        return Finding("problem", subject, text, advice)
    found = fitting[0]
    if len(fitting) > 1 or not spectrum.resolves(predictions[found]):
        text = f"{spectrum.name} is too noisy to show how the calibrator takes this setting"
        return Finding("warning", subject, text, "Check again with a meter on a voltage.")
    text = f"{meanings[found]} ({spectrum.quote(predictions[found])})"
    return _measured(subject, text, key, found, assumed or None)


def _measured(
    subject: str, text: str, key: str, found: str | bool, assumed: str | bool | None
) -> Finding:
    if assumed is None:
        return Finding("ok", subject, text)
    if found == assumed:
        return Finding("ok", subject, f"{text}, as the bench file has it", measured={key: found})
    finding = Finding("problem", subject, text, measured={key: found})
    return replace(finding, advice=f"In the bench file, under [calibrator], set {finding.lines[0]}")


def harmonic_phase(probe: Probe) -> Finding:
    """Does shifting a fundamental turn harmonic k by k times as much?"""
    subject, key = "harmonic phase", "harmonics_follow_fundamental"
    option = probe.bench.calibrator.options.get(key)
    assumed = option is not False
    harmonics = [{"order": k, "percent": 10, "phase": phase} for k, phase in _PHASES.items()]
    channels = {
        name: {"harmonics": harmonics}
        | ({"phase": CURRENT_ANGLE} if ChannelKey.parse(name).signal == "current" else {})
        for name in probe.levels
    }
    step = probe.step(subject, channels)
    record = probe.measure(step)
    errors = {(name, k): e for name in channels for k, e in _phase_errors(record, name).items()}

    def explains(follows: bool) -> bool:
        # The driver adds the turn that it believes the instrument leaves out.
        turns = int(follows) - int(assumed)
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
        text = f"{_convention(assumed)} (within {abs(worst):.2f}°)"
        return _measured(subject, text, key, assumed, option)
    if option is None:
        return Finding("problem", subject, miss, REPORT_IT)
    if explains(not assumed):
        return _measured(
            subject, f"{_convention(not assumed)}, so {miss}", key, not assumed, option
        )
    return Finding("problem", subject, miss, f"No value of {key} explains that. {REPORT_IT}")


def _convention(follows: bool) -> str:
    return f"harmonics {'follow' if follows else 'do not follow'} a shift of their fundamental"


def _phase_errors(record: Record, name: str) -> dict[int, float]:
    """Each harmonic against its own fundamental, which cancels the meter's delay."""
    phasors = fit(record, name, max(_PHASES)).phasors
    sines = {k: math.degrees(cmath.phase(z)) + 90 for k, z in enumerate(phasors, 1)}
    return {k: math.remainder(sines[k] - k * sines[1] - set_, 360) for k, set_ in _PHASES.items()}
