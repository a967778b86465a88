"""Multi-objective Gauss-Newton (after Dash and Hasan, 2011), repaired so that it runs.

The first objective gives a tone's frequency. With y the signal less the other tones, averaged
over D samples, a quarter of a cycle, a tone on any offset obeys

    e = p + a·q = 0,   p = y(k) - y(k-4D),   q = y(k-D) - y(k-3D),   a = -2cos(ωD).

Noise adds to e² in proportion to 1 + a², so Σλ1^i·e²/(1 + a²) is minimised, which has no bias.

The second objective, Σλ2^i·(x - offset - Σ Re z)², gives each tone's turning phasor z by a
Gauss-Newton step with the scalar Hessian c = λ2·c + 1/2.

Each forgetting factor falls while its objective's recent error stands above the noise.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._tracking._first_fit import fit_tones
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats, Rows

# Memories, in cycles.
_SHORTEST, _RECENT, _NOISE, _PHASOR, _PHASOR_SHORTEST = 0.125, 0.5, 8.0, 1.0, 0.3
# How far the recent error's power may exceed the noise before forgetting speeds up.
_FREQUENCY_ALARM, _PHASOR_ALARM = 6.0, 2.0
# The tracker starts afresh when the tone's power changes by this factor within its memory.
_JUMP = 25.0
_CLOSEST = 0.02

_TONE = np.dtype(
    [(name, np.int64) for name in ("order", "lag")]  # An order is a harmonic's; it has no lag.
    + [(name, np.complex128) for name in ("phasor", "turn")]
    + [
        (name, np.float64)
        for name in (
            *("nominal", "low", "high", "omega", "inside"),
            *("shortest", "hessian", "gain"),
            *("total", "a", "noise"),
            *("new_pp", "new_pq", "new_qq", "recent_pp", "recent_pq", "recent_qq"),
            *("pp", "pq", "qq"),
        )
    ]
)
_SHARED = np.dtype(
    [(name, np.int64) for name in ("age", "wait", "restarted")]
    + [(name, np.float64) for name in ("base", "offset", "new", "recent", "noise", "level")]
)


class GaussNewton:
    delay = 0.0

    def __init__(
        self,
        sample_rate: float,
        nominal: float,
        harmonics: tuple[int, ...] = (),
        interharmonics: tuple[float, ...] = (),
        memory: float = 2.0,
    ) -> None:
        cycle = sample_rate / nominal
        hertz = np.array([nominal, *(order * nominal for order in harmonics), *interharmonics])
        gaps = _gaps(hertz, sample_rate)
        self.tones = len(hertz)
        tones = self._tones = np.zeros(len(hertz), _TONE)
        tones["order"][1 : 1 + len(harmonics)] = harmonics
        tones["lag"] = np.where(tones["order"], 0, np.maximum(np.round(sample_rate / hertz / 4), 1))
        tones["nominal"] = omega = math.tau * hertz / sample_rate
        leeway = math.pi * np.minimum(gaps, hertz) / sample_rate
        tones["low"], tones["high"] = omega - leeway, omega + leeway
        tones["low"][0], tones["high"][0] = LOWEST * omega[0], HIGHEST * omega[0]
        # Tones are told apart only by a memory about as long as their beat.
        tones["shortest"] = np.maximum(
            _PHASOR_SHORTEST * sample_rate / np.minimum(hertz, nominal), 0.5 * sample_rate / gaps
        )
        self._shared = np.zeros(1, _SHARED)
        lag = int(tones["lag"].max())
        hop = max(round(cycle / 8), min(int(cycle / 2), 4))
        self.lead = 7 * lag + 2 * hop
        # Several tones start from a joint fit of this many samples.
        self._fitted = 0
        if len(tones) > 1:
            self.lead = self._fitted = round(max(2 * cycle, 4 * tones["shortest"].max()))
        # At its longest memory; the predictor's samples are centred 2.5 lags back.
        self.lag = max(memory, _SHORTEST) * cycle + 2.5 * int(tones["lag"][0]) + hop
        self._history = np.zeros(0)
        self._settings = cycle, max(memory, _SHORTEST) * cycle, hop, self.lead, self._fitted
        free = 1 + len(interharmonics)
        self._rings = np.zeros((free, 2, 1 << (4 * lag).bit_length()))
        self._free = np.flatnonzero(tones["lag"])

    def advance(self, x: Floats, first: int) -> Rows:
        rows = Rows.blank(self.tones, len(x))
        state = self._tones, self._free, self._shared, self._rings
        samples = np.concatenate((self._history, x)) if self._fitted else x
        done = 0
        while done < len(x):
            done = _follow(x, done, *state, self._settings, *rows)
            if self._fitted and self._shared["age"][0] == self._fitted:
                self._start(samples[: len(self._history) + done][-self._fitted :])
        if self._fitted:
            self._history = samples[-self._fitted :]
        return rows

    def _start(self, x: Floats) -> None:
        tones, shared = self._tones, self._shared
        limits = tones["nominal"], tones["low"], tones["high"]
        omega, phasors, offset = fit_tones(x - shared["base"], tones["order"], *limits)
        tones["omega"], tones["turn"], tones["phasor"] = omega, np.exp(1j * omega), phasors
        shared["offset"], shared["new"], shared["recent"] = offset, 0, 0


def _gaps(hertz: Floats, sample_rate: float) -> Floats:
    """How far each tone lies from the nearest other, or from its own alias."""
    if hertz.max() >= sample_rate / 2:
        raise EstimationError(
            f"a component at {hertz.max():g} Hz is not below half the sample rate, "
            f"{sample_rate / 2:g} Hz",
            code=Code.NEAR_NYQUIST,
            frequency=hertz.max(),
        )
    distance = np.abs(hertz[:, None] - hertz)
    np.fill_diagonal(distance, sample_rate - 2 * hertz)
    gaps = distance.min(axis=1)
    room = np.minimum(gaps, hertz)
    if room.min() < _CLOSEST * hertz[0]:
        raise EstimationError(
            f"the component at {hertz[room.argmin()]:g} Hz is within {_CLOSEST * hertz[0]:g} Hz "
            "of another, of DC or of its alias, which is too close to tell them apart",
            code=Code.INSEPARABLE,
            frequency=hertz[room.argmin()],
        )
    return gaps


@jit()
def _follow(
    x: Floats,
    start: int,
    tones: NDArray[Any],
    free: NDArray[np.intp],
    shared: NDArray[Any],
    rings: Floats,
    settings: tuple[float, float, int, int, int],
    omegas: Floats,
    reals: Floats,
    imags: Floats,
    valid: Flags,
) -> int:
    """Work on from x[start] to the end, or until the joint fit is due, and say how far it got.

    The phasors move on every sample; frequencies and gains, every `hop` samples.
    """
    cycle, longest, hop, lead, fitted = settings
    state = shared[0]
    mask = rings.shape[2] - 1
    alone = len(tones) == 1
    keep_recent = math.exp(-hop / (_RECENT * cycle))

    def restart(sample: float) -> None:
        state.base, state.wait = sample, hop
        state.offset = state.new = state.recent = state.noise = state.level = 0.0
        rings[:] = 0
        for r in range(len(tones)):
            t = tones[r]
            t.omega, t.turn, t.phasor, t.inside = t.nominal, np.exp(1j * t.nominal), 0j, 1.0
            t.hessian = max(t.shortest, len(tones) * 2.0) / 2
            t.gain, t.total, t.noise = 1 / t.hessian, 0.0, 0.0
            t.new_pp = t.new_pq = t.new_qq = t.pp = t.pq = t.qq = 0.0
            t.recent_pp = t.recent_pq = t.recent_qq = 0.0

    def noise_after(noise: float, power: float, samples: int) -> float:
        """A long mean that a transient lifts little, and that falls fast after one."""
        if samples < 2 * cycle:
            return noise + (power - noise) * min(1.0, hop / samples)
        rate = hop / cycle if 30 * power < noise else hop / min(samples, _NOISE * cycle)
        return noise + (min(power, 4 * noise) - noise) * rate

    def fit_frequency(t: Any, samples: int) -> float:
        """Minimise the first objective, and return the tone's recent power."""
        pp = t.recent_pp = keep_recent * t.recent_pp + t.new_pp
        pq = t.recent_pq = keep_recent * t.recent_pq + t.new_pq
        qq = t.recent_qq = keep_recent * t.recent_qq + t.new_qq
        power = pp + qq
        if power > 1e-140:
            # The noise is what no frequency explains, so a lag is not mistaken for it.
            least = 0.5 - math.sqrt((qq - pp) ** 2 / 4 + pq * pq) / power
            t.noise = max(noise_after(t.noise, least, samples), 1e-9)
            error = (pp + t.a * (2 * pq + t.a * qq)) / ((1 + t.a * t.a) * power)
            excess = max(error / (_FREQUENCY_ALARM * t.noise), 1.0)
            memory = max(
                min(longest, samples / 2 if alone else longest) / excess**4, _SHORTEST * cycle
            )
            forget = memory / (memory + hop)
            pp = t.pp = forget * t.pp + t.new_pp
            pq = t.pq = forget * t.pq + t.new_pq
            qq = t.qq = forget * t.qq + t.new_qq
            a = -2 * pq / (qq - pp + math.sqrt((qq - pp) ** 2 + 4 * pq * pq))
            t.a = a if abs(a) < 2 else 0.0
            omega = math.acos(-t.a / 2) / t.lag
            t.inside = abs(a) < 2 and t.low < omega < t.high
            if samples >= (2 * t.lag if alone else max(4 * t.lag, cycle)):
                t.omega = omega if t.inside else t.nominal
        t.new_pp = t.new_pq = t.new_qq = 0.0
        return power

    def place_phasor(t: Any) -> None:
        """Solve for the phasor and the offset from four averages, so that nothing need settle."""
        lag, age = t.lag, state.age
        y0, y1 = rings[0, 1, age & mask], rings[0, 1, (age - lag) & mask]
        y2, y3 = rings[0, 1, (age - 2 * lag) & mask], rings[0, 1, (age - 3 * lag) & mask]
        back = np.exp(-1j * t.omega * lag)
        response = (1 - back) / (1 - np.exp(-1j * t.omega)) * (1 - back * back)
        t.phasor = complex(y0 - y2, ((y0 - y2) * back.real - (y1 - y3)) / back.imag) / response
        state.offset = (y0 + y2 - 2 * back.real * y1) / ((2 - 2 * back.real) * lag)

    def retune() -> None:
        age = state.age - fitted
        if age <= 0:
            return
        for f in range(len(free)):
            t = tones[free[f]]
            samples = age - 5 * t.lag
            if samples <= 0:
                continue
            power = fit_frequency(t, samples)
            if f == 0:
                if samples < 2 * t.lag + hop:
                    state.level = power
                    if alone:
                        place_phasor(t)
                elif not state.level < _JUMP * power < _JUMP**2 * state.level:
                    state.age, state.restarted = 0, 1
                state.level += (power - state.level) * hop / (4 * cycle)

        state.recent += (state.new / hop - state.recent) * (1 - keep_recent)
        state.new = 0.0
        least = 1e-9 * (tones[0].phasor.real ** 2 + tones[0].phasor.imag ** 2) + 1e-200
        state.noise = max(noise_after(state.noise, state.recent, age), least)
        excess = max(state.recent / (_PHASOR_ALARM * state.noise), 1.0)
        wanted = min(_PHASOR * cycle / excess, state.age / 8)
        for r in range(len(tones)):
            t = tones[r]
            if t.order:
                t.omega = t.order * tones[0].omega
                t.inside = t.omega < math.pi
            t.turn = complex(math.cos(t.omega), math.sin(t.omega))
            # The second bound keeps the sum of the gains under 1, where the steps are stable.
            memory = max(wanted, t.shortest, len(tones) * 2.0)
            t.hessian = min(t.hessian + hop / 2, memory / 2)
            t.gain = 1 / t.hessian

    for k in range(start, len(x)):
        # After a dropout, wait for the signal to move again.
        if state.age == 0 or (state.age == 1 and state.restarted and x[k] == state.base):
            if state.age == 0:
                restart(x[k])
            state.age, state.wait = 0, hop
        age = state.age = state.age + 1

        error = x[k] - state.base
        for r in range(len(tones)):
            tones[r].phasor *= tones[r].turn
            error -= tones[r].phasor.real
        for f in range(len(free)):
            t = tones[free[f]]
            lag = t.lag
            own = x[k] - state.base if alone else error + t.phasor.real
            t.total += own - rings[f, 0, (age - lag) & mask]
            rings[f, 0, age & mask], rings[f, 1, age & mask] = own, t.total
            if age > fitted + 5 * lag:
                p = t.total - rings[f, 1, (age - 4 * lag) & mask]
                q = rings[f, 1, (age - lag) & mask] - rings[f, 1, (age - 3 * lag) & mask]
                t.new_pp += p * p
                t.new_pq += p * q
                t.new_qq += q * q
        error -= state.offset
        state.new += error * error
        state.offset += error * tones[0].gain / 4
        for r in range(len(tones)):
            tones[r].phasor += error * tones[r].gain

        state.wait -= 1
        if state.wait == 0:
            state.wait = hop
            retune()
        for r in range(len(tones)):
            t = tones[r]
            omegas[r, k], reals[r, k], imags[r, k] = t.omega, t.phasor.real, t.phasor.imag
            valid[r, k] = t.inside > 0 and state.age > lead
        if age == fitted:
            return k + 1
    return len(x)
