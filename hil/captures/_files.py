"""A saved capture: every repeat, with the bench and the analysis settings that give its numbers."""

import os
from collections.abc import Sequence
from pathlib import Path

from hil._errors import InputError
from hil.config import Analysis, Bench, validate
from hil.storage import Record, RunFolder, read_bundle, write_bundle


def save_capture(
    path: str | os.PathLike[str], records: Sequence[Record], bench: Bench, analysis: Analysis
) -> None:
    """Write one HDF5 file, whole or not at all. It replaces any file there, but not a run's."""
    path = Path(path)
    if not records:
        raise InputError(f"{path}: there is no record to save")
    if _run_of(path) and path.resolve().parent.name == "records":
        raise InputError(f"{path}: a run's records are never changed; choose another folder")
    settings = {
        "bench": bench.model_dump(mode="json"),
        "analysis": analysis.model_dump(mode="json"),
    }
    write_bundle(records, settings, path)


def load_capture(path: str | os.PathLike[str]) -> tuple[list[Record], Bench, Analysis]:
    """Open a saved capture, or one of a run's records with that run's bench and analysis."""
    path = Path(path)
    records, settings = read_bundle(path)
    if settings is not None:
        bench = validate(Bench, settings.get("bench"), f"{path}: bench")
        return records, bench, validate(Analysis, settings.get("analysis"), f"{path}: analysis")
    if not (folder := _run_of(path)):
        raise InputError(
            f"{path}: this record needs its run's corrections; open it in its run folder"
        )
    run = RunFolder.open(folder)
    name = path.resolve().relative_to(folder).as_posix()
    if name not in run.manifest.checksums:
        raise InputError(f"{path}: not one of the records that {run.manifest_file} lists")
    for changed in sorted(run.faults().keys() & {name, run.manifest_file.name}):
        raise InputError(f"{folder / changed}: changed since the run wrote it")
    return records, run.located_bench(), run.manifest.plan.analysis


def _run_of(path: Path) -> Path | None:
    folder = path.resolve().parent.parent
    return folder if RunFolder.is_at(folder) else None
