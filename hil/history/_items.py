"""Sorts runs by item, and decides which of them count."""

import calendar
import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from hil._atomic import PathLike
from hil._errors import InputError
from hil.config import as_compared
from hil.history._drift import Dated, Drift, fit_drift
from hil.history._entry import RunEntry, StatedError
from hil.history._index import Progress, find_entries

USUAL_INTERVAL = 12  # months
_SOON = datetime.timedelta(days=60)


class Standing(StrEnum):
    """One run of each measurement is CURRENT, and only that one enters trends and due dates."""

    CURRENT = "current"
    REPLACED = "replaced"
    REPLAY = "replay"
    COPY = "copy"
    UNFINISHED = "unfinished"


@dataclass(frozen=True)
class ListedRun:
    """`replaced_by` is the number, or else the id, of the certificate that amends this one."""

    folder: Path
    entry: RunEntry
    standing: Standing
    replaced_by: str = ""


class Observation(NamedTuple):
    run: ListedRun
    stated: StatedError


@dataclass(frozen=True)
class Series:
    """One quantity at one setting, oldest first. It has the name and units of the latest."""

    point: str
    observations: tuple[Observation, ...]

    @property
    def latest(self) -> StatedError:
        return self.observations[-1].stated


@dataclass(frozen=True)
class Due:
    """`is_assumed` says that no plan gave the interval."""

    what: str
    date: datetime.date
    simulated: bool
    is_assumed: bool = False

    def urgency(self, today: datetime.date) -> str:
        if self.date < today:
            return "overdue"
        return "due soon" if self.date <= today + _SOON else ""


@dataclass(frozen=True)
class Item:
    """One item's runs, oldest first. Runs with no serial number are listed, but never compared."""

    runs: tuple[ListedRun, ...]

    @cached_property
    def current(self) -> list[ListedRun]:
        return [run for run in self.runs if run.standing is Standing.CURRENT]

    @property
    def latest(self) -> RunEntry:
        return (self.current or self.runs)[-1].entry

    @property
    def title(self) -> str:
        entry = self.latest
        if not entry.serial:
            return " ".join(filter(None, (entry.model, "(no serial number)")))
        name = " ".join(filter(None, (entry.manufacturer, entry.model))) or entry.item
        return ", ".join(filter(None, (name, f"serial number {entry.serial}")))

    @property
    def due(self) -> Due | None:
        entry = self.latest
        if not (entry.serial and self.current):
            return None
        date = _months_after(entry.started.date(), entry.interval_months or USUAL_INTERVAL)
        return Due(self.title, date, entry.simulated, entry.interval_months is None)

    @cached_property
    def series(self) -> list[Series]:
        # The source's errors and a meter's are different things, even at one setting.
        found: dict[tuple[str, str, str], list[Observation]] = defaultdict(list)
        names = {}
        for run in self.current if self.latest.serial else ():
            for point in run.entry.points:
                names[point.setting] = point.name
                for stated in point.errors:
                    key = run.entry.job, point.setting, stated.quantity
                    found[key].append(Observation(run, stated))
        order = {setting: place for place, setting in enumerate(names)}
        keys = sorted(found, key=lambda key: order[key[1]])
        return [Series(names[key[1]], tuple(found[key])) for key in keys]

    @cached_property
    def last_adjusted(self) -> datetime.datetime | None:
        times = [run.entry.started for run in self.current if run.entry.follows_adjustment]
        return max(times, default=None)

    def drift(self, series: Series) -> Drift | None:
        """In the quantity's own unit, since the last adjustment. None without two dates."""
        since = self.last_adjusted
        return fit_drift(
            [
                Dated(run.entry.started, stated.error, stated.standard_uncertainty)
                for run, stated in series.observations
                if since is None or run.entry.started >= since
            ]
        )


@dataclass(frozen=True)
class History:
    """Real items come before simulated ones. `skipped` names each damaged run, and the cause."""

    items: tuple[Item, ...]
    skipped: tuple[str, ...]

    def standards_due(self) -> list[Due]:
        """Each standard's date, as the latest bench that lists it gives it. Soonest first."""
        latest = {}
        runs = (run.entry for item in self.items for run in item.current)
        for entry in sorted(runs, key=lambda each: each.started):
            for name, serial, date in entry.standards:
                what = f"{name}, serial number {serial}" if serial else name
                latest[entry.simulated, what] = Due(what, date, entry.simulated)
        return sorted(latest.values(), key=lambda due: due.date)


def read_history(
    folder: PathLike, serial: str | None = None, progress: Progress | None = None
) -> History:
    """The runs at any depth under `folder`, or those of the items with this `serial` number.

    Raises InputError if there is no such folder, or no such serial number in it.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    found = find_entries(folder, progress)
    by_item: dict[tuple[bool, str, str], list[ListedRun]] = defaultdict(list)
    for run in _with_standing(found.entries):
        entry = run.entry
        by_item[entry.simulated, as_compared(entry.model), as_compared(entry.serial)].append(run)
    items = [Item(tuple(by_item[key])) for key in sorted(by_item)]
    if serial is not None:
        items = [item for item in items if as_compared(item.latest.serial) == as_compared(serial)]
        if not items:
            text = f"{folder}: no run is of an item with the serial number {serial!r}"
            raise InputError("\n".join([text, *found.skipped]), code="unknown_serial")
    return History(tuple(items), tuple(found.skipped))


def _with_standing(entries: Mapping[Path, RunEntry]) -> list[ListedRun]:
    finished = [entry for entry in entries.values() if entry.complete]
    successors = {entry.replaces: entry for entry in finished if entry.replaces}
    # An amendment stands above the original, and both above a replay, which may be only a trial.
    valid = sorted(
        (entry for entry in finished if entry.id not in successors),
        key=lambda e: (bool(e.replaces), e.id == e.measurement, e.issued or e.started, e.id),
    )
    counted = {entry.measurement: entry for entry in valid}
    runs, seen = [], set()
    for folder, entry in _oldest_first(entries.items()):
        successor = successors.get(entry.id)
        winner = counted.get(entry.measurement)
        if not entry.complete:
            runs.append(ListedRun(folder, entry, Standing.UNFINISHED))
            continue
        if entry.id in seen:
            runs.append(ListedRun(folder, entry, Standing.COPY))
        elif winner and winner.id == entry.id:
            runs.append(ListedRun(folder, entry, Standing.CURRENT))
        elif successor := successor or _amendment_since(entry, winner):
            runs.append(
                ListedRun(folder, entry, Standing.REPLACED, successor.number or successor.id)
            )
        else:
            runs.append(ListedRun(folder, entry, Standing.REPLAY))
        seen.add(entry.id)
    return runs


def _amendment_since(entry: RunEntry, winner: RunEntry | None) -> RunEntry | None:
    """A later amendment of the same measurement, where the folder lacks the one between."""
    was_issued = entry.replaces or entry.id == entry.measurement
    return winner if winner and winner.replaces and was_issued else None


def _oldest_first(entries: Iterable[tuple[Path, RunEntry]]) -> list[tuple[Path, RunEntry]]:
    return sorted(entries, key=lambda pair: (pair[1].started, pair[1].issued or pair[1].started))


def _months_after(date: datetime.date, months: int) -> datetime.date:
    year, month = divmod(12 * date.year + date.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(date.day, calendar.monthrange(year, month + 1)[1]))
