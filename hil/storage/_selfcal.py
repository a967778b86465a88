"""The folder of a self-calibration: its manifest, its raw records and the bus transcript."""

import json
import secrets
from datetime import datetime
from pathlib import Path
from typing import Annotated, Final, Literal, Self

from pydantic import BaseModel, ConfigDict

from hil import __version__
from hil._atomic import read_whole
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.config import Bench, as_stored, validate
from hil.storage._folder import now
from hil.storage._manifest import UNSEALED, Inside, InstrumentIdentity
from hil.storage._record import Record
from hil.storage._sealed import SealedFolder, refuse_used

SELFCAL_FORMAT: Final = 1


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Capture(_Entry):
    """`take` says what was captured. One with a reason for being `rejected` was not used."""

    file: Inside
    take: str
    rejected: str = ""


class SelfcalManifest(_Entry):
    """The contents of `selfcal.json`. `bench` is the one that it started from."""

    format: Literal[1] = SELFCAL_FORMAT
    software: str
    id: str
    state: Literal["unfinished", "complete"] = "unfinished"
    simulated: bool
    seed: int | None = None
    started: datetime
    finished: datetime | None = None
    instruments: list[InstrumentIdentity] = []
    warnings: list[str] = []
    captures: list[Capture] = []
    bench: Annotated[Bench, as_stored(Bench)]
    checksums: dict[Inside, str] = {}
    seal: str = UNSEALED


class SelfcalFolder(SealedFolder[SelfcalManifest]):
    """Change `manifest`, then call `save`."""

    manifest_name = "selfcal.json"

    @classmethod
    def create(cls, path: Path, bench: Bench, seed: int | None) -> Self:
        """In a new or empty folder."""
        refuse_used(path)
        started = now()
        manifest = SelfcalManifest(
            software=__version__,
            id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
            simulated=bench.simulated,
            seed=seed,
            started=started,
            bench=bench,
        )
        try:
            (path / "records").mkdir(parents=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be created: {error.strerror}") from None
        folder = cls(path, manifest)
        folder.save()
        return folder

    @classmethod
    def open(cls, path: Path) -> Self:
        """Raises InputError if its manifest is damaged, or of a newer format."""
        file = path / cls.manifest_name
        try:
            data = json.loads(read_whole(file))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: damaged: {error}") from None
        refuse_newer(data.get("format") if isinstance(data, dict) else None, SELFCAL_FORMAT, file)
        return cls(path, validate(SelfcalManifest, data, str(file)))

    def save(self) -> None:
        body = self.manifest.model_dump_json(indent=1, exclude={"seal"})
        self._write_sealed(body.encode().removesuffix(b"\n}"))

    def add_record(self, record: Record, rejected: str = "") -> None:
        name = f"records/capture{len(self.manifest.captures) + 1:04}.h5"
        self._write_record(record, name)
        self.manifest.captures.append(Capture(file=name, take=record.point, rejected=rejected))
        self.save()
