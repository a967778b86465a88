"""WAV and FLAC files, as fractions of full scale."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._padding import before_zeros
from hil.readers._recording import (
    Channel,
    Floats,
    Options,
    Recording,
    Stream,
    check_size,
    is_long,
    unread,
)

_UNKNOWN_SIZE = 0xFFFFFFFF
_MAX_CHUNKS = 10_000
_SUSPECT_ZEROS = 8  # samples
_BLOCK = 1 << 20  # values
_FULL_SCALE = 1 - 2**-15
_CLIPPED = 0.01  # a 16-bit sine that just fills the scale has 0.4 % of its samples at the ends


def recognises(path: Path, head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RIFX", b"RF64") and head[8:12] == b"WAVE"


def recognises_flac(path: Path, head: bytes) -> bool:
    return head[:4] == b"fLaC"


def read(path: Path, options: Options) -> list[Recording]:
    return _read_sound(path, "WAV", _check_length(path))


def read_flac(path: Path, options: Options) -> list[Recording]:
    return _read_sound(path, "FLAC", [])


def stream(path: Path, options: Options) -> Stream | None:
    """One pass finds what `read` would warn of."""
    if not is_long(path):
        return None
    with path.open("rb") as file:
        kind = "FLAC" if recognises_flac(path, file.read(4)) else "WAV"
    warnings = _check_length(path) if kind == "WAV" else []
    with _opened(path, kind) as sound:
        check_size(0, sound.channels)
        rate, coding, declared = sound.samplerate, sound.subtype, sound.frames
        held = sounding = 0  # zeros may begin inside sample `sounding`, the last that is not 0
        clipped = np.zeros(sound.channels)
        while len(block := sound.read(_BLOCK // sound.channels, dtype="float32", always_2d=True)):
            if block[-1].any():
                sounding = held + len(block) - 1
            elif block.any():
                sounding = held + int(np.flatnonzero(block.any(axis=1))[-1])
            if max(block.max(), -block.min()) >= _FULL_SCALE:
                clipped += np.count_nonzero(np.abs(block) >= _FULL_SCALE, axis=0)
            held += len(block)
    _check_held(kind, held, declared)
    warnings += _lossy(coding)
    if 0 < sounding < held - _SUSPECT_ZEROS:
        warnings.append(_ends_in_zeros(sounding, held))
        held = sounding
    channels = tuple(Channel(f"channel {n + 1}", "FS", unread(held)) for n in range(len(clipped)))
    warnings += _clipping(coding, channels, clipped / held)

    def read_block(indices: Sequence[int], start: int, stop: int) -> Floats:
        with _opened(path, kind) as sound:
            sound.seek(start)
            samples: Floats = sound.read(stop - start, dtype="float64", always_2d=True)
        return samples.T[list(indices)]

    return Stream(Recording(path, float(rate), channels, warnings=tuple(warnings)), read_block)


@contextmanager
def _opened(path: Path, kind: str) -> Iterator[Any]:
    import soundfile

    try:
        with soundfile.SoundFile(path) as sound:
            yield sound
    except soundfile.LibsndfileError as error:
        raise InputError(
            f"this {kind} file cannot be read: {error.error_string}", code=RecordingCode.DAMAGED
        ) from error


def _read_sound(path: Path, kind: str, warnings: list[str]) -> list[Recording]:
    with _opened(path, kind) as sound:
        check_size(sound.frames * sound.channels, sound.channels)
        samples = sound.read(sound.frames, dtype="float64", always_2d=True)
        rate, coding, declared = sound.samplerate, sound.subtype, sound.frames
    _check_held(kind, len(samples), declared)
    warnings += _lossy(coding)
    samples = _without_padding(samples, warnings)
    channels = tuple(
        Channel(f"channel {number}", "FS", np.ascontiguousarray(column))
        for number, column in enumerate(samples.T, 1)
    )
    shares = (np.mean(np.abs(channel.samples) >= _FULL_SCALE) for channel in channels)
    warnings += _clipping(coding, channels, shares)
    return [Recording(path, float(rate), channels, warnings=tuple(warnings))]


def _check_held(kind: str, held: int, declared: int) -> None:
    if not held:
        raise InputError(f"this {kind} file holds no samples", code=RecordingCode.NO_SAMPLES)
    if held < declared:
        raise InputError(
            f"this {kind} file is truncated: its header declares {declared:,} samples and it "
            f"holds {held:,}",
            code=RecordingCode.TRUNCATED,
            declared=declared,
            found=held,
        )


def _lossy(coding: str) -> list[str]:
    if coding.startswith(("PCM", "FLOAT", "DOUBLE")):
        return []
    text = f"its coding, {coding}, is lossy, which adds noise and distortion"
    return [Notice(text, code=RecordingCode.LOSSY, coding=coding)]


def _clipping(coding: str, channels: Sequence[Channel], shares: Iterable[Any]) -> list[str]:
    if not coding.startswith("PCM"):
        return []
    return [
        Notice(
            f"{channel.name} may be clipped: {100 * share:.3g} % of its samples are at full scale",
            code=RecordingCode.CLIPPED,
            name=channel.name,
            share=float(share),
        )
        for channel, share in zip(channels, shares, strict=True)
        if share > _CLIPPED
    ]


def _without_padding(samples: Floats, warnings: list[str]) -> Floats:
    if samples[-_SUSPECT_ZEROS:].any():
        return samples
    if 0 < (sound := before_zeros(np.asarray(samples.any(axis=1)))) < len(samples):
        warnings.append(_ends_in_zeros(sound, len(samples)))
    return samples[: sound or None]


def _ends_in_zeros(sound: int, held: int) -> Notice:
    return Notice(
        f"it ends in zeros, as after a crash or a broken copy: only the {sound:,} of its "
        f"{held:,} samples that lie before them were read",
        code=RecordingCode.TRUNCATED,
        samples=sound,
    )


def _check_length(path: Path) -> list[str]:
    """Compare the header with the file's size, which libsndfile does in silence."""
    with path.open("rb") as file:
        head = file.read(12)
        if not recognises(path, head):
            raise InputError(
                "it does not begin with a WAV header", code=RecordingCode.UNKNOWN_FORMAT
            )
        order = ">" if head[:4] == b"RIFX" else "<"
        frame, long_size = 1, None
        for _ in range(_MAX_CHUNKS):
            start = file.tell() + 8
            chunk = file.read(24)
            if len(chunk) < 8:
                break
            name, size = struct.unpack_from(order + "4sI", chunk)
            if name == b"data":
                if size == _UNKNOWN_SIZE and long_size is not None:
                    size = long_size
                file.seek(start + size + size % 2)
                return _compare(size, path.stat().st_size - start, frame, file.read(4))
            if name == b"fmt " and len(chunk) == 24:
                frame = max(1, struct.unpack_from(order + "H", chunk, 20)[0])
            elif name == b"ds64" and len(chunk) == 24:
                long_size = struct.unpack_from("<Q", chunk, 16)[0]
            file.seek(start + size + size % 2)
    raise InputError(
        "this WAV file is truncated or damaged: it ends before its samples begin",
        code=RecordingCode.TRUNCATED,
    )


def _compare(declared: int, held: int, frame: int, following: bytes) -> list[str]:
    if declared == _UNKNOWN_SIZE:
        return [
            Notice(
                "its header gives no length, as in a streamed file; it was read to its end",
                code=RecordingCode.HEADER_DISAGREES,
            )
        ]
    counts = f"its header declares {declared // frame:,} samples and it holds {held // frame:,}"
    if declared > held:
        raise InputError(
            f"this WAV file is truncated: {counts}",
            code=RecordingCode.TRUNCATED,
            declared=declared // frame,
            found=held // frame,
        )
    is_chunk = following.replace(b" ", b"").replace(b"_", b"").isalnum()
    if held - declared > max(frame, 8) and not is_chunk:
        if declared == 0:
            raise InputError(
                f"this WAV file was never closed: {counts}",
                code=RecordingCode.TRUNCATED,
                declared=declared // frame,
                found=held // frame,
            )
        return [
            Notice(
                f"{counts}; the rest was not read",
                code=RecordingCode.HEADER_DISAGREES,
                declared=declared // frame,
                found=held // frame,
            )
        ]
    return []
