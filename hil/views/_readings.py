"""Readings from one capture after another: their trend, and their log."""

import csv
import datetime
import statistics
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hil._atomic import write_whole
from hil.report import inert_text
from hil.views._readouts import Readout

TREND_LENGTH = 500


class Reading(NamedTuple):
    capture: int
    value: float
    expanded_uncertainty: float


class Scatter(NamedTuple):
    """`deviation` is the experimental standard deviation of one reading."""

    mean: float
    deviation: float


class ReadingTrend:
    """The newest 500 readings of every quantity. `latest` are the last capture's readouts."""

    def __init__(self) -> None:
        self.captures = 0
        self.latest: dict[str, Readout] = {}
        self._readings: dict[str, deque[Reading]] = {}

    def add(self, rows: Sequence[Readout]) -> None:
        self.captures += 1
        for row in rows:
            if row.number is not None:
                self.latest[row.name] = row
                kept = self._readings.setdefault(row.name, deque(maxlen=TREND_LENGTH))
                value = row.number
                if kept and row.unit == "°":  # 180° and -180° are one angle, with no mean of 0°
                    value += 360 * round((kept[-1].value - value) / 360)
                kept.append(Reading(self.captures, value, row.expanded or 0.0))

    def readings(self, name: str) -> list[Reading]:
        return list(self._readings.get(name, ()))

    def scatter(self, name: str) -> Scatter | None:
        values = [each.value for each in self.readings(name)]
        if len(values) < 2:
            return None
        return Scatter(statistics.fmean(values), statistics.stdev(values))


class ReadingsLog:
    """A CSV file with a row for each capture, and new headings whenever the quantities change.

    The file is closed between rows, so a crash loses none. Raises OSError.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.rows = path, 0
        self._headings: list[str] = []
        # Without the byte-order mark, Excel reads the file in the local code page.
        write_whole(path, "".encode("utf-8-sig"))

    def add(
        self, time: datetime.datetime, point: str, simulated: bool, rows: Sequence[Readout]
    ) -> None:
        headings = ["Time", "Point", "Bench"]
        cells: list[object] = [time.isoformat(timespec="milliseconds"), inert_text(point)]
        cells.append("SIMULATED" if simulated else "real")
        for row in rows:
            unit = f" ({row.unit})" if row.unit else ""
            headings += [f"{row.label}{unit}", f"{row.label}, U 95 %{unit}"]
            cells += [row.number, row.expanded]
        with self.path.open("a", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([cells] if headings == self._headings else [headings, cells])
        self._headings = headings
        self.rows += 1
