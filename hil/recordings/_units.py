"""Volts and amperes as files spell them, and the factors of probes and transformers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers import Recording, RecordingCode
from hil.recordings._selection import Pair, select_channels, select_pairs

# "M" is left out: in a file written in capitals, MA and MV may be milli or mega.
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
_WORDS = {"kilo": "k", "milli": "m", "micro": "µ", "nano": "n"}
_UNIT = re.compile(
    rf"(?P<prefix>(?i:{'|'.join(_WORDS)})|[{''.join(_PREFIXES)}]?) ?"
    r"(?i:(?P<V>v|volts?)|a|amps?|amp[eè]res?)(?i: ?[ad]c)?"
)


def si_factor(unit: str, base: str) -> float | None:
    """How many of `base`, V or A, one `unit` is. None if it is another unit or an unknown one."""
    prefix, found = _parse(unit)
    return _PREFIXES[prefix] if found == base else None


def _parse(unit: str) -> tuple[str, str]:
    if not (match := _UNIT.fullmatch(unit.strip())):
        return "", ""
    return _WORDS.get(match["prefix"].lower(), match["prefix"]), "V" if match["V"] else "A"


def rescale(
    recording: Recording,
    factors: Sequence[tuple[str | int, float]] = (),
    pairs: Sequence[Pair] = (),
    voltage: float | None = None,
    current: float | None = None,
) -> Recording:
    """Multiply channels by their `factors`, and those of `pairs` by `voltage` and `current`.

    A channel keeps its unit, except that in a pair a factor turns an unknown unit into V or A, and
    a current probe's volts into amperes. A factor of -1 in `factors` only reverses the polarity.

    Channels are names, or numbers from 1. Raises InputError for one that is missing or given twice,
    and for a factor that is zero or not finite.
    """
    for factor in (*(factor for _, factor in factors), voltage, current):
        if factor is not None and not 1e-30 < abs(factor) < 1e30:
            raise InputError(
                f"a scale factor must be a finite number other than 0, not {factor:g}",
                code=RecordingCode.BAD_ARGUMENT,
                value=factor,
            )
    scales: dict[int, float] = {}
    for key, factor in factors:
        (index,) = select_channels(recording, [key])
        if index in scales:
            raise InputError(
                f"{recording.title}: `factors` is given twice for channel {index + 1}",
                code=RecordingCode.BAD_ARGUMENT,
                file=recording.source,
                channel=index + 1,
                arguments=("factors",),
            )
        scales[index] = factor
    bases = {}
    paired = select_pairs(recording, pairs)
    for side, (base, shared) in enumerate((("V", voltage), ("A", current))):
        for index in {pair[side] for pair in paired}:
            if shared is not None or scales.get(index, -1) != -1:
                bases[index] = base
                scales[index] = scales.get(index, 1) * (shared or 1)
    channels, notes = list(recording.channels), list(recording.notes)
    for index, factor in sorted(scales.items()):
        old = channels[index]
        prefix, found = _parse(old.unit)
        unit = old.unit
        if index in bases and found not in (bases[index], "A"):
            unit = prefix + bases[index]
        with np.errstate(over="ignore"):
            channels[index] = replace(old, samples=old.samples * factor, unit=unit)
        changed = f", from {old.unit or 'no unit'} to {unit}" if unit != old.unit else ""
        notes.append(
            Notice(
                f"{old.name} is multiplied by {factor:.9g}{changed}",
                code=RecordingCode.SCALED,
                channel=index + 1,
                factor=factor,
            )
        )
    return replace(recording, channels=tuple(channels), notes=tuple(notes))
