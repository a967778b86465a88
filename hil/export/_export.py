"""Choose the records, the format and the place, and write all or nothing."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hil import InputError
from hil._atomic import refuse_existing, staged
from hil._run_folders import MANIFEST
from hil.config import Bench, validate
from hil.export._tables import write_csv, write_mat
from hil.export._twm import write_twm
from hil.readers import RecordingCode, open_streams
from hil.storage import Record, RunFolder, read_bundle

_FORMATS = ("csv", "mat", "twm")


@dataclass(frozen=True)
class Exported:
    """`path` is the file or folder that was written, and `records` the number in it.

    `warnings` are those that `hil.readers.read_recording` gives for the source, and say
    if a TWM folder lacks its correction files.
    """

    path: Path
    records: int
    warnings: tuple[str, ...]


def export_records(
    source: str | os.PathLike[str],
    format: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Exported:
    """Write a run folder, a record or a saved capture as "csv", "mat" or "twm".

    The format defaults to the suffix of `out`, and else to CSV. `out` defaults to a name in the
    current folder. Values are volts at the meters, with no correction; a TWM folder has the
    bench's corrections in files of their own. Raises InputError for a damaged source
    or an `out` that exists, and HilError if it cannot be written.
    """
    source = Path(source)
    source = source.parent if source.name == MANIFEST else source
    suffix = Path(out or "").suffix.lower()[1:]
    format = (format or (suffix if suffix in _FORMATS else "csv")).lower()
    if format not in _FORMATS:
        raise InputError(
            f"`format` must be csv, mat or twm, not {format!r}",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("format",),
        )
    if suffix in _FORMATS and suffix != format:
        raise InputError(
            f"{out}: its suffix does not fit `format` {format}",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("format",),
        )
    run = _sound_run(source) if source.is_dir() else None
    # The reader checks that the records make sense, and knows what casts doubt on them.
    warnings = dict.fromkeys(
        text for each in open_streams(source) for text in each.outline.warnings
    )
    settings = None
    if run:
        records = [each for index in range(len(run.manifest.points)) for each in run.records(index)]
    else:
        records, settings = read_bundle(source)

    stem = source.resolve().name if source.is_dir() else source.stem
    one_file = format == "mat" or (format == "csv" and len(records) == 1)
    target = Path(out or (f"{stem}.{format}" if one_file else f"{stem}-{format}"))
    refuse_existing(target, "out")
    if any(map(RunFolder.is_at, target.resolve().parents[:2])):
        raise InputError(
            f"{target}: a run folder is never changed; choose another `out`",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("out",),
        )
    with staged(target, overwrite=False) as partial:
        target.parent.mkdir(parents=True, exist_ok=True)
        if format == "twm":
            warnings |= dict.fromkeys(_write_with_bench(records, settings, source, partial))
        else:
            (write_csv if format == "csv" else write_mat)(records, partial)
    return Exported(target, len(records), tuple(warnings))


def _write_with_bench(
    records: list[Record], settings: dict[str, Any] | None, source: Path, target: Path
) -> list[str]:
    """The bench is a saved capture's own, or that of the run to which the source belongs."""
    bench, folder = None, source if source.is_dir() else source.resolve().parent.parent
    if settings and "bench" in settings:
        bench = validate(Bench, settings["bench"], f"{source}: bench")
    elif RunFolder.is_at(folder):
        manifest = RunFolder.open(folder).manifest
        bench = manifest.bench
        records = [replace(r, surroundings=manifest.surroundings(r.started)) for r in records]
    return write_twm(records, target, bench)


def _sound_run(source: Path) -> RunFolder:
    run = RunFolder.open(source)
    if faults := run.faults():
        listed = "".join(f"\n{run.path / name}: {fault}" for name, fault in faults.items())
        raise InputError(
            f"{source} fails its checksums, so it is not exported:{listed}",
            code=RecordingCode.CHECKSUM,
            file=source,
            names=tuple(faults),
        )
    return run
