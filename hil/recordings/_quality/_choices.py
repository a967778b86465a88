"""What the user settles for a power-quality analysis, and what is chosen where they do not."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from estimators import EstimationError, Notice, estimate
from hil import InputError
from hil.readers import Recording, RecordingCode, Stream
from hil.recordings._selection import misleading_numbers, select_channels
from hil.recordings._units import si_factor

_VALUES_AT_ONCE = 1 << 18
_PROBE_SECONDS, _PROBES = 1.0, 5
_MAINS_RANGE = (42.5, 69.0)
_VOLTS_OF_THE_120_V_LAMP = (90.0, 175.0)


@dataclass(frozen=True)
class QualitySettings:
    """`nominal_voltage` is in the channels' unit. None is chosen from the record, or asked for.

    `thresholds` are fields of `estimators.Thresholds`. `settling` is in seconds.
    """

    nominal_voltage: float | None = None
    nominal_frequency: float | None = None
    lamp: int | None = None
    settling: float = 120.0
    thresholds: Mapping[str, float] = field(default_factory=dict)
    channels: Sequence[str | int] = ()
    span: slice = field(default_factory=lambda: slice(None))


class Part(NamedTuple):
    """Some channels of a stream, from sample `start` to `stop`."""

    stream: Stream
    channels: Sequence[int]
    start: int
    stop: int

    def read(self, start: int, stop: int) -> np.ndarray:
        return self.stream.read(self.channels, max(start, self.start), min(stop, self.stop))

    def blocks(self) -> Iterator[tuple[int, np.ndarray]]:
        size = _VALUES_AT_ONCE // len(self.stream.outline.channels)
        for start in range(self.start, self.stop, size):
            yield start, self.read(start, start + size)

    def probes(self) -> list[np.ndarray]:
        """A few short stretches from all along it, since any one may lie in an event."""
        size = max(round(_PROBE_SECONDS * self.stream.outline.sample_rate), 1)
        starts = np.linspace(self.start, max(self.stop - size, self.start), _PROBES).astype(int)
        return [np.nan_to_num(self.read(at, at + size)) for at in np.unique(starts).tolist()]


def choose_channels(
    recording: Recording, wanted: Sequence[str | int], warnings: list[str]
) -> list[int]:
    """Those wanted. By default, the first three in volts, or else that are not in amperes."""
    channels = recording.channels
    chosen = select_channels(recording, wanted)
    warnings += misleading_numbers(recording, wanted)
    if not wanted:
        voltages = [k for k in chosen if si_factor(channels[k].unit, "V")]
        candidates = voltages or [k for k in chosen if not si_factor(channels[k].unit, "A")]
        if not candidates:
            raise InputError(
                f"{recording.title}: it holds only currents, and power quality is of voltages",
                code=RecordingCode.CHANNEL_CHOICE,
                file=recording.source,
            )
        chosen = [k for k in candidates if channels[k].unit == channels[candidates[0]].unit][:3]
        if len(chosen) < len(candidates):
            names = ", ".join(channels[k].name for k in chosen)
            text = f"of {len(candidates)} channels, {names} were taken; `channels` chooses others"
            warnings.append(
                Notice(text, code=RecordingCode.CHANNEL_CHOICE, arguments=("channels",))
            )
    units = dict.fromkeys(channels[k].unit for k in chosen)
    if len({si_factor(unit, "V") or unit for unit in units}) > 1:
        raise InputError(
            f"{recording.title}: one nominal voltage cannot serve channels in "
            f"{' and '.join(unit or 'no unit' for unit in units)}; choose others with `channels`",
            code=RecordingCode.UNITS,
            file=recording.source,
            arguments=("channels",),
        )
    return chosen


def without_missing(part: Part, warnings: list[str]) -> Part:
    """The longest stretch in which no channel lacks a value."""
    best, begins, missing = (part.start, part.start), part.start, 0
    for start, block in part.blocks():
        holes = start + np.flatnonzero(~np.isfinite(block).all(axis=0))
        edges = np.concatenate([[begins - 1], holes, [start + block.shape[1]]])
        k = int(np.diff(edges).argmax())
        if edges[k + 1] - edges[k] - 1 > best[1] - best[0]:
            best = int(edges[k]) + 1, int(edges[k + 1])
        begins, missing = int(edges[-2]) + 1, missing + len(holes)
    warnings.append(
        Notice(
            f"{missing:,} samples lack a value. Only the longest stretch without one was measured "
            f"(`span` {best[0]}:{best[1]})",
            code=RecordingCode.MISSING_VALUES,
            count=missing,
            span=best,
            arguments=("span",),
        )
    )
    return part._replace(start=best[0], stop=best[1])


def find_mains(part: Part) -> int:
    """50 or 60 Hz, by the signal. The file's word settles it only where the signal does not."""
    recording, found = part.stream.outline, []
    for probe in part.probes():
        try:
            strongest = probe[probe.std(axis=1).argmax()]
            found.append(estimate(strongest, recording.sample_rate, "ipdft").frequency)
        except EstimationError:
            continue
    usual = [hertz for hertz in found if _MAINS_RANGE[0] <= hertz <= _MAINS_RANGE[1]]
    stated = recording.nominal_frequency
    if usual:
        measured = float(np.median(usual))
        # Between 51 and 57.5 Hz the ranges of the two supplies overlap.
        if not (stated in (50, 60) and 51 <= measured <= 57.5):
            return 50 if measured < 55 else 60
    if stated in (50, 60):
        return round(stated or 0)
    seen = f"its frequency is near {np.median(found):.4g} Hz" if found else "it shows no tone"
    raise InputError(
        f"{recording.title}: {seen}, and these methods are for 50 and 60 Hz supplies. If it is "
        "one, give `nominal`",
        code=RecordingCode.NO_NOMINAL,
        file=recording.source,
        arguments=("nominal",),
    )


def ask_for_voltage(part: Part) -> InputError:
    recording = part.stream.outline
    level = float(np.median([probe.std(axis=1) for probe in part.probes()]))
    unit = recording.channels[part.channels[0]].unit
    return InputError(
        f"{recording.title}: events are judged against the declared voltage, so give "
        f"`nominal_voltage`. The record's level is about {level:.4g} {unit}".rstrip(),
        code=RecordingCode.NO_NOMINAL,
        file=recording.source,
        level=level,
        unit=unit,
        arguments=("nominal_voltage",),
    )


def choose_lamp(nominal_voltage: float, unit: str) -> int:
    volts = nominal_voltage * (si_factor(unit, "V") or 0)
    return 120 if _VOLTS_OF_THE_120_V_LAMP[0] <= volts < _VOLTS_OF_THE_120_V_LAMP[1] else 230
