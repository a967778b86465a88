"""What the history keeps of one run. Reading an index of these needs none of the other stages."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple


class StatedError(NamedTuple):
    """One quantity's error, in the quantity's own unit. Times `scale` it is in `shown_unit`."""

    quantity: str
    label: str
    is_principal: bool
    error: float
    standard_uncertainty: float
    expanded_uncertainty: float
    limit: float | None
    verdict: str | None
    scale: float
    shown_unit: str


@dataclass(frozen=True)
class PointEntry:
    """`setting` is equal for points that ask the source for the same, whatever their names."""

    name: str
    setting: str
    errors: tuple[StatedError, ...]


class StandardEntry(NamedTuple):
    name: str
    serial: str
    due: datetime.date


@dataclass(frozen=True)
class RunEntry:
    """`measurement` is the id of the run that took the records, which a replay shares with it.

    `replaces` is the id of the run whose certificate this one amends. `follows_adjustment` says
    that the item was adjusted just before. `verdict` is empty where nothing has a limit.
    """

    id: str
    measurement: str
    replaces: str | None
    number: str
    simulated: bool
    complete: bool
    started: datetime.datetime
    issued: datetime.datetime | None
    job: str
    item: str
    manufacturer: str
    model: str
    serial: str
    customer: str
    interval_months: int | None
    follows_adjustment: bool
    verdict: str
    standards: tuple[StandardEntry, ...]
    points: tuple[PointEntry, ...]
