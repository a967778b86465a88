"""Whether a tracker's tone is really in the signal, judged from the last cycle of samples."""

import numpy as np

from estimators._jit import jit
from estimators._tracking._result import Flags, Floats

# Limits on the tone's power, as a share of the last cycle's variance.
_LEAST, _MOST = 0.01, 2.5
# A change from one cycle to the next is abrupt beyond this share of the tone's power, plus this
# many times the usual change.
_ABRUPT, _UNUSUAL = 0.2, 10.0
_SHORTEST_WAIT = 32


class LockDetector:
    """A tone is locked if it holds more of the power than noise would, or if the signal repeats.

    The second test admits a current that is mostly harmonics. An abrupt change, as at a fault or a
    dropout, breaks the lock too. Rows then stay unlocked until the tracker's `span` of samples has
    passed, so that chance seldom makes a lock.
    """

    def __init__(self, cycle: int, span: int) -> None:
        self._ring = np.zeros((2, cycle))
        self._state = np.zeros(8)
        self._span = span
        self._share = min(0.5, max(0.1, 10 / cycle))

    def __call__(self, x: Floats, first: int, amplitude: Floats, valid: Flags) -> Flags:
        return _judge(x, first, amplitude, valid, self._ring, self._state, self._span, self._share)


@jit()
def _judge(
    x: Floats,
    first: int,
    amplitude: Floats,
    valid: Flags,
    ring: Floats,
    state: Floats,
    span: int,
    share: float,
) -> Flags:
    cycle = ring.shape[1]
    total, squares, changes, fresh_total, fresh_squares, fresh_changes, wait, usual = state
    locked = np.empty(len(x), np.bool_)
    n = first % cycle
    for k in range(len(x)):
        new, old = x[k], ring[0, n]
        change = (new - old) ** 2 if first + k >= cycle else 0.0
        total += new - old
        squares += new * new - old * old
        changes += change - ring[1, n]
        fresh_total += new
        fresh_squares += new * new
        fresh_changes += change
        ring[0, n], ring[1, n] = new, change
        n += 1
        if n == cycle:
            # Each cycle the running sums are replaced, and their rounding with them.
            total, squares, changes = fresh_total, fresh_squares, fresh_changes
            n, fresh_total, fresh_squares, fresh_changes = 0, 0.0, 0.0, 0.0

        spread = squares - total * total / cycle
        tone = amplitude[k] ** 2 * cycle / 2
        compared = min(first + k + 1 - cycle, cycle)
        present = spread > 1e-14 * squares and _LEAST * spread < tone < _MOST * spread
        clear = tone > share * spread or 2 * changes * cycle < tone * compared
        abrupt = False
        if present and first + k >= span:
            moved = min(changes * cycle / (tone * max(compared, 1)), 4.0)
            if first + k < max(span + 1, 2 * cycle):
                usual = moved
            abrupt = moved > _ABRUPT + _UNUSUAL * usual
            usual += (moved - usual) * (0.125 / cycle)
            usual = max(usual, 1e-9)
        if first + k >= span and (abrupt or not (valid[k] and present and clear)):
            wait = max(span, _SHORTEST_WAIT)
        elif wait > 0:
            wait -= 1
        locked[k] = wait == 0
    state[0], state[1], state[2], state[7] = total, squares, changes, usual
    state[3], state[4], state[5], state[6] = fresh_total, fresh_squares, fresh_changes, wait
    return locked
