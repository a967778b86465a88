"""A folder whose manifest holds the checksum of every other file, and a seal of its own."""

import hashlib
import shutil
import tempfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import ClassVar, Generic, Protocol, TypeVar

from hil._atomic import checksum, patiently, read_whole, staged, write_whole
from hil._errors import HilError, InputError
from hil.storage._manifest import UNSEALED
from hil.storage._record import Record, write_record


class _Sealed(Protocol):
    id: str
    checksums: dict[str, str]
    seal: str


M = TypeVar("M", bound=_Sealed)


def refuse_used(path: Path) -> None:
    """Raise InputError unless `path` is free, or an empty folder."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path}: exists already, and is never overwritten; choose another")


def _seal(head: bytes, tail: bytes) -> str:
    return hashlib.sha256(head + UNSEALED.encode() + tail).hexdigest()


class SealedFolder(Generic[M]):
    manifest_name: ClassVar[str]

    def __init__(self, path: Path, manifest: M) -> None:
        self.path = path
        self.manifest = manifest

    @classmethod
    def is_at(cls, path: Path) -> bool:
        return (path / cls.manifest_name).is_file()

    @property
    def manifest_file(self) -> Path:
        return self.path / self.manifest_name

    def faults(self, among: Collection[str] | None = None) -> dict[str, str]:
        """The files that are "changed" or "missing" since they were written.

        `among` names the only ones to check besides the manifest.
        """
        head, _, tail = read_whole(self.manifest_file).rpartition(self.manifest.seal.encode())
        faults = {} if _seal(head, tail) == self.manifest.seal else {self.manifest_name: "changed"}
        for name, expected in self.manifest.checksums.items():
            if among is not None and name not in among:
                continue
            if not (self.path / name).is_file():
                faults[name] = "missing"
            elif checksum(self.path / name) != expected:
                faults[name] = "changed"
        return faults

    def unlisted(self) -> list[str]:
        """Files in the folder of which the manifest has no checksum."""
        files = (
            each for each in (*self.path.glob("*"), *self.path.glob("records/*")) if each.is_file()
        )
        names = {each.relative_to(self.path).as_posix() for each in files}
        return sorted(names - {self.manifest_name, *self.manifest.checksums})

    def write(self, name: str, content: bytes) -> None:
        """Write a file whole and note its checksum."""
        write_whole(self.path / name, content)
        self.note(name)

    def copy(self, name: str, source: Path) -> None:
        """As `write`, for a file that need not fit in memory."""
        with staged(self.path / name) as partial:
            patiently(lambda: shutil.copyfile(source, partial))
        self.note(name)

    def note(self, name: str) -> None:
        self.manifest.checksums[name] = checksum(self.path / name)

    def _write_sealed(self, keys: bytes) -> None:
        """`keys` is the manifest's JSON without its seal and its closing brace."""
        head, tail = b'%s,\n "seal": "' % keys, b'"\n}'
        self.manifest.seal = _seal(head, tail)
        write_whole(self.manifest_file, head + self.manifest.seal.encode() + tail)

    def _write_record(self, record: Record, name: str) -> None:
        try:
            write_record(record, self.path / name)
        except HilError as error:
            spare = Path(tempfile.gettempdir(), f"hil-{self.manifest.id}-{Path(name).name}")
            with suppress(HilError):
                write_record(record, spare)
                error.add_note(f"That capture was saved as {spare} instead.")
            raise
        self.note(name)
