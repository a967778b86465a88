"""The flickermeter of IEC 61000-4-15, on samples."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._quality import _flicker_chain as chain
from estimators._quality._blocks import Block, Blocks, Real, finite_number
from estimators._validation import as_numbers

_BLOCK_SECONDS = 2.0
# At 8 kS/s the bilinear transform costs 0.05 % of Pinst at 33 Hz. Slower records are upsampled.
_LEAST_RATE = 8000.0
_PINST_RATE = 1000.0
# The input saturates at 1000 times the adapted level, as after a long interruption.
_LARGEST_SQUARE = 1e6


@dataclass(frozen=True, eq=False)
class Flicker:
    """What a flickermeter shows. Times are in seconds from the first sample.

    `pinst` is the instantaneous flicker sensation at each `time`, about 1000 a second. It starts
    with the first sample, so its first seconds show the filters settling. `pst` has a value for
    each whole 10 minutes after the settling time, which end at `pst_time`. `plt` has one for each
    twelve of those, which end at `plt_time`.
    """

    time: Real
    pinst: Real
    pst_time: Real
    pst: Real
    plt_time: Real
    plt: Real


class Flickermeter:
    """`flicker` for one channel that arrives in chunks, with the same result and bounded memory.

    `update` and `finish` each return the values that have become known, which lag by up to 2 s.

    >>> meter = estimators.Flickermeter(1000, 50, settling=0)
    >>> second = np.sin(2 * np.pi * 50 * np.arange(1000) / 1000)
    >>> parts = [meter.update(second) for _ in range(5)] + [meter.finish()]
    >>> sum(len(part.pinst) for part in parts)
    5000
    """

    def __init__(
        self, sample_rate: float, nominal_frequency: float, lamp: int = 230, settling: float = 120.0
    ) -> None:
        weighting = chain.weighting(lamp, nominal_frequency)
        self._settling = finite_number("the settling time", settling, 0)
        self._blocks = Blocks(sample_rate, round(nominal_frequency), _BLOCK_SECONDS, margin=0)
        self._factor = math.ceil(_LEAST_RATE / self._blocks.rate)
        self._rate = self._blocks.rate * self._factor
        self._step = int(self._rate / _PINST_RATE)
        self._half_cycle = self._rate / nominal_frequency / 2
        self._sections = _sections(weighting, self._rate)
        self._delays = np.zeros((len(self._sections), 2))
        self._state = np.zeros(7)
        self._shown = 0  # values of Pinst so far
        self._interval: list[Real] = []
        self._pst: list[float] = []

    def update(self, samples: ArrayLike) -> Flicker:
        """Take the next samples, as a 1-D array of any length."""
        given = as_numbers(samples)
        if given.ndim != 1:
            raise EstimationError(
                f"a flickermeter takes one channel as a 1-D array, not one of shape {given.shape}",
                code=Code.BAD_SAMPLES,
                shape=given.shape,
            )
        return self._measure(self._blocks.add(given))

    def finish(self) -> Flicker:
        """End the record."""
        return self._measure(self._blocks.finish())

    def _measure(self, blocks: Iterable[Block]) -> Flicker:
        shown, known = self._shown, len(self._pst)
        pinst = np.concatenate([np.empty(0), *map(self._pinst, blocks)])
        time = np.arange(shown, self._shown, dtype=float) * (self._step / self._rate)
        counts = np.arange(known, len(self._pst)) + 1
        whole = counts[counts % chain.PST_IN_A_PLT == 0]
        return Flicker(
            time,
            pinst,
            self._settling + chain.PST_SECONDS * counts,
            np.array(self._pst[known:]),
            self._settling + chain.PST_SECONDS * whole,
            np.array(
                [chain.long_term_flicker(self._pst[n - chain.PST_IN_A_PLT : n]) for n in whole]
            ),
        )

    def _pinst(self, block: Block) -> Real:
        x = block.upsampled(0, block.start, block.stop, self._factor)
        if block.start == 0:
            offset = np.average(x, weights=np.hanning(len(x)))
            self._state[:2], self._state[6] = math.sqrt(np.mean((x - offset) ** 2)), offset
        skip = -block.start * self._factor % self._step
        pinst = np.empty(len(range(skip, len(x), self._step)))
        _run(
            x, self._rate, self._half_cycle, self._sections, self._delays, self._state, skip,
            self._step, pinst,
        )  # fmt: skip
        self._classify(pinst)
        return pinst

    def _classify(self, pinst: Real) -> None:
        first, self._shown = self._shown, self._shown + len(pinst)
        while True:
            begins = self._settling + chain.PST_SECONDS * len(self._pst)
            start = round(begins * self._rate / self._step)
            stop = round((begins + chain.PST_SECONDS) * self._rate / self._step)
            self._interval.append(pinst[max(start - first, 0) : stop - first])
            if stop > self._shown:
                return
            self._pst.append(chain.pst(np.concatenate(self._interval)))
            self._interval = []


def flicker(
    samples: ArrayLike,
    sample_rate: float,
    nominal_frequency: float,
    lamp: int = 230,
    settling: float = 120.0,
) -> Flicker:
    """Pinst, Pst and Plt of one voltage, in any unit, by the method of IEC 61000-4-15.

    `nominal_frequency` is 50 or 60 Hz, and `lamp` 120 or 230 V. The first Pst interval begins
    after `settling` seconds, so a record under `settling` + 600 s has no Pst; `fit_modulation`
    gives that of a periodic modulation. A DC offset is left out, as by an input transformer.
    Raises `EstimationError` for samples that are not finite, and for fewer than four a cycle.

    >>> t = np.arange(100_000) / 10_000
    >>> volts = np.sin(2 * np.pi * 50 * t) * (1 + 0.00125 * np.sin(2 * np.pi * 8.8 * t))
    >>> f = estimators.flicker(volts, 10_000, 50)
    >>> print(f.pinst[f.time > 8].max().round(2), len(f.pst))
    1.0 0
    """
    meter = Flickermeter(sample_rate, nominal_frequency, lamp, settling)
    most, rest = vars(meter.update(samples)), vars(meter.finish())
    return Flicker(**{name: np.concatenate([most[name], rest[name]]) for name in most})


def _sections(weighting: chain.Weighting, rate: float) -> Real:
    """Block 3 and block 4's scale, as second-order sections by the bilinear transform.

    scipy.signal would do this, but importing it takes 40 MB.
    """
    zeros, poles = ((2 * rate + s) / (2 * rate - s) for s in (weighting.zeros, weighting.poles))
    zeros = np.append(zeros, np.full(len(poles) - len(zeros), -1))
    # The slowest pole stands alone, where rounding moves it least.
    slowest, *real = sorted(poles[poles.imag == 0], key=abs, reverse=True)
    pairs = [real, *([pole, pole.conjugate()] for pole in poles[poles.imag > 0])]
    rows = [[*np.poly(zeros[:1]), 0, *np.poly([slowest]), 0]]
    for k, pair in enumerate(pairs):
        rows.append([*np.poly(zeros[2 * k + 1 : 2 * k + 3]), *np.poly(pair)])
    sections = np.array(rows).real.copy()
    gain = np.prod(2 * rate - weighting.zeros) / np.prod(2 * rate - weighting.poles)
    sections[0, :3] *= weighting.gain * gain.real * math.sqrt(weighting.scale)
    return sections


@jit()
def _run(
    x: Real,
    rate: float,
    half_cycle: float,
    sections: Real,
    delays: Real,
    state: Real,
    skip: int,
    step: int,
    pinst: Real,
) -> None:
    """Blocks 1 to 4. `pinst` takes every `step`th value, after the first `skip`."""
    level, divisor, energy, count = state[0], state[1], state[2], state[3]
    previous, smooth, offset = state[4], state[5], state[6]
    gain = 1 / max(divisor * divisor, 1e-150)
    smoothing = -math.expm1(-1 / (rate * chain.SMOOTHING_SECONDS))
    adapting = 1 / (rate * chain.ADAPTOR_SECONDS)
    shown = 0
    for i in range(len(x)):
        # Once squared, a recorder's offset would pass for flicker at the mains frequency.
        value = x[i] - offset
        offset += adapting * value
        crossed = count > 0.7 * half_cycle and (value < 0) != (previous < 0)
        if crossed or count > 1.4 * half_cycle:
            change = (math.sqrt(energy / count) - level) * count * adapting
            level += change
            divisor = level + change  # a half cycle ahead, as the rms is a half cycle late
            gain = 1 / max(divisor * divisor, 1e-150)
            energy = count = 0.0
        previous = value
        energy += value * value
        count += 1
        # The high-pass would remove the 1, but only after ringing for a minute.
        y = min(value * value * gain, _LARGEST_SQUARE) - 1
        for k in range(len(sections)):
            out = sections[k, 0] * y + delays[k, 0]
            delays[k, 0] = sections[k, 1] * y + delays[k, 1] - sections[k, 4] * out
            delays[k, 1] = sections[k, 2] * y - sections[k, 5] * out
            y = out
        smooth += smoothing * (y * y - smooth)
        if i == skip + shown * step:
            pinst[shown] = smooth
            shown += 1
    state[0], state[1], state[2], state[3] = level, divisor, energy, count
    state[4], state[5], state[6] = previous, smooth, offset
