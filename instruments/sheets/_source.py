"""The sheet of a calibrator, or of any other source."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._source import SourceSettings
from ._common import Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class SourceSheet(Sheet, ABC):
    """Sources' limits have too little in common for a table, so each sheet has a method for them.

    `phases` is the most that can be fitted. `settling_time`, in seconds, is a bench's default.
    """

    role = "calibrator"

    phases: int = 1
    settling_time: float = 15.0

    @abstractmethod
    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        """Each channel's range (its upper limit), or SettingsError naming channel and cause."""

    def seconds_to_switch_on(self, options: Mapping[str, Any]) -> float:
        """From the command until the output starts to settle."""
        return 0.0
