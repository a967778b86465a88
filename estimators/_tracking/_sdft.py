"""The smart DFT and its complex least-squares form (Xia et al.).

The one-cycle phasors X(k) of a tone obey X(k-1) + X(k+1) = 2cos(ω)·X(k). Here that is written
S·X = s·X, with S·X = 2X(k) - X(k-1) - X(k+1) and s = 4sin²(ω/2), which loses fewer digits.
With a harmonic whose own s is t, (S - s)(S - t)·X = 0.
"""

import math

import numpy as np

from estimators._jit import jit
from estimators._notice import Code, EstimationError
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats, Rows

# The paper's samples a cycle. At higher rates, neighbouring phasors differ by little but noise,
# so the three are spaced about as far apart in time as the paper's.
_PHASORS_A_CYCLE = 32
_POSTFILTER_CUTOFF = 0.4
_LONGEST_WINDOW = 10**8


class SmartDft:
    """Each row depends only on the samples in its window, so nothing builds up over time."""

    tones = 1

    def __init__(
        self,
        sample_rate: float,
        nominal: float,
        window: int | None = None,
        harmonic: int | None = None,
        postfilter: bool | float = False,
    ) -> None:
        self._cycle = cycle = round(sample_rate / nominal)
        self._window = window or round(sample_rate / nominal / 2)
        if self._window > _LONGEST_WINDOW:
            raise EstimationError(
                f"option 'window' must be at most {_LONGEST_WINDOW:,}",
                code=Code.BAD_ARGUMENT,
                option="window",
                value=window,
            )
        self._order = harmonic or 0
        self._nominal = math.tau * nominal / sample_rate
        if (
            harmonic
            and abs(abs(math.remainder(harmonic * nominal, sample_rate)) / nominal - 1) < 0.5
        ):
            raise EstimationError(
                f"at {sample_rate:g} S/s, harmonic {harmonic} is aliased onto the fundamental",
                code=Code.INSEPARABLE,
                order=harmonic,
            )
        self._spacing = max(1, cycle // max(_PHASORS_A_CYCLE, 4 * self._order))
        self._reach = self._spacing * (2 if harmonic else 1)
        self.lead = cycle + self._window + 2 * self._reach - 2
        self.delay = (cycle - 1) / 2 + self._reach + (self._window - 1) // 2
        self._history = np.zeros(0)
        turn = math.tau / cycle * np.arange(cycle)
        self._cos, self._sin = np.cos(turn), np.sin(turn)
        self._filter, self.lag = None, 0.0
        if postfilter:
            cutoff = _POSTFILTER_CUTOFF * nominal if postfilter is True else postfilter
            self._filter = _Butterworth(cutoff, sample_rate)
            self.lag = 1 / math.tan(math.pi * cutoff / sample_rate)  # its group delay at 0 Hz

    def advance(self, x: Floats, first: int) -> Rows:
        start = first - len(self._history)
        samples = np.concatenate((self._history, x))
        self._history = samples[-self.lead :]
        rows = Rows.blank(1, len(x))
        if (count := len(samples) - self.lead) > 0:
            omega, real, imag = (column[0, -count:] for column in rows[:3])
            phasor = self._solve(samples, start, omega, rows.valid[0, -count:])
            _undo_leakage(phasor[0], phasor[1], omega, self._cycle, real, imag)
            if self._filter:
                omega[:] = self._filter(omega)
        return rows

    def _solve(self, samples: Floats, start: int, omega: Floats, valid: Flags) -> Floats:
        """Fill in `omega` and `valid`, and return the fundamental's share of the middle phasor."""
        h, count = self._spacing, len(omega)

        def curvature(z: Floats) -> Floats:
            return (z[:, h:-h] - z[:, : -2 * h]) + (z[:, h:-h] - z[:, 2 * h :])

        def inner(a: Floats, b: Floats) -> Floats:
            return _moving_sum(a[0] * b[0] + a[1] * b[1], self._window, start)

        x = _sliding_dft(samples, self._cos, self._sin, start)
        x, sx = x[:, h:-h], curvature(x)
        middle = slice(self._window // 2, self._window // 2 + count)
        low, high = LOWEST * self._nominal, HIGHEST * self._nominal
        with np.errstate(divide="ignore", invalid="ignore"):
            if self._order:
                x, sx, ssx = x[:, h:-h], sx[:, h:-h], curvature(sx)
                pairs = ((x, x), (x, sx), (sx, sx), (x, ssx), (sx, ssx))
                gram = np.array([inner(a, b) for a, b in pairs])
                omega[:] = _nearest_minimum(gram, self._order, self._nominal * h) / h
            else:
                s = inner(x, sx) / inner(x, x)
                omega[:] = 2 / h * np.arcsin(np.sqrt(np.clip(s, 0, 4)) / 2)
        valid[:] = (omega > low) & (omega < high)
        omega[np.isnan(omega)] = self._nominal
        np.clip(omega, low, high, out=omega)
        if not self._order:
            return x[:, middle]
        s, t = (4 * np.sin(order * h / 2 * omega) ** 2 for order in (1, self._order))
        apart = np.abs(s - t) > 1e-3 * s
        valid &= apart
        return (sx[:, middle] - t * x[:, middle]) / np.where(apart, s - t, s)


def plain(
    sample_rate: float,
    nominal: float,
    window: int = 1,
    harmonic: int | None = None,
    postfilter: bool | float = False,
) -> SmartDft:
    """SDFT is the least-squares form with one equation."""
    if window != 1:
        raise EstimationError(
            f"sdft has a window of 1; for a window of {window}, use cls-sdft",
            code=Code.BAD_ARGUMENT,
            option="window",
            value=window,
        )
    return SmartDft(sample_rate, nominal, 1, harmonic, postfilter)


class _Butterworth:
    """A third-order low-pass filter that starts as if its first input had always been there."""

    def __init__(self, cutoff: float, sample_rate: float) -> None:
        from scipy.signal import butter

        if not 1e-7 * sample_rate < cutoff < sample_rate / 2:
            raise EstimationError(
                f"the post-filter's cut-off must lie between {1e-7 * sample_rate:g} Hz and half "
                f"the sample rate, not at {cutoff:g} Hz",
                code=Code.BAD_ARGUMENT,
                option="postfilter",
                value=cutoff,
            )
        self._sections = butter(3, cutoff, fs=sample_rate, output="sos")
        self._state = np.zeros((2, 2))
        self._level: float | None = None

    def __call__(self, values: Floats) -> Floats:
        from scipy.signal import sosfilt

        if self._level is None:
            self._level = float(values[0])
        change, self._state = sosfilt(self._sections, values - self._level, zi=self._state)
        return change + self._level


@jit()
def _moving_sum(values: Floats, length: int, start: int) -> Floats:
    """Sums of `length` values, each the end of one fixed block plus the beginning of the next.

    Nothing is subtracted, so no rounding outlives its window. Blocks count from the start of the
    stream, which makes the rounding the same for any chunks.
    """
    count = len(values) - length + 1
    sums = np.empty(count)
    for block in range(-(start % length), count, length):
        total = 0.0
        for i in range(block + length - 1, max(block, 0) - 1, -1):
            total += values[i]
            if i < count:
                sums[i] = total
        total = 0.0
        for i in range(block + 1, min(block + length, count)):
            total += values[i + length - 1]
            if i >= 0:
                sums[i] += total
    return sums


def _sliding_dft(samples: Floats, cos: Floats, sin: Floats, start: int) -> Floats:
    """The real and imaginary parts of each cycle's phasor, referred to the cycle's middle."""
    mixed = _mix_down(samples, cos, sin, start)
    real, imag = (_moving_sum(part, len(cos), start) for part in mixed)
    return _mix_up(real, imag, cos, sin, start)


@jit()
def _mix_down(samples: Floats, cos: Floats, sin: Floats, start: int) -> Floats:
    mixed = np.empty((2, len(samples)))
    n = start % len(cos)
    for i in range(len(samples)):
        mixed[0, i], mixed[1, i] = samples[i] * cos[n], -samples[i] * sin[n]
        n = n + 1 if n + 1 < len(cos) else 0
    return mixed


@jit()
def _mix_up(real: Floats, imag: Floats, cos: Floats, sin: Floats, start: int) -> Floats:
    cycle = len(cos)
    to_middle = -2 / cycle * np.exp(-1j * math.pi / cycle)
    phasors = np.empty((2, len(real)))
    n = start % cycle
    for i in range(len(real)):
        z = complex(real[i], imag[i]) * complex(cos[n], sin[n]) * to_middle
        phasors[0, i], phasors[1, i] = z.real, z.imag
        n = n + 1 if n + 1 < cycle else 0
    return phasors


@jit()
def _nearest_minimum(gram: Floats, order: int, nominal: float) -> Floats:
    """Gauss-Newton from the nominal ω on Σ|S²X - (s + t)·SX + st·X|². NaN if it does not settle."""
    found = np.full(gram.shape[1], np.nan)
    for i in range(len(found)):
        g00, g01, g11, g02, g12 = gram[0, i], gram[1, i], gram[2, i], gram[3, i], gram[4, i]
        omega = nominal
        for _ in range(60):
            s, t = 4 * math.sin(omega / 2) ** 2, 4 * math.sin(order * omega / 2) ** 2
            ds, dt = 2 * math.sin(omega), 2 * order * math.sin(order * omega)
            b, c, db, dc = s + t, s * t, ds + dt, ds * t + s * dt
            slope = dc * (g02 - b * g01 + c * g00) - db * (g12 - b * g11 + c * g01)
            step = slope / (dc * dc * g00 - 2 * db * dc * g01 + db * db * g11)
            if not math.isfinite(step):
                break
            omega -= min(max(step, -0.1 * nominal), 0.1 * nominal)
            if abs(step) < 1e-10 * nominal:
                found[i] = omega
                break
    return found


@jit()
def _undo_leakage(
    dft_real: Floats, dft_imag: Floats, omega: Floats, cycle: int, real: Floats, imag: Floats
) -> None:
    """Off its bin, the DFT of a phasor z is K(ω - ω0)·z + K(ω + ω0)·z*, K being Dirichlet's."""

    def sinc(x: float) -> float:
        # Good to 1e-13 for the arguments that occur, which are under 2.2. Unlike a call of
        # sin, the series runs on vector instructions.
        total = 1.0
        for n in (18, 16, 14, 12, 10, 8, 6, 4, 2):
            total = 1 - total * (x * x) * (1 / (n * (n + 1)))
        return total

    centre = math.pi / cycle
    for i in range(len(omega)):
        below, above = omega[i] / 2 - centre, omega[i] / 2 + centre
        gain = sinc(cycle * below)
        direct, image = gain / sinc(below), below * gain / (above * sinc(above))
        real[i], imag[i] = dft_real[i] / (direct + image), dft_imag[i] / (direct - image)
