"""What the readers of array files share: named values, and the checks before loading them."""

import math
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import check_size

MAX_DEPTH = 16
MAX_TEXT = 1000  # longer text is no unit or remark, and is not loaded
DEFLATE_RATIO = 1040  # deflate cannot pack tighter than 1032 to 1
_MAX_VARIABLES = 100_000
_MAX_UNPACKED = 16 << 30
# Libraries raise all of these for damaged bytes.
_DAMAGE = (
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass
class Variables:
    """A file's values by their full names, such as `scope.signals(2).values`."""

    arrays: dict[str, NDArray[Any]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    _values: int = 0
    _visited: int = 0

    def visit(self, depth: int = 0) -> None:
        self._visited += 1
        if self._visited > _MAX_VARIABLES:
            raise InputError(
                f"it has more variables than the limit of {_MAX_VARIABLES:,}",
                code=RecordingCode.TOO_LARGE,
                limit=_MAX_VARIABLES,
            )
        if depth > MAX_DEPTH:
            raise InputError(
                f"its structs are nested deeper than the limit of {MAX_DEPTH}",
                code=RecordingCode.TOO_LARGE,
                limit=MAX_DEPTH,
            )

    def reserve(self, name: str, shape: tuple[int, ...], item: int, held: int) -> int:
        """The number of values, if `held` bytes and the limits allow it. Call before loading."""
        if min(shape, default=0) < 0:
            raise InputError(
                f"it is damaged: '{name}' has a negative size",
                code=RecordingCode.DAMAGED,
                name=name,
            )
        count = math.prod(shape)
        if count * item > held:
            raise InputError(
                f"it is truncated or damaged: '{name}' declares {count:,} values "
                f"and the file holds at most {max(held, 0) // max(item, 1):,}",
                code=RecordingCode.TRUNCATED,
                name=name,
            )
        self._values += count * math.ceil(item / 8)
        check_size(self._values, 0)
        return count

    def leave_out(self, name: str, reason: str) -> None:
        self.left_out.append(
            Notice(f"'{name}' {reason}", code=RecordingCode.UNSUPPORTED, name=name)
        )


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, PermissionError):
        raise
    except _DAMAGE as error:
        raise InputError(
            f"it is truncated, damaged or no {kind} file ({error})", code=RecordingCode.DAMAGED
        ) from error


def check_archive(archive: zipfile.ZipFile, path: Path) -> None:
    """Refuse members that claim more than their bytes can unpack to."""
    members = archive.infolist()
    size = path.stat().st_size
    for member in members:
        if member.flag_bits & 1:
            raise InputError(
                "it is encrypted; save it without a password", code=RecordingCode.UNSUPPORTED
            )
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"'{member.filename}' is compressed in a way that is not read",
                code=RecordingCode.UNSUPPORTED,
            )
        size -= member.compress_size
        ratio = DEFLATE_RATIO if member.compress_type else 1
        if size < 0 or member.file_size > ratio * member.compress_size:
            raise InputError(
                f"it is damaged: '{member.filename}' declares {member.file_size:,} bytes, "
                "more than the file holds",
                code=RecordingCode.DAMAGED,
                name=member.filename,
            )
    if sum(member.file_size for member in members) > _MAX_UNPACKED:
        raise InputError(
            f"it unpacks to more than the limit of {_MAX_UNPACKED >> 30} GiB",
            code=RecordingCode.TOO_LARGE,
            limit=_MAX_UNPACKED,
        )
