"""Takes the shape of a cycle from a user's recording, for the simulated source."""

import math
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import estimators
from hil._errors import InputError
from hil.config import Bench, ChannelKey, SourceRecording
from hil.readers import Recording, read_recording

Floats = NDArray[np.float64]

# Short enough that the mains' wander does not smear the harmonics.
_CYCLES = 10
_MOST_BLOCKS = 50
_LONGEST_SEARCH = 1 << 18


def with_recording(bench: Bench) -> Bench:
    """The bench with its source's recording read, so that a run never needs the file again."""
    table = bench.simulation.recording
    if not (bench.simulated and table) or table.shapes.keys() == table.channels.keys():
        return bench
    file = Path(table.file)
    try:
        if not file.is_absolute():
            raise InputError(f'{file}: load the bench from a file with visa = "simulated"')
        changed = file.stat().st_mtime_ns if file.exists() else None
        table = _with_shapes(table.model_dump_json(), changed)
    except InputError as error:
        raise InputError(f"the bench's simulation.recording: {error}") from None
    return bench.with_source_recording(table)


@lru_cache(maxsize=1)
def _with_shapes(description: str, changed: int | None) -> SourceRecording:
    """Remembered until the file changes, since the window checks its plan at every edit."""
    table = SourceRecording.model_validate_json(description)
    recording = read_recording(Path(table.file), table.rate)[0]
    rate = recording.sample_rate
    start, end = table.span or (0, recording.length / rate)
    if not start < end <= (recording.length + 1) / rate:
        raise InputError(f"span must rise, within the {recording.length / rate:.6g} s recorded")
    first, last = round(start * rate), round(end * rate)
    for gap in recording.gaps:
        if first < gap.index < last:
            raise InputError(f"{recording.title}: {gap.cause}; choose a span without this gap")
    waves = {key: _samples(recording, name, first, last) for key, name in table.channels.items()}
    leader = waves[min(waves, key=lambda key: (ChannelKey.parse(key).signal == "current", key))]
    try:
        found = estimators.estimate(leader[:_LONGEST_SEARCH], rate).frequency
        size = min(round(_CYCLES * rate / found), leader.size)
        count = min(leader.size // size, _MOST_BLOCKS)
        blocks = [
            slice(at, at + size) for at in np.linspace(0, leader.size - size, count, dtype=int)
        ]
        timed = [(block, estimators.estimate(leader[block], rate).frequency) for block in blocks]
        if any(abs(hertz / found - 1) > 0.05 for _, hertz in timed):
            raise InputError(f"{recording.title}: its frequency is not steady; choose a span")
        highest = max(1, min(table.harmonics, int(0.45 * rate / found)))
        shapes = {key: _shape(key, wave, rate, timed, highest) for key, wave in waves.items()}
    except estimators.EstimationError as error:
        raise InputError(f"{recording.title}: {error}") from None
    return table.model_copy(update={"shapes": shapes, "file": Path(table.file).name})


def _samples(recording: Recording, name: str, first: int, last: int) -> Floats:
    for channel in recording.channels:
        if name in (channel.name, channel.alias):
            if not np.isfinite(samples := channel.samples[first:last]).all():
                raise InputError(f"{recording.title}: {name!r} lacks values; choose a span")
            return samples
    names = ", ".join(repr(channel.name) for channel in recording.channels)
    raise InputError(f"{recording.title}: has no channel {name!r}, only {names}")


def _shape(
    key: str, wave: Floats, rate: float, timed: list[tuple[slice, float]], highest: int
) -> tuple[tuple[float, float], ...]:
    orders, rows = np.arange(1, highest + 1), []
    for block, hertz in timed:
        fit = estimators.fit_harmonics(wave[block], rate, hertz, orders.tolist())
        sines = 1j * np.asarray(fit.phasors)  # the fit's are cosines
        if abs(sines[0]) <= 0.2 * wave[block].std() or not np.ptp(wave[block]):
            raise InputError(f"the channel for {key} has hardly any fundamental at {hertz:.4g} Hz")
        rows.append(sines / abs(sines[0]) * np.exp(-1j * orders * np.angle(sines[0])))
    return tuple((float(abs(z)), math.degrees(np.angle(z))) for z in np.mean(rows, axis=0)[1:])
