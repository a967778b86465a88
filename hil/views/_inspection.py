"""What an inspection holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hil._plotting import Curve
from hil.analysis import PointResult, Quantity
from hil.recordings import Measurement
from hil.views._readouts import Readout


class HarmonicLevel(NamedTuple):
    rms: float
    expanded_uncertainty: float | None = None


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel. Whatever could not be found is None or empty.

    `waveform` and `residual` are in `unit` and `frequency` in Hz, against seconds. `spectrum` is in
    dB of the fundamental (failing that, of the highest line) against Hz. `harmonics` are by
    order, from 1. `phasor` is the fundamental's rms value, with its angle from the first channel
    that has one; a channel at another frequency has none.
    """

    name: str
    unit: str
    waveform: Curve
    spectrum: Curve | None = None
    residual: Curve | None = None
    frequency: Curve | None = None
    harmonics: Mapping[int, HarmonicLevel] = field(default_factory=dict)
    phasor: complex | None = None


@dataclass(frozen=True, eq=False)
class Inspection:
    """`result` is given for our own records, and `measurement` for a recording.

    `problem` says why there are no numbers. `frequency` is in Hz, with its expanded uncertainty
    if it has one.
    """

    traces: tuple[Trace, ...]
    readouts: tuple[Readout, ...] = ()
    frequency: float | None = None
    frequency_uncertainty: float | None = None
    warnings: tuple[str, ...] = ()
    problem: str = ""
    result: PointResult | None = None
    measurement: Measurement | None = None

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        """Those with a budget, by name. A recording has none."""
        return self.result.quantities if self.result else {}
