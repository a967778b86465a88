"""Where a tracking is written, and its CSV."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hil import HilError, InputError
from hil._simulated import SIMULATED
from hil.recordings import Tracking

_ROWS_AT_ONCE = 20_000


def output_paths(source: Path, out: Path | None = None) -> tuple[Path, Path]:
    """Names for the CSV and the plot that no file has yet.

    `out` is a name ending in .csv or .png, or else a folder, by default the current one. In a
    folder, the files are named after `source`, and numbered if need be.
    """
    if out is not None and out.suffix.lower() in (".csv", ".png") and not out.is_dir():
        table, plot = (
            out if out.suffix.lower() == s else out.with_suffix(s) for s in (".csv", ".png")
        )
        for path in (table, plot):
            if os.path.lexists(path):
                raise InputError(f"{path} exists and will not be replaced; give another --out")
        return table, plot
    folder = out or Path()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder; --out takes a folder or a new .csv name")
    stem = f"{source.resolve().stem}-track"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    pairs = ((folder / f"{name}.csv", folder / f"{name}.png") for name in names)
    return next(pair for pair in pairs if not any(map(os.path.lexists, pair)))


def save(tracking: Tracking, table: Path, plot: Path) -> None:
    """Write both files or neither. An existing file is never replaced."""
    from hil.report.tracking._plot import render

    picture = render(tracking)
    made: list[Path] = []
    try:
        for path in (table, plot):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                made.append(path)
                if path is table:
                    write_table(tracking, file)
                else:
                    file.write(picture)
    except BaseException as error:
        for partial in made:
            with suppress(OSError):
                partial.unlink()
        if isinstance(error, OSError):
            raise HilError(f"cannot write {path}: {error.strerror or error}") from error
        raise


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
    file.write((",".join(names) + "\n").encode("ascii"))
    for start in range(0, len(tracking.time), _ROWS_AT_ONCE):
        block = np.column_stack([column[start : start + _ROWS_AT_ONCE] for column in columns])
        text = (style + "\n") * len(block) % tuple(block.ravel().tolist())
        file.write(text.replace("nan", "").encode("ascii"))
