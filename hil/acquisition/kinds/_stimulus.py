"""What acquisition asks of a kind of point. Its other half is the analysis's `PointKind`."""

from abc import ABC, abstractmethod

from hil.acquisition._truth import Truth
from hil.config import Point, Waveform
from instruments import SourceSettings
from instruments.sim import Terminals


class Stimulus(ABC):
    """How one kind of point is made and captured. It shares no code with the analysis."""

    @abstractmethod
    def source_settings(self, point: Point) -> SourceSettings: ...

    @abstractmethod
    def highest_rms(self, waveform: Waveform) -> float:
        """At any time, in V or A. Limits, ratings and the operator's consent go by it."""

    @abstractmethod
    def peak(self, waveform: Waveform) -> float:
        """An upper bound in V or A, by which the meters' ranges are chosen."""

    def seconds(self, point: Point, longest: float) -> float | None:
        """How long a record must be, where the kind decides that and the plan does not.

        The meters' memory holds a fair picture of the wave for up to `longest` seconds.
        """
        return None

    def hold(self, point: Point) -> float:
        """The seconds for which a meter under test needs the output, if the plan does not say."""
        return 0.0

    @abstractmethod
    def truth(self, terminals: Terminals, highest_order: int, point: Point) -> Truth:
        """Each quantity's value and unit, from what was at a simulated bench's terminals."""
