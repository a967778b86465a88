"""A synchrophasor tracker that is quick enough for class P and selective enough for class M.

Each report rests on three nominal cycles centred on its instant. One interfering tone is fitted
and subtracted (`_models`), and a kernel tuned to the signal's own frequency measures what is left
(`_kernel`). Inside this package, time is in nominal cycles and frequency in multiples of nominal.
"""

from estimators._tracking._pmu._stream import Synchrophasors

__all__ = ["Synchrophasors"]
