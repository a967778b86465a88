"""The sheet of a calibrator, or of any other source."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .._source import SourceSettings
from ._common import Sheet

ToneKind = Literal["dc", "harmonic", "interharmonic"]
Control = Literal["bus", "hand", "none"]


@dataclass(frozen=True)
class Tolerance:
    """How far a source in good order may be off: a share of the setting and one of the range."""

    of_setting: float
    of_range: float


@dataclass(frozen=True, kw_only=True, eq=False)
class SourceSheet(Sheet, ABC):
    """Sources' limits have too little in common for a table, so each sheet has a method for them.

    `phases` is the most that can be fitted. `settling_time`, in seconds, is a bench's default.
    `ranges` lists the upper limits, rising, in "V" and in "A". With `makes_dips`, the driver
    is a `MakesDips`; no other is given a dip. `control` says what sets and switches it: the
    bus, a person's hand, or nothing that takes part in the work.
    """

    role = "calibrator"

    phases: int = 1
    settling_time: float = 15.0
    ranges: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    makes_dips: bool = False
    control: Control = "bus"

    @abstractmethod
    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        """Each channel's range (its upper limit), or SettingsError naming channel and cause."""

    def leads(self, settings: SourceSettings, options: Mapping[str, Any]) -> dict[str, str]:
        """By channel, the terminal to which a person must move its HI lead for these settings."""
        return {}

    def cautions(self, settings: SourceSettings) -> list[str]:
        """What a lab should know of settings that `choose_ranges` accepts."""
        return []

    def seconds_to_switch_on(self, options: Mapping[str, Any]) -> float:
        """From the command until the output starts to settle."""
        return 0.0

    def tone_tolerance(self, kind: ToneKind, hertz: float) -> Tolerance:
        """For anything but a fundamental. A side band counts as a harmonic."""
        return Tolerance(0.01, 1e-3)
