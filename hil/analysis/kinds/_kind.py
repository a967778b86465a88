"""What the analysis asks of a kind of point."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hil.analysis._corrections import ChannelSetup
from hil.analysis._measurement import RecordFit
from hil.analysis._results import Quantity
from hil.analysis._screening import Fault
from hil.config import Analysis, Bench, Point
from hil.storage import Record


class Sampling(NamedTuple):
    """How a point is, or will be, captured. `rate` is in samples a second."""

    channels: Sequence[ChannelSetup]
    rate: float
    samples: int


class PointKind(ABC):
    """How one kind of point is checked and measured.

    Budgets, the Monte Carlo check, verdicts, tables and certificates follow from these answers.
    """

    @abstractmethod
    def defined(self, point: Point, highest_order: int) -> list[str]:
        """The names of the quantities that the point has, however it is captured.

        A limit on one of them applies. Harmonics are listed at least to `highest_order`.
        """

    @abstractmethod
    def check(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> list[str]:
        """Warnings of what such a capture will leave out. Raises InputError if it cannot serve."""

    @abstractmethod
    def expected(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> dict[str, float | None]:
        """The quantities that such a capture should give, by name, each with its setpoint."""

    @abstractmethod
    def screen(self, point: Point, record: Record, bench: Bench) -> Fault | None:
        """Why a fresh record must not be used, or None. It runs while the output is on."""

    @abstractmethod
    def fit_record(
        self, point: Point, record: Record, bench: Bench, settings: Analysis
    ) -> RecordFit:
        """One record's measurement model. Raises InputError if the record is unusable."""

    def stretches(self, point: Point, record: Record) -> list[Record]:
        """The parts of a long record that are fitted one by one, and pooled: one, or 4n."""
        return [record]

    def doubts(self, quantities: Mapping[str, Quantity]) -> list[str]:
        """Warnings about the finished results."""
        return []
