"""Where a tracking is written, and its CSV."""

from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from hil import InputError
from hil._atomic import free_name, refuse_existing, staged, write_whole
from hil._simulated import SIMULATED
from hil.readers import RecordingCode
from hil.recordings import Tracking

_SUFFIXES = (".csv", ".png")
_ROWS_AT_ONCE = 20_000


class TrackingPaths(NamedTuple):
    table: Path
    plot: Path


def tracking_paths(source: Path, out: Path | None = None) -> TrackingPaths:
    """Names for the CSV and the plot that no file has yet.

    `out` is a name ending in .csv or .png, or else a folder, by default the current one. In a
    folder, the files are named after `source`, and numbered if need be.
    """
    if out is not None and out.suffix.lower() in _SUFFIXES and not out.is_dir():
        paths = [out if out.suffix.lower() == s else out.with_suffix(s) for s in _SUFFIXES]
        for path in paths:
            refuse_existing(path, "out")
        return TrackingPaths(*paths)
    folder = out or Path()
    if folder.exists() and not folder.is_dir():
        raise InputError(
            f"{folder} is not a folder; `out` takes a folder or a new .csv name",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("out",),
        )
    table = free_name(folder, f"{source.resolve().stem}-track", *_SUFFIXES)
    return TrackingPaths(table, table.with_suffix(".png"))


def save_tracking(tracking: Tracking, paths: TrackingPaths) -> None:
    """Write the CSV and the plot, each whole. An existing file is never replaced."""
    from hil.report.recording._track_picture import render

    picture = render(tracking)
    # The table takes its name last, so a plot that cannot be written leaves neither file.
    with staged(paths.table, overwrite=False) as partial:
        partial.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            write_table(tracking, file)
        write_whole(paths.plot, picture, overwrite=False)


def write_table(tracking: Tracking, file: BinaryIO) -> None:
    """The CSV alone."""
    if tracking.simulated:
        file.write(f"# {SIMULATED}\n".encode())
    names, columns, style = ["time_s"], [tracking.time], "%.12g"
    for number, curve in enumerate(tracking.curves):
        prefix = f"{curve.name}_" if number else ""
        names += [prefix + name for name in ("frequency_hz", "rms", "phase_deg", "locked")]
        columns += [curve.frequency, curve.rms, curve.phase, curve.locked.astype(float)]
        style += ",%.10g,%.9g,%.6f,%d"
    # These come last, so that the others have the same places with every tracker.
    for number, curve in enumerate(tracking.curves):
        prefix = f"{curve.name}_" if number else ""
        for name, values, digits in (
            ("rocof_hz_per_s", curve.rocof, 6),
            ("u_frequency_hz", curve.u_frequency, 3),
            ("u_rms", curve.u_rms, 3),
            ("u_phase_deg", curve.u_phase, 3),
            ("u_rocof_hz_per_s", curve.u_rocof, 3),
        ):
            if values is not None and len(values):
                names.append(prefix + name)
                columns.append(values)
                style += f",%.{digits}g"
    file.write((",".join(names) + "\n").encode("ascii"))
    for start in range(0, len(tracking.time), _ROWS_AT_ONCE):
        block = np.column_stack([column[start : start + _ROWS_AT_ONCE] for column in columns])
        text = (style + "\n") * len(block) % tuple(block.ravel().tolist())
        file.write(text.replace("nan", "").encode("ascii"))
