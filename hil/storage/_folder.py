"""The run folder: a manifest, the records and the files made from them."""

import hashlib
import json
import secrets
from datetime import datetime
from pathlib import Path
from typing import Self

from hil import __version__
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.config import Bench, Plan, validate
from hil.storage._atomic import checksum, write_whole
from hil.storage._manifest import RUN_FORMAT, UNSEALED, Manifest, PointState
from hil.storage._record import Record, read_record, write_record

MANIFEST = "run.json"


def now() -> datetime:
    """Local time with its offset, as certificates are dated."""
    return datetime.now().astimezone().replace(microsecond=0)


def _seal(head: bytes, tail: bytes) -> str:
    return hashlib.sha256(head + UNSEALED.encode() + tail).hexdigest()


class RunFolder:
    """A run on disk. Change `manifest`, then call `save`."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest

    @classmethod
    def create(cls, path: Path, plan: Plan, bench: Bench, seed: int | None = None) -> Self:
        """Start a run in a new or empty folder."""
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path}: exists already, and is never overwritten; choose another")
        try:
            # Of two runs that start at once, only one can make this.
            (path / "records").mkdir(parents=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be created: {error.strerror}") from None
        started = now()
        manifest = Manifest(
            software=__version__,
            id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
            simulated=bench.simulated,
            seed=seed,
            started=started,
            points=[PointState(name=point.name) for point in plan.points],
            plan=plan,
            bench=bench,
        )
        folder = cls(path, manifest)
        folder._take_in_letterhead()
        folder.save()
        return folder

    @classmethod
    def open(cls, path: Path) -> Self:
        """Open a run by its folder or its `run.json`."""
        path = path.parent if path.name == MANIFEST else path
        file = path / MANIFEST
        if not file.is_file():
            raise InputError(f"{path}: not a run folder, since it holds no {MANIFEST}")
        try:
            data = json.loads(file.read_bytes())
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: damaged: {error}") from None
        refuse_newer(data.get("format") if isinstance(data, dict) else None, RUN_FORMAT, file)
        manifest = validate(Manifest, data, str(file))
        if [each.name for each in manifest.points] != [each.name for each in manifest.plan.points]:
            raise InputError(f"{file}: damaged: its points are not those of its plan")
        return cls(path, manifest)

    def save(self) -> None:
        content = self.manifest.model_copy(update={"seal": UNSEALED}).model_dump_json(indent=1)
        head, _, tail = content.encode().rpartition(UNSEALED.encode())
        self.manifest.seal = _seal(head, tail)
        write_whole(self.path / MANIFEST, head + self.manifest.seal.encode() + tail)

    def faults(self) -> dict[str, str]:
        """The files that are "changed" or "missing" since they were written."""
        head, _, tail = (self.path / MANIFEST).read_bytes().rpartition(self.manifest.seal.encode())
        faults = {} if _seal(head, tail) == self.manifest.seal else {MANIFEST: "changed"}
        for name, expected in self.manifest.checksums.items():
            if not (self.path / name).is_file():
                faults[name] = "missing"
            elif checksum(self.path / name) != expected:
                faults[name] = "changed"
        return faults

    def write(self, name: str, content: bytes) -> None:
        """Write a file whole and note its checksum."""
        write_whole(self.path / name, content)
        self.note(name)

    def note(self, name: str) -> None:
        self.manifest.checksums[name] = checksum(self.path / name)

    def add_record(self, index: int, record: Record) -> None:
        """Store a capture of the plan's point `index`, counted from 0."""
        self._store(record, f"point{index + 1:04}-{record.repeat:03}", self._state(index).records)

    def add_rejected(self, index: int, record: Record) -> None:
        """Keep a capture that must not be analysed."""
        rejected = self._state(index).rejected
        self._store(record, f"point{index + 1:04}-rejected{len(rejected) + 1:03}", rejected)

    def records(self, index: int) -> list[Record]:
        return [read_record(self.path / name) for name in self._state(index).records]

    def _state(self, index: int) -> PointState:
        return self.manifest.points[index]

    def _store(self, record: Record, stem: str, listing: list[str]) -> None:
        name = f"records/{stem}.h5"
        write_record(record, self.path / name)
        self.note(name)
        listing.append(name)
        self.save()

    def _take_in_letterhead(self) -> None:
        """Copy the lab's logo and template, so that the run replays on any computer."""

        def copy(key: str, file: str) -> str:
            name = key + Path(file).suffix.lower()
            self.write(name, Path(file).read_bytes())
            return name

        self.manifest.bench = self.manifest.bench.with_letterhead(copy)

    def located_bench(self) -> Bench:
        """The stored bench, with the paths of the logo and template that this folder holds."""
        return self.manifest.bench.with_letterhead(lambda _, file: str(self.path / Path(file).name))
