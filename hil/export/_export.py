"""Choose the records, the format and the place, and write all or nothing."""

import os
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

from hil import HilError, InputError
from hil._atomic import PARTIAL
from hil.export._tables import write_csv, write_mat
from hil.export._twm import write_twm
from hil.readers import read_recording
from hil.storage import RunFolder, read_bundle

_MANIFEST = "run.json"
_WRITERS = {"csv": write_csv, "mat": write_mat, "twm": write_twm}


@dataclass(frozen=True)
class Exported:
    """`path` is the file or folder that was written, and `records` the number in it."""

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
    current folder. Nothing is ever overwritten. Raises InputError for a damaged source.
    """
    source = Path(source)
    source = source.parent if source.name == _MANIFEST else source
    suffix = Path(out or "").suffix.lower()[1:]
    format = (format or (suffix if suffix in _WRITERS else "csv")).lower()
    if format not in _WRITERS:
        raise InputError(f"--format must be csv, mat or twm, not {format!r}")
    if suffix in _WRITERS and suffix != format:
        raise InputError(f"{out}: its suffix does not fit --format {format}")
    run = _sound_run(source) if source.is_dir() else None
    # The reader checks that the records make sense, and knows what casts doubt on them.
    warnings = dict.fromkeys(text for each in read_recording(source) for text in each.warnings)
    if run:
        records = [each for index in range(len(run.manifest.points)) for each in run.records(index)]
    else:
        records = read_bundle(source)[0]

    stem = source.resolve().name if source.is_dir() else source.stem
    one_file = format == "mat" or (format == "csv" and len(records) == 1)
    target = Path(out or (f"{stem}.{format}" if one_file else f"{stem}-{format}"))
    _refuse_existing(target)
    if any(map(RunFolder.is_at, target.resolve().parents[:2])):
        raise InputError(f"{target}: a run folder is never changed; choose another --out")
    staged = target.with_name(f".{secrets.token_hex(4)}{PARTIAL}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _WRITERS[format](records, staged)
        _refuse_existing(target)
        staged.rename(target)
    except OSError as error:
        raise HilError(f"{target}: cannot be written: {error.strerror or error}") from error
    finally:
        if staged.is_dir():
            shutil.rmtree(staged, ignore_errors=True)
        elif staged.exists():
            staged.unlink()
    return Exported(target, len(records), tuple(warnings))


def _refuse_existing(target: Path) -> None:
    if os.path.lexists(target):
        raise InputError(
            f"{target}: exists already, and is never overwritten; choose another --out"
        )


def _sound_run(source: Path) -> RunFolder:
    run = RunFolder.open(source)
    if faults := run.faults():
        listed = "".join(f"\n{run.path / name}: {fault}" for name, fault in faults.items())
        raise InputError(f"{source} fails its checksums, so it is not exported:{listed}")
    return run
