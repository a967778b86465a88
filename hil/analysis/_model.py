"""The measurement model of a record of tones, evaluated on many drawn inputs at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hil.analysis._arrays import Complex, Real
from hil.analysis._corrections import Chain
from hil.analysis._influence import Deviates, Influence, Variable
from hil.analysis._measurement import Group, Nominal
from hil.analysis._quantities import Layout, Signals, quantities
from hil.analysis._setpoints import absent_harmonics, setpoints, unasked


@dataclass(frozen=True, eq=False)
class ToneModel:
    """The `Model` of a record that was fitted with steady tones.

    `phasors` are rms volts at the meters, shaped (channels, slots). Each of the `_axes` holds the
    displacements that one standard uncertainty of an input causes. `leftover` is corrected already.
    """

    layout: Layout
    chains: Sequence[Chain]
    frequencies: Real
    phasors: Complex
    parameters: Real
    leftover: Complex
    noise_axes: Sequence[Complex]
    parameter_axes: Real
    drift_axes: Complex
    freedom: int

    def variables(self) -> dict[Variable, Influence]:
        return {key: each for own in self._variables for key, each in own.items()}

    @cached_property
    def _variables(self) -> list[dict[Variable, Influence]]:
        channels = zip(self.chains, self.frequencies, strict=True)
        return [chain.variables(hertz) for chain, hertz in channels]

    @cached_property
    def _responses(self) -> dict[str, Complex]:
        channels = zip(self.layout.tones, self.chains, self.frequencies, strict=True)
        return {name: chain.stated_response(hertz) for name, chain, hertz in channels}

    def nominal(self) -> Nominal:
        absent = absent_harmonics(self.layout)
        return Nominal(setpoints(self.layout), absent | unasked(self.layout), absent)

    def noise_sources(self) -> dict[str, int]:
        channels = zip(self.layout.tones, self.noise_axes, strict=True)
        lines = {f"noise in the fit of {name}": len(axes) for name, axes in channels}
        return lines | {"noise in the fit of frequency": len(self.parameters)}

    def evaluate(self, deviates: Deviates | None = None, noise: Real | None = None) -> list[Group]:
        deviates = deviates or {}
        phasors, parameters = self.phasors[None], self.parameters[None]
        if noise is not None:
            *own, common = np.split(noise, np.cumsum(list(map(len, self.noise_axes))), axis=1)
            moves = [
                z_own @ axes.view(float) for z_own, axes in zip(own, self.noise_axes, strict=True)
            ]
            phasors = phasors + np.stack(moves, axis=1).view(complex)
            phasors += np.tensordot(common, self.drift_axes, 1)
            parameters = parameters + common @ self.parameter_axes
        draws = max([len(phasors), *(np.size(each) for each in deviates.values())])
        # One clock paces all channels, and the fit has used its stated rate.
        stretch = self.chains[0].rate_factor(deviates) / self.chains[0].rate_factor({})
        corrected = np.empty((draws, *self.phasors.shape), complex)
        sizes = np.empty_like(corrected)
        readings = dict(zip(self.layout.tones, phasors.swapaxes(0, 1), strict=True))
        for row, (name, chain) in enumerate(zip(readings, self.chains, strict=True)):
            hertz = self.frequencies[row] * stretch
            drawn = {each.acts_on for key, each in self._variables[row].items() if key in deviates}
            as_stated = drawn <= {"reading"} and np.all(stretch == 1)
            factor = 1 / (self._responses[name] if as_stated else chain.response(hertz, deviates))
            read = phasors[:, row] - chain.additions(hertz, deviates, readings, self._responses)
            corrected[:, row], sizes[:, row] = read * factor, read * np.abs(factor)
        corrected[:, :, -2:] = self.leftover
        parameters = np.broadcast_to(parameters * stretch, (draws, len(self.parameters)))
        return quantities(self.layout, Signals(corrected, sizes, parameters))
