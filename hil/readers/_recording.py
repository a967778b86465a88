"""What every reader is given and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hil import InputError
from hil.readers._codes import RecordingCode

Floats = NDArray[np.float64]

MAX_SAMPLES = 500_000_000  # in one file, over all its channels and records
MAX_CHANNELS = 1024
OVERLOAD = 9e37  # meters write 9.9E37 or 1E38
SHORT = 16  # beside longer arrays, one with fewer values is a setting
ASK = "give the sample rate with `rate`"
_MAX_TEXT_BYTES = 16 << 30
_LONG_BYTES = 8 << 20


@dataclass(frozen=True, eq=False)
class Channel:
    """One waveform, in `unit`. A value that the file lacks is NaN.

    `delay` is how many seconds after the first channel this one was sampled. `alias` is another
    name by which the file knows it.
    """

    name: str
    unit: str
    samples: Floats
    delay: float = 0.0
    alias: str = ""


@dataclass(frozen=True)
class Gap:
    """Sample `index` does not follow the one before it by one period. `cause` names the place."""

    index: int
    cause: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Channels of one length, sampled evenly at `sample_rate` (Hz) except across `gaps`.

    `label` tells the records of one file apart. `warnings` cast doubt on results; `notes` only
    say how the file was read. Each is an `estimators.Notice`, whose `code` is a `RecordingCode`.
    `nominal_frequency` (Hz) is the supply's, where the file states it.

    Samples that were taken unevenly are interpolated from their true times to `sample_rate`. Where
    the rate only drifts, `positions` gives the file's own instants, in periods of that rate.
    """

    source: Path
    sample_rate: float
    channels: tuple[Channel, ...]
    label: str = ""
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    nominal_frequency: float | None = None
    positions: Floats | None = None

    @property
    def length(self) -> int:
        """Samples in each channel."""
        return len(self.channels[0].samples)

    @property
    def title(self) -> str:
        """The file and, if it has several, the record."""
        return f"{self.source} ({self.label})" if self.label else str(self.source)


@dataclass(frozen=True, eq=False)
class Stream:
    """A record whose samples may still be in their file.

    `outline` describes it, and may hold `unread` in place of samples. `read` takes the indices
    of channels, a start and a stop, and gives an array of shape (channels, samples).
    """

    outline: Recording
    read: Callable[[Sequence[int], int, int], Floats]

    @classmethod
    def of(cls, recording: Recording) -> "Stream":
        def read(channels: Sequence[int], start: int, stop: int) -> Floats:
            return np.array([recording.channels[k].samples[start:stop] for k in channels])

        return cls(recording, read)


def unread(length: int) -> Floats:
    """A stand-in for so many samples, which takes no memory."""
    return np.broadcast_to(np.nan, length)


def is_long(file: Path) -> bool:
    """Whether to read it in blocks."""
    return file.stat().st_size > _LONG_BYTES


@dataclass(frozen=True)
class Options:
    """What the user has settled. See `read_recording`."""

    rate: float | None = None
    decimal: str | None = None
    time_column: str | None = None


def check_size(samples: int, channels: int) -> None:
    """Refuse a size beyond the limits. Call it before allocating."""
    if channels > MAX_CHANNELS:
        raise InputError(
            f"it has {channels:,} channels; the limit is {MAX_CHANNELS:,}",
            code=RecordingCode.TOO_LARGE,
            found=channels,
            limit=MAX_CHANNELS,
        )
    if samples > MAX_SAMPLES:
        raise InputError(
            f"it has {samples:,} samples in all; the limit is {MAX_SAMPLES:,}",
            code=RecordingCode.TOO_LARGE,
            found=samples,
            limit=MAX_SAMPLES,
        )


def check_text_size(path: Path) -> None:
    if path.stat().st_size > _MAX_TEXT_BYTES:
        raise InputError(
            f"it is larger than the limit for text, {_MAX_TEXT_BYTES >> 30} GiB",
            code=RecordingCode.TOO_LARGE,
            limit=_MAX_TEXT_BYTES,
        )
