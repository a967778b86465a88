"""The formats, and the choice among them."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from estimators import Notice
from hil import InputError
from hil._simulated import SIMULATED, WORDS
from hil.readers import _comtrade, _lvm, _mat, _numpy, _own, _tdms, _text, _twm, _wav, _xlsx
from hil.readers._codes import RecordingCode
from hil.readers._recording import Options, Recording, Stream

_HEAD_BYTES = 4096
_RATES = (1e-9, 1e15)


@dataclass(frozen=True)
class Format:
    """`recognises` sees the path and its first bytes. `read` leaves the path out of its errors.

    `stream` opens a long file to be read in blocks, or gives None to have it read whole.
    """

    name: str
    suffixes: tuple[str, ...]
    recognises: Callable[[Path, bytes], bool]
    read: Callable[[Path, Options], list[Recording]]
    stream: Callable[[Path, Options], Stream | list[Stream] | None] | None = None


# The first to recognise the content wins, so text, which accepts the most, stays last.
# COMTRADE's binary data can begin as MAT version 4 does, so it comes before that.
FORMATS = (
    Format("TWM folders", (".info",), _twm.recognises, _twm.read),
    Format("WAV", (".wav", ".wave"), _wav.recognises, _wav.read, _wav.stream),
    Format("FLAC", (".flac",), _wav.recognises_flac, _wav.read_flac, _wav.stream),
    Format("COMTRADE", (".cfg", ".cff"), _comtrade.recognises, _comtrade.read, _comtrade.stream),
    Format("our own records", (".h5",), _own.recognises, _own.read, _own.stream),
    Format("MAT", (".mat",), _mat.recognises, _mat.read),
    Format("NPY and NPZ", (".npy", ".npz"), _numpy.recognises, _numpy.read),
    Format("xlsx", (".xlsx", ".xlsm"), _xlsx.recognises, _xlsx.read),
    Format("TDMS", (".tdms",), _tdms.recognises, _tdms.read),
    Format("LVM", (".lvm",), _lvm.recognises, _lvm.read),
    Format("delimited text", (".csv", ".tsv", ".txt"), _text.recognises, _text.read),
)


def read_recording(
    path: str | os.PathLike[str],
    rate: float | None = None,
    *,
    decimal: str | None = None,
    time_column: str | None = None,
) -> list[Recording]:
    """Read every record of a file or a TWM folder.

    `rate` (Hz) supplies or overrides the sample rate. For text, `decimal` ("." or ",") and
    `time_column` (a name, a number from 1, or "none") settle what the file leaves open.
    Raises InputError, naming the file, the place and the cause. Its `code` is a `RecordingCode`.

    >>> from hil.readers import read_recording
    >>> rows = [[0.000, 1.5], [0.001, -0.5], [0.002, 2.0]]
    >>> np.savetxt("scope.csv", rows, delimiter=",", header="Time (s),U (V)", comments="")
    >>> (recording,) = read_recording("scope.csv")
    >>> print(f"{recording.sample_rate:g} S/s, {recording.channels[0].unit}, {recording.length}")
    1000 S/s, V, 3
    """
    source, options = Path(path), _options(rate, decimal, time_column)
    with _naming(source):
        head = _head(source)
        return [_settled(each, head, rate) for each in _choose(source, head).read(source, options)]


def open_streams(
    source: Path,
    rate: float | None = None,
    *,
    decimal: str | None = None,
    time_column: str | None = None,
) -> list[Stream]:
    """As `read_recording`, but a long file's samples stay on disk if its format allows."""
    options = _options(rate, decimal, time_column)
    with _naming(source):
        head = _head(source)
        chosen = _choose(source, head)
        stream = chosen.stream(source, options) if chosen.stream else None
        if stream is None:
            return [Stream.of(_settled(each, head, rate)) for each in chosen.read(source, options)]
        return [
            Stream(_settled(each.outline, head, rate), _naming(source)(each.read))
            for each in (stream if isinstance(stream, list) else [stream])
        ]


def _options(rate: float | None, decimal: str | None, time_column: str | None) -> Options:
    if rate is not None and not _RATES[0] <= rate <= _RATES[1]:
        raise InputError(
            f"`rate` must be a positive number of samples a second, not {rate:g}",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("rate",),
        )
    if decimal not in (None, ".", ","):
        raise InputError(
            f"`decimal` must be '.' or ',', not {decimal!r}",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("decimal",),
        )
    return Options(rate, decimal, time_column)


def _settled(record: Recording, head: bytes, rate: float | None) -> Recording:
    # Our exports mark simulated data in their first lines.
    return _with_rate(_marked(record) if WORDS in head else record, rate)


@contextmanager
def _naming(source: Path) -> Iterator[None]:
    """Whatever goes wrong becomes an InputError that names the file."""
    try:
        yield
    except InputError as error:
        if "file" in error.fields:
            raise
        raise error.reworded(f"{source}: {error}", file=source) from error
    except OSError as error:
        raise InputError(
            f"{error.filename or source}: {error.strerror or error}",
            code=RecordingCode.UNREADABLE,
            file=source,
        ) from error
    except MemoryError as error:
        raise InputError(
            f"{source}: it does not fit in this computer's memory",
            code=RecordingCode.TOO_LARGE,
            file=source,
        ) from error


def _head(path: Path) -> bytes:
    head = b""
    if not path.exists():
        raise InputError("there is no such file or folder", code=RecordingCode.MISSING_FILE)
    if not path.is_dir():
        if not path.is_file():
            raise InputError(
                "it is not a regular file; save the data to one first",
                code=RecordingCode.UNREADABLE,
            )
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if not head:
            raise InputError("the file is empty", code=RecordingCode.NO_SAMPLES)
    return head


def _choose(path: Path, head: bytes) -> Format:
    for candidate in FORMATS:
        if candidate.recognises(path, head):
            return candidate
    if path.is_dir():
        raise InputError(
            "this folder has no session.info or run.json, so it is no TWM measurement or run",
            code=RecordingCode.UNKNOWN_FORMAT,
        )
    for candidate in FORMATS:
        if path.suffix.lower() in candidate.suffixes:
            return candidate  # its reader can say best what is wrong
    names = ", ".join(candidate.name for candidate in FORMATS)
    raise InputError(
        f"its format is not known; these are: {names}", code=RecordingCode.UNKNOWN_FORMAT
    )


def _marked(record: Recording) -> Recording:
    return replace(record, warnings=tuple(dict.fromkeys((SIMULATED, *record.warnings))))


def _with_rate(record: Recording, rate: float | None) -> Recording:
    if rate is None:
        if not _RATES[0] <= record.sample_rate <= _RATES[1]:
            raise InputError(
                f"its sample rate comes to {record.sample_rate:g} Hz; give `rate`",
                code=RecordingCode.NO_RATE,
                found=record.sample_rate,
                arguments=("rate",),
            )
        return record
    warnings = record.warnings
    if not math.isclose(rate, record.sample_rate, rel_tol=1e-4):
        warnings += (
            Notice(
                f"`rate` {rate:.9g} overrides the file's own {record.sample_rate:.9g} Hz",
                code=RecordingCode.RATE_OVERRIDDEN,
                rate=rate,
                declared=record.sample_rate,
                arguments=("rate",),
            ),
        )
    return replace(record, sample_rate=float(rate), warnings=warnings)
