"""The sheet of a generator that triggers the meters."""

from dataclasses import dataclass

from .._errors import SettingsError
from ._common import Figure, Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class ClockSheet(Sheet):
    """Rates are in S/s, and are set to `decimals` places. `figures` holds "timebase".

    `drift` is the share by which the timebase moves in a year. A clock that is an output of the
    source names those `sources` that have it, needs no address, and overrides `rate_at`.
    """

    role = "clock"

    lowest_rate: float
    highest_rate: float
    decimals: int = 6
    drift: Figure = Figure.within(0, 1e-6)  # noqa: RUF009 (it is frozen)
    sources: tuple[str, ...] = ()

    def rate_at(self, frequency: float) -> float:
        """The only rate that a source's own clock makes, at this setting in hertz."""
        raise NotImplementedError

    def real_rate(self, sample_rate: float) -> float:
        """The nearest rate that the clock makes, or SettingsError."""
        if not self.lowest_rate <= sample_rate <= self.highest_rate:
            raise SettingsError(
                f"the clock makes {self.lowest_rate:g} to {self.highest_rate:g} S/s, "
                f"not {sample_rate:g}",
                "sample_rate",
            )
        return round(sample_rate, self.decimals)
