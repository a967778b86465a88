"""The measurement model of one record, which can be evaluated on many drawn inputs at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hil.analysis._arrays import Complex, Real
from hil.analysis._corrections import Chain, Deviates, Timebase
from hil.analysis._quantities import Group, Layout, Signals, quantities


@dataclass(frozen=True, eq=False)
class Model:
    """Quantities as a function of independent inputs of zero mean and unit variance.

    The type B inputs have names, which `sources` lists, and are shared by all records of a bench.
    The type A inputs are the columns of `noise`, and belong to this record alone.

    `phasors` are rms volts at the meters, shaped (channels, slots). Each of the `_axes` holds the
    displacements that one standard uncertainty of an input causes. `leftover` is corrected already.
    """

    layout: Layout
    chains: Sequence[Chain]
    timebase: Timebase
    frequencies: Real
    phasors: Complex
    parameters: Real
    leftover: Complex
    noise_axes: Sequence[Complex]
    parameter_axes: Real
    drift_axes: Complex
    freedom: int

    def sources(self) -> list[str]:
        asked: dict[str, float] = defaultdict(float)
        self.timebase.stretch(asked)
        for chain in self.chains:
            chain.offset(asked)
            chain.response(np.zeros(1), asked)
        return list(asked)

    def noise_sources(self) -> dict[str, int]:
        """How many columns of `noise` each line of the budget owns, in their order."""
        channels = zip(self.layout.tones, self.noise_axes, strict=True)
        lines = {f"noise in the fit of {name}": len(axes) for name, axes in channels}
        return lines | {"noise in the fit of frequency": len(self.parameters)}

    def evaluate(self, deviates: Deviates | None = None, noise: Real | None = None) -> list[Group]:
        """Each deviate has shape (draws, 1) and `noise` (draws, inputs). What is absent is zero."""
        z = defaultdict(float, deviates or {})
        phasors, parameters = self.phasors[None], self.parameters[None]
        if noise is not None:
            *own, common = np.split(noise, np.cumsum(list(map(len, self.noise_axes))), axis=1)
            moves = [
                z_own @ axes.view(float) for z_own, axes in zip(own, self.noise_axes, strict=True)
            ]
            phasors = phasors + np.stack(moves, axis=1).view(complex)
            phasors += np.tensordot(common, self.drift_axes, 1)
            parameters = parameters + common @ self.parameter_axes
        draws = max([len(phasors), *(np.size(each) for each in z.values())])
        stretch = self.timebase.stretch(z)
        corrected = np.empty((draws, *self.phasors.shape), complex)
        sizes = np.empty_like(corrected)
        is_dc = np.arange(self.layout.size) == 0
        for row, chain in enumerate(self.chains):
            factor = 1 / chain.response(self.frequencies[row] * stretch, z)
            read = phasors[:, row] - chain.offset(z) * is_dc
            corrected[:, row], sizes[:, row] = read * factor, read * np.abs(factor)
        corrected[:, :, -2:] = self.leftover
        parameters = np.broadcast_to(parameters * stretch, (draws, len(self.parameters)))
        return quantities(self.layout, Signals(corrected, sizes, parameters))
