"""Least squares over all channels, with the fundamental and the extra frequencies as unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from estimators import Code, EstimationError
from hil.analysis._arrays import Complex, Real, centred_time
from hil.analysis._tones import Tone

if TYPE_CHECKING:
    from estimators._harmonic import Design

# A frequency to be found: FUNDAMENTAL, or a channel's name and a tone's parameter.
Parameter = tuple[str, str]
FUNDAMENTAL: Parameter = ("", "frequency")
# A tone is there when it exceeds this many standard uncertainties.
DETECTION = 6
_MOST_STEPS = 30
_LONGEST_STEP = 0.25  # bins
_SETTLED = 0.05  # a step of this share of the standard uncertainty is not taken


@dataclass(frozen=True, eq=False)
class Channel:
    """Readings in volts, their resolution, and the tones to fit, harmonics first."""

    name: str
    volts: Real
    resolution: float
    tones: tuple[Tone, ...]

    def slopes(self, parameters: Sequence[Parameter]) -> Real:
        """The derivative of each tone's frequency by each parameter."""
        slopes = np.zeros((len(parameters), len(self.tones)))
        slopes[parameters.index(FUNDAMENTAL)] = [tone.order for tone in self.tones]
        for column, tone in enumerate(self.tones):
            if tone.parameter and (self.name, tone.parameter) in parameters:
                slopes[parameters.index((self.name, tone.parameter)), column] = tone.sign
        return slopes


@dataclass(frozen=True, eq=False)
class LinearFit:
    """DC and then each tone, as peak phasors at the record's centre.

    There an error of frequency hardly moves them. `leverage` is the variance of a phasor's real or
    imaginary part for white noise of unit variance.
    """

    frequencies: Real
    phasors: Complex
    leverage: Real
    residual: Real
    variance: float
    freedom: int

    def detected(self) -> np.ndarray:
        return np.abs(self.phasors[1:]) > DETECTION * np.sqrt(self.leverage[1:] * self.variance)


@dataclass(frozen=True, eq=False)
class _Linearised:
    """A channel's fit, and how it follows each of some parameters, in hertz.

    `drift` has a row for each parameter, and holds what the phasors mimic of its derivative.
    """

    fit: LinearFit
    design: "Design"
    moves: Real  # [parameter, tone], in cycles a sample
    drift: Complex
    information: Real
    gradient: Real

    @classmethod
    def of(cls, fit: LinearFit, design: "Design", moves: Real) -> "_Linearised":
        moves = np.concatenate((np.zeros((len(moves), 1)), moves), axis=1)  # DC stays
        _, drift, curvature = design.derivatives(fit.phasors)
        timed = fit.residual * centred_time(len(fit.residual))
        gradient = design.along_derivatives(fit.phasors, design.tones.project(timed[None])[0])
        weighted = moves / fit.variance
        information = weighted @ curvature @ moves.T
        return cls(fit, design, moves, -moves @ drift, information, weighted @ gradient)

    def gradient_covariance(self) -> Real:
        fit, own = self.fit, np.flatnonzero(self.moves.any(axis=1))
        slopes = 2j * np.pi * self.moves[own] * fit.phasors
        weighted = self.design.tones.synthesise(self.drift[own], slopes) / fit.variance
        # Trigger jitter makes the noise follow the slope, so each sample has its own variance.
        noise = fit.residual**2 * (len(fit.residual) / fit.freedom)
        noise += max(fit.variance - noise.mean(), 0)
        covariance = np.zeros_like(self.information)
        covariance[np.ix_(own, own)] = (weighted * noise) @ weighted.T
        return covariance


@dataclass(frozen=True, eq=False)
class JointFit:
    """`free` lists the parameters that the record could fix."""

    channels: Sequence[Channel]
    parameters: dict[Parameter, float]
    free: list[Parameter]
    fits: list[LinearFit]
    _linearised: list[_Linearised]

    @property
    def drifts(self) -> list[Complex]:
        """[channel][parameter]: how far the phasors move for each hertz of that parameter."""
        return [each.drift for each in self._linearised]

    def covariance(self) -> Real:
        """That of the free parameters."""
        inverse = np.linalg.inv(np.sum([each.information for each in self._linearised], axis=0))
        scatter = np.sum([each.gradient_covariance() for each in self._linearised], axis=0)
        return np.asarray(inverse @ scatter @ inverse)


def fit_linear(channel: Channel, rate: float, parameters: Mapping[Parameter, float]) -> LinearFit:
    return _solve(channel, rate, parameters)[0]


def fit_jointly(
    channels: Sequence[Channel], rate: float, start: Mapping[Parameter, float]
) -> JointFit:
    """Gauss-Newton steps by variable projection, each channel weighted by its own noise."""
    parameters = dict(start)
    longest = _LONGEST_STEP * rate / len(channels[0].volts)
    stepper = _Stepper()
    for _ in range(_MOST_STEPS):
        fits, designs = zip(*(_solve(each, rate, parameters) for each in channels), strict=True)
        free = _observable(channels, fits)
        linearised = [
            _Linearised.of(fit, design, channel.slopes(free) / rate)
            for channel, fit, design in zip(channels, fits, designs, strict=True)
        ]
        inverse = np.linalg.inv(np.sum([each.information for each in linearised], axis=0))
        step = inverse @ np.sum([each.gradient for each in linearised], axis=0)
        now, u = np.array([parameters[name] for name in free]), np.sqrt(np.abs(inverse.diagonal()))
        if (np.abs(step) <= np.maximum(_SETTLED * u, 1e-15 * now)).all():
            return JointFit(channels, parameters, free, list(fits), linearised)
        for name, change in zip(free, step.tolist(), strict=True):
            change = stepper.towards(name, parameters[name], change)
            parameters[name] += min(max(change, -longest), longest)
    raise EstimationError("the fit of the frequencies did not converge", code=Code.NOT_CONVERGED)


class _Stepper:
    """Noise bends a faint line's peak, so that its steps all overshoot or fall short alike.

    The last two steps tell by how much, as in the secant method.
    """

    def __init__(self) -> None:
        self._last: dict[Parameter, tuple[float, float]] = {}

    def towards(self, name: Parameter, at: float, step: float) -> float:
        before, last_step = self._last.get(name, (at, step))
        self._last[name] = at, step
        if name == FUNDAMENTAL or at == before:
            return step
        steepness = (last_step - step) / (at - before)
        return step / steepness if 0.5 < steepness < 2 else step


def _solve(
    channel: Channel, rate: float, parameters: Mapping[Parameter, float]
) -> tuple[LinearFit, "Design"]:
    from estimators._harmonic import fit_with_design  # SciPy is slow to import

    frequencies = np.array(list(parameters.values())) @ channel.slopes(list(parameters))
    orders = [tone.order for tone in channel.tones if not tone.parameter]
    size, extras = len(channel.volts), frequencies[len(orders) :]
    fit, design = fit_with_design(channel.volts, rate, float(frequencies[0]), orders, extras)
    to_centre = np.exp(1j * np.pi * (size - 1) * frequencies / rate)
    tones = np.concatenate((fit.phasors, fit.extra_phasors)) * to_centre
    spread = np.concatenate(
        (fit.u_real**2 + fit.u_imag**2, fit.u_extra_real**2 + fit.u_extra_imag**2)
    )
    variance = float(fit.noise_rms) ** 2
    leverage = np.append(fit.u_offset**2, spread / 2)
    linear = LinearFit(
        frequencies=np.append(0.0, frequencies),
        phasors=np.append(fit.offset, tones),
        leverage=leverage / variance if variance else np.full(len(leverage), 2 / size),
        residual=np.asarray(fit.residual, float),
        variance=max(variance, channel.resolution**2 / 12),
        freedom=fit.degrees_of_freedom,
    )
    return linear, design


def _observable(channels: Sequence[Channel], fits: Sequence[LinearFit]) -> list[Parameter]:
    free = {FUNDAMENTAL: None}
    for channel, fit in zip(channels, fits, strict=True):
        detected = fit.detected()
        if not detected[0]:
            text = f"{channel.name} holds no fundamental above its noise"
            raise EstimationError(text, code=Code.NO_TONE, channel=channel.name)
        for tone, seen in zip(channel.tones, detected, strict=True):
            if seen and tone.parameter:
                free[channel.name, tone.parameter] = None
    return list(free)
