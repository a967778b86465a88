"""The run folder: a manifest, the records and the files made from them."""

import dataclasses
import json
import secrets
from collections.abc import Collection, Iterator, Mapping
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Self

from hil import __version__
from hil._atomic import (
    PARTIAL,
    PathLike,
    free_name,
    read_whole,
    remove,
    staged,
)
from hil._errors import HilError, InputError
from hil._run_folders import MANIFEST
from hil._versions import refuse_newer
from hil.config import Bench, Plan, validate
from hil.storage._manifest import RUN_FORMAT, Manifest, PointState, SourceRun
from hil.storage._record import Record, read_record
from hil.storage._samples import Samples
from hil.storage._sealed import SealedFolder, refuse_used

TRANSCRIPT = "bus.jsonl"
AS_FOUND = "as-found.json"
# Written again whenever a run is finished, so an interruption may leave them in any state.
_DERIVED = ("truth.json", "results.json", "results.csv", "certificate.pdf", "certificate.xml")


def now() -> datetime:
    """Local time with its offset, as certificates are dated."""
    return datetime.now().astimezone().replace(microsecond=0)


def unused_folder(parent: Path, stem: str | None = None) -> Path:
    """A path that does not exist yet: `stem`, by default the time, with a number if need be."""
    return free_name(parent, stem or f"{now():%Y%m%d-%H%M%S}")


def _record_name(index: int, kind: str, earlier: list[str]) -> str:
    return f"records/point{index + 1:04}-{kind}{len(earlier) + 1:03}.h5"


class RunFolder(SealedFolder[Manifest]):
    """A run on disk. Change `manifest`, then call `save`."""

    manifest_name = MANIFEST

    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(path, manifest)
        self._setup: tuple[Plan, Bench, bytes] | None = None

    @classmethod
    def create(
        cls,
        path: Path,
        plan: Plan,
        bench: Bench,
        seed: int | None = None,
        readings: Mapping[str, dict[str, list[float]]] | None = None,
        source: SourceRun | None = None,
    ) -> Self:
        """Start a run, or a replay of `source`, in a new or empty folder.

        `readings` are by point name.
        """
        refuse_used(path)
        given = readings or {}
        started = now()
        manifest = Manifest(
            software=__version__,
            id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
            simulated=bench.simulated,
            seed=seed,
            started=started,
            source=source,
            points=[
                PointState(name=point.name, readings=given.get(point.name, {}))
                for point in plan.points
            ],
            plan=plan,
            bench=bench,
        )
        # A new folder appears whole, so that whatever a kill leaves can be resumed.
        with nullcontext(path) if path.exists() else staged(path, overwrite=False) as place:
            folder = cls(place, manifest)
            try:
                (place / "records").mkdir(parents=True)
                folder._take_in_letterhead()
            except OSError as error:
                raise InputError(f"{path}: cannot be created: {error.strerror}") from None
            folder.save()
        folder.path = path
        return folder

    @classmethod
    def open(cls, path: PathLike) -> Self:
        """Open a run by its folder or its `run.json`."""
        path = Path(path)
        path = path.parent if path.name == MANIFEST else path
        file = path / MANIFEST
        if not file.is_file():
            raise InputError(f"{path}: not a run folder, since it holds no {MANIFEST}")
        try:
            data = json.loads(read_whole(file))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: damaged: {error}") from None
        refuse_newer(data.get("format") if isinstance(data, dict) else None, RUN_FORMAT, file)
        manifest = validate(Manifest, data, str(file))
        if [each.name for each in manifest.points] != [each.name for each in manifest.plan.points]:
            raise InputError(f"{file}: damaged: its points are not those of its plan")
        return cls(path, manifest)

    def save(self) -> None:
        self.manifest.format = RUN_FORMAT  # a resumed run of format 1 gains the newer keys
        changing = self.manifest.model_dump_json(indent=1, exclude={"plan", "bench", "seal"})
        self._write_sealed(changing.encode().removesuffix(b"\n}") + b"," + self._setup_json())

    def _setup_json(self) -> bytes:
        """The plan and the bench are most of a file that is saved after every capture."""
        plan, bench = self.manifest.plan, self.manifest.bench
        if not (self._setup and self._setup[0] is plan and self._setup[1] is bench):
            whole = self.manifest.model_dump_json(indent=1, include={"plan", "bench"}).encode()
            self._setup = plan, bench, whole.removeprefix(b"{").removesuffix(b"\n}")
        return self._setup[2]

    def refuse_damaged(self, among: Collection[str] | None = None) -> None:
        if faults := self.faults(among):
            listed = "".join(f"\n{self.path / name}: {fault}" for name, fault in faults.items())
            raise HilError(
                f"{self.path} fails its checksums, so nothing is certified from it:{listed}"
            )

    def recover(self) -> None:
        """Make an interrupted run consistent: drop half-written files, and list whole records."""
        for name in _DERIVED:
            self.manifest.checksums.pop(name, None)
        self.refuse_damaged()
        (self.path / "records").mkdir(exist_ok=True)
        for name in self.unlisted():
            if name.endswith(PARTIAL):
                remove(self.path / name)
        for index, state in enumerate(self.manifest.points):
            for listing, kind in ((state.records, ""), (state.rejected, "rejected")):
                while (self.path / (name := _record_name(index, kind, listing))).exists():
                    if read_record(self.path / name).point != state.name:
                        raise HilError(f"{self.path / name}: is not a capture of {state.name!r}")
                    self.note(name)
                    listing.append(name)

    def add_record(self, index: int, record: Record) -> None:
        """Store a capture of the plan's point `index`, counted from 0."""
        records = self._state(index).records
        self._store(record, _record_name(index, "", records), records)

    def add_rejected(self, index: int, record: Record) -> None:
        """Keep a capture that must not be analysed."""
        rejected = self._state(index).rejected
        self._store(record, _record_name(index, "rejected", rejected), rejected)

    def records(self, index: int) -> list[Record]:
        return [self.record(name) for name in self._state(index).records]

    def record(self, name: str) -> Record:
        """One capture, with the surroundings that the run knows of."""
        record = read_record(self.path / name)
        return dataclasses.replace(record, surroundings=self.manifest.surroundings(record.started))

    def _state(self, index: int) -> PointState:
        return self.manifest.points[index]

    def _store(self, record: Record, name: str, listing: list[str]) -> None:
        self._write_record(record, name)
        listing.append(name)
        self.save()

    def _take_in_letterhead(self) -> None:
        """Copy the lab's logo and template, so that the run replays on any computer."""

        def copy(key: str, file: str) -> str:
            name = key + Path(file).suffix.lower()
            self.write(name, read_whole(Path(file)))
            return name

        self.manifest.bench = self.manifest.bench.with_letterhead(copy)

    def located_bench(self) -> Bench:
        """The stored bench, with the paths of the logo and template that this folder holds."""
        return self.manifest.bench.with_letterhead(lambda _, file: str(self.path / Path(file).name))


def stored_samples(folder: Path, meter: str) -> Iterator[Samples]:
    """All of one meter's samples in a run: what the hashes in its transcript stand for."""
    run = RunFolder.open(folder)
    for state in run.manifest.points:
        for name in (*state.records, *state.rejected):
            channels = read_record(run.path / name).channels
            yield from (each.samples for each in channels if each.meter == meter)
