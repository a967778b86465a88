"""NumPy's NPY and NPZ files. Nothing is ever unpickled."""

import io
import tokenize
import warnings
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hil import InputError
from hil.readers._arrays import to_recordings
from hil.readers._codes import RecordingCode
from hil.readers._recording import Options, Recording
from hil.readers._variables import MAX_TEXT, Variables, check_archive, damage_reported

_MAGIC = b"\x93NUMPY"
_MAX_HEADER = 1 << 16


def recognises(path: Path, head: bytes) -> bool:
    first_member = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    return head.startswith(_MAGIC) or (head[:4] == b"PK\3\4" and first_member.endswith(b".npy"))


def read(path: Path, options: Options) -> list[Recording]:
    found = Variables()
    with damage_reported("NPY or NPZ"), path.open("rb") as file:
        if file.read(2) != b"PK":
            file.seek(0)
            _load(file, path.stat().st_size, "", found)
        else:
            with zipfile.ZipFile(file) as archive:
                check_archive(archive, path)
                for member in archive.infolist():
                    if member.filename.endswith(".npy"):
                        with archive.open(member) as stream:
                            _load(stream, member.file_size, member.filename[:-4], found)
    return to_recordings(path, found, options)


def _load(stream: IO[bytes], size: int, name: str, found: Variables) -> None:
    title = name or "array"
    head = io.BytesIO(stream.read(_MAX_HEADER))
    major, _ = np.lib.format.read_magic(head)
    if major not in (1, 2, 3):
        raise InputError(
            f"it is in version {major} of the NPY format; 1 to 3 can be read",
            code=RecordingCode.UNSUPPORTED,
            version=major,
        )
    parse = (
        np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
    )
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
            shape, fortran, dtype = parse(head, max_header_size=_MAX_HEADER)
    except tokenize.TokenError as error:
        raise InputError(
            f"the header of '{title}' is damaged", code=RecordingCode.DAMAGED, name=title
        ) from error
    if dtype.hasobject:
        found.leave_out(title, "holds pickled objects, which are never loaded; save plain arrays")
        return
    count = found.reserve(title, shape, dtype.itemsize, size - head.tell())
    if count * dtype.itemsize:
        stream.seek(head.tell())
        values = np.frombuffer(stream.read(count * dtype.itemsize), dtype, count)
        _add(name, values.reshape(shape, order="F" if fortran else "C"), found, major == 3)


def _add(name: str, values: NDArray[Any], found: Variables, utf8: bool) -> None:
    found.visit(name.count("."))
    if values.dtype.names:
        for key in values.dtype.names:
            field = key.encode("latin-1").decode() if utf8 else key
            _add(f"{name}.{field}" if name else field, values[key], found, utf8)
    elif values.dtype.kind in "biufcmM":
        found.arrays[name or "channel"] = values
    elif values.dtype.kind == "U" and values.size == 1 and values.nbytes <= MAX_TEXT:
        coding = "utf-32-be" if values.dtype.str[0] == ">" else "utf-32-le"
        found.texts[name] = values.tobytes().decode(coding, "replace").rstrip("\0")
    elif values.size > 1024:
        found.leave_out(name or "array", "holds text, not numbers")
