"""Least squares over all channels, with the fundamental and the extra frequencies as unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import estimators
from estimators import Code, EstimationError
from hil.analysis._arrays import Complex, Real, centred_time, synthesise
from hil.analysis._tones import Tone

# A frequency to be found: FUNDAMENTAL, or a channel's name and a tone's parameter.
Parameter = tuple[str, str]
FUNDAMENTAL: Parameter = ("", "frequency")
# A tone is there when it exceeds this many standard uncertainties.
DETECTION = 6
_MOST_STEPS = 30
# Within this many bins the derivatives need not be found again.
_STILL_LINEAR = 1e-5


@dataclass(frozen=True, eq=False)
class Channel:
    """Readings in volts, their resolution, and the tones to fit, harmonics first."""

    name: str
    volts: Real
    resolution: float
    tones: tuple[Tone, ...]

    def slopes(self, parameters: Sequence[Parameter]) -> Real:
        """The derivative of each tone's frequency by each parameter."""
        return np.array(
            [
                [t.order for t in self.tones]
                if parameter == FUNDAMENTAL
                else [t.sign if (self.name, t.parameter) == parameter else 0 for t in self.tones]
                for parameter in parameters
            ],
            dtype=float,
        )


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
class JointFit:
    """`free` lists the parameters that the record could fix, and `covariance` is theirs.

    `drifts[channel][parameter]` is how far the phasors move for each hertz of that parameter.
    """

    channels: Sequence[Channel]
    parameters: dict[Parameter, float]
    free: list[Parameter]
    covariance: Real
    fits: list[LinearFit]
    drifts: list[Complex]


class _Slope(NamedTuple):
    """A row for each parameter: the derivative that the phasors cannot mimic, and their drift."""

    derivative: Real
    drift: Complex


def fit_linear(channel: Channel, rate: float, parameters: Mapping[Parameter, float]) -> LinearFit:
    frequencies = np.array(list(parameters.values())) @ channel.slopes(list(parameters))
    fit, phasors = _solve(channel.volts, channel, rate, frequencies)
    size = len(channel.volts)
    spread = np.concatenate(
        (fit.u_real**2 + fit.u_imag**2, fit.u_extra_real**2 + fit.u_extra_imag**2)
    )
    variance = float(fit.noise_rms) ** 2
    leverage = np.append(fit.u_offset**2, spread / 2)
    return LinearFit(
        frequencies=np.append(0.0, frequencies),
        phasors=phasors,
        leverage=leverage / variance if variance else np.full(len(leverage), 2 / size),
        residual=np.asarray(fit.residual, float),
        variance=max(variance, channel.resolution**2 / 12),
        freedom=fit.degrees_of_freedom,
    )


def fit_jointly(
    channels: Sequence[Channel], rate: float, start: Mapping[Parameter, float]
) -> JointFit:
    """Gauss-Newton steps by variable projection, each channel weighted by its own noise."""
    parameters = dict(start)
    size = len(channels[0].volts)
    free: list[Parameter] = []
    travelled = np.inf
    for _ in range(_MOST_STEPS):
        fits = [fit_linear(channel, rate, parameters) for channel in channels]
        before, free = free, _observable(channels, fits)
        if free != before or travelled > _STILL_LINEAR * rate / size:
            slopes = [_derivatives(c, f, rate, free) for c, f in zip(channels, fits, strict=True)]
            travelled = 0.0
        information, gradient_covariance = np.zeros((2, len(free), len(free)))
        gradient = np.zeros(len(free))
        for fit, slope in zip(fits, slopes, strict=True):
            weighted = slope.derivative / fit.variance
            information += weighted @ slope.derivative.T
            gradient += weighted @ fit.residual
            # Trigger jitter makes the noise follow the slope, so each sample has its own variance.
            noise = fit.residual**2 * (size / fit.freedom)
            noise += max(fit.variance - noise.mean(), 0)
            gradient_covariance += (weighted * noise) @ weighted.T
        inverse = np.linalg.inv(information)
        step, covariance = inverse @ gradient, inverse @ gradient_covariance @ inverse
        now = np.array([parameters[name] for name in free])
        if (np.abs(step) <= np.maximum(0.05 * np.sqrt(covariance.diagonal()), 1e-15 * now)).all():
            drifts = [slope.drift for slope in slopes]
            return JointFit(channels, parameters, free, covariance, fits, drifts)
        step = np.clip(step, -0.25 * rate / size, 0.25 * rate / size)
        travelled += np.abs(step).max()
        parameters.update(zip(free, map(float, now + step), strict=True))
    raise EstimationError("the fit of the frequencies did not converge", code=Code.NOT_CONVERGED)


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


def _derivatives(
    channel: Channel, fit: LinearFit, rate: float, free: Sequence[Parameter]
) -> _Slope:
    size, frequencies = len(channel.volts), fit.frequencies[1:]
    slopes = channel.slopes(free)
    own = slopes.any(axis=1)
    rates = 2j * np.pi / rate * slopes[own] * fit.phasors[1:]
    whole = synthesise(size, frequencies / rate, rates) * centred_time(size)
    mimicked, phasors = _solve(whole, channel, rate, frequencies)
    derivative = np.zeros((len(free), size))
    drift = np.zeros((len(free), len(fit.phasors)), complex)
    derivative[own], drift[own] = mimicked.residual, -phasors
    return _Slope(derivative, drift)


def _solve(
    samples: Real, channel: Channel, rate: float, frequencies: Real
) -> tuple["estimators.HarmonicFit", Complex]:
    orders = [tone.order for tone in channel.tones if not tone.parameter]
    fit = estimators.fit_harmonics(
        samples, rate, float(frequencies[0]), orders, frequencies[len(orders) :]
    )
    to_centre = np.exp(1j * np.pi * (samples.shape[-1] - 1) * frequencies / rate)
    tones = np.concatenate((fit.phasors, fit.extra_phasors), axis=-1) * to_centre
    return fit, np.concatenate((np.asarray(fit.offset)[..., None], tones), axis=-1)
