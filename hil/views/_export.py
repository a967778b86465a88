"""Samples and results as CSV. A file is replaced only once its successor is whole."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from hil import InputError
from hil._atomic import staged, write_whole
from hil.analysis import Results
from hil.readers import Recording
from hil.recordings import ChannelResult, Measurement, Quality, Tracking, quality_tables
from hil.report import inert_text, render_data
from hil.report.recording import quality_csv, write_table
from hil.views._compare import Trial
from hil.views._wording import in_window_words

_ROWS_AT_ONCE = 5000
_SEPARATORS = str.maketrans(',;"', "   ")
_NESTED = ("channels", "notes", "power", "total_power")
_RESULT = ("unit", "frequency_hz", "u_frequency_hz", "rms", "fundamental_rms", "phase_deg")


def export_samples(
    path: Path, recording: Recording, channels: Sequence[int], span: slice = slice(None)
) -> None:
    """A time column and the channels, numbered from 1, in a form that `read_recording` takes."""
    start, stop, _ = span.indices(recording.length)
    for gap in recording.gaps:
        if start < gap.index < stop:
            raise InputError(
                f"{recording.title}: the span holds a gap before sample {gap.index}, which even "
                "time stamps would hide; choose a span on one side of it"
            )
    chosen = [recording.channels[number - 1] for number in channels]
    remarks = [in_window_words(each) for each in recording.warnings]
    remarks += [f"{c.name} was sampled {c.delay:g} s late" for c in chosen if c.delay]

    def rows() -> Iterator[Sequence[object]]:
        # Without separators, a remark stays one cell that a reader takes for a comment.
        yield from (["# " + " ".join(text.translate(_SEPARATORS).split())] for text in remarks)
        yield ["Time (s)", *(f"{c.name} ({c.unit})" if c.unit else c.name for c in chosen)]
        for low in range(start, stop, _ROWS_AT_ONCE):
            high = min(low + _ROWS_AT_ONCE, stop)
            times = np.arange(low, high) / recording.sample_rate
            yield from np.column_stack([times, *(c.samples[low:high] for c in chosen)]).tolist()

    _write(path, rows())


def export_measurement(path: Path, measurement: Measurement) -> None:
    """A row for each channel, then for each power, with the keys of `hil analyze --json`."""
    data = measurement.as_json()
    shared = {key: value for key, value in data.items() if key not in _NESTED}
    parts = filter(None, [*data["channels"], *data.get("power", ()), data.get("total_power")])
    rows = [shared | each | {"warnings": _joined(each["warnings"])} for each in parts]
    keys = list(dict.fromkeys(chain(*rows)))
    _write(path, chain([keys], (map(row.get, keys) for row in rows)))


def export_trials(path: Path, trials: Sequence[Trial]) -> None:
    """A row for each estimator."""

    def values(r: ChannelResult) -> list[object]:
        return [r.name, r.unit, r.frequency, r.u_frequency, r.rms, r.fundamental_rms, r.phase]

    head: list[object] = ["method", "channel", *_RESULT, "from_auto_hz", "time_s", "warnings"]
    rows = (
        [t.method, *values(t.result), t.difference, t.seconds, _joined(t.remarks)] for t in trials
    )
    _write(path, chain([head], rows))


def export_point(path: Path, results: Results) -> None:
    """The table of a run's `results.csv`."""
    write_whole(path, render_data(results)["results.csv"])


def export_tracking(path: Path, tracking: Tracking) -> None:
    """The table that `hil track` writes."""
    with staged(path) as partial, partial.open("wb") as file:
        write_table(tracking, file)


def export_quality(path: Path, quality: Quality) -> None:
    """The events, as `hil quality` writes them."""
    write_whole(path, quality_csv(quality_tables(quality)["events"], quality.simulated))


def _joined(warnings: Iterable[str]) -> str:
    return " | ".join(map(in_window_words, warnings))


def _write(path: Path, rows: Iterable[Iterable[object]]) -> None:
    # Without the byte-order mark, Excel reads the file in the local code page.
    with staged(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(
            [inert_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
        )
