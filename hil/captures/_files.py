"""A saved capture: every repeat, with the bench and the analysis settings that give its numbers."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hil._errors import InputError
from hil.analysis import basis_of, basis_of_format_1, stored_basis
from hil.config import Analysis, Bench, Point, validate
from hil.storage import Basis, Record, RunFolder, read_bundle, write_bundle


class StoredCapture(NamedTuple):
    """`basis` is what its numbers rested on when it was saved."""

    records: list[Record]
    bench: Bench
    analysis: Analysis
    basis: Basis


def save_capture(
    path: str | os.PathLike[str], records: Sequence[Record], bench: Bench, analysis: Analysis
) -> None:
    """Write one HDF5 file, whole or not at all. It replaces any file there, but not a run's."""
    path = Path(path)
    if not records:
        raise InputError(f"{path}: there is no record to save")
    if _run_of(path) and path.resolve().parent.name == "records":
        raise InputError(f"{path}: a run's records are never changed; choose another folder")
    point = validate(Point, records[0].settings, f"{path}: point")
    settings = {
        "bench": bench.model_dump(mode="json"),
        "analysis": analysis.model_dump(mode="json"),
        "basis": basis_of(point, records, bench).model_dump(mode="json"),
    }
    write_bundle(records, settings, path)


def read_capture(path: str | os.PathLike[str]) -> StoredCapture:
    """Open a saved capture, or one of a run's records with that run's bench and analysis."""
    path = Path(path)
    records, settings = read_bundle(path)
    if settings is not None:
        bench = validate(Bench, settings.get("bench"), f"{path}: bench")
        analysis = validate(Analysis, settings.get("analysis"), f"{path}: analysis")
        if "basis" in settings:
            basis = validate(Basis, settings["basis"], f"{path}: basis")
        else:
            basis = basis_of_format_1(bench)
        return StoredCapture(records, bench, analysis, basis)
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
    analysis = run.manifest.plan.analysis
    return StoredCapture(
        [run.record(name)], run.located_bench(), analysis, stored_basis(run.manifest)
    )


def _run_of(path: Path) -> Path | None:
    folder = path.resolve().parent.parent
    return folder if RunFolder.is_at(folder) else None
