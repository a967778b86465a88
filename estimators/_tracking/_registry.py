"""The table of trackers. A recursive one names its `Engine`, and `pmu` its `Stream`.

The rest are the block methods.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any

import numpy as np

from estimators._notice import Code, EstimationError
from estimators._registry import Method, Option, methods
from estimators._validation import positive_integer, positive_number


def _order(name: str, value: Any) -> int:
    if positive_integer(name, value) < 2:
        raise EstimationError(
            f"{name} must be an order from 2 up; 1 is the fundamental",
            code=Code.BAD_ARGUMENT,
            value=value,
        )
    return int(value)


def _switch_or_hertz(name: str, value: Any) -> bool | float:
    return bool(value) if isinstance(value, bool | np.bool_) else positive_number(name, value)


def _list_of(check: Callable[[str, Any], Any]) -> Callable[[str, Any], tuple[Any, ...]]:
    def checked(name: str, value: Any) -> tuple[Any, ...]:
        if isinstance(value, str) or not np.iterable(value):
            raise EstimationError(
                f"{name} must be a list, not {value!r}", code=Code.BAD_ARGUMENT, value=value
            )
        return tuple(check(f"each of {name}", item) for item in value)

    return checked


_SDFT = (
    Option("harmonic", "The order m of one harmonic to model.", _order),
    Option(
        "postfilter",
        "Smooth the frequency with a third-order Butterworth filter: True for a cut-off at 0.4 "
        "of the nominal frequency, or the cut-off in Hz. Off by default.",
        _switch_or_hertz,
    ),
)
_SLIDING = (
    Option("window", "Samples in each window. By default, four cycles.", positive_integer),
    Option("step", "Samples between windows. By default, half a window.", positive_integer),
)

RECURSIVE = {
    method.name: method
    for method in (
        Method(
            "cls-sdft",
            "Smart DFT, solved by complex least squares over several phasors",
            "estimators._tracking._sdft:SmartDft",
            (
                Option(
                    "window", "The phasors to fit, L. By default, half a cycle.", positive_integer
                ),
                *_SDFT,
            ),
        ),
        Method(
            "sdft",
            "Smart DFT: the frequency from three one-cycle phasors",
            "estimators._tracking._sdft:plain",
            (Option("window", "L, which is 1 for this method.", positive_integer), *_SDFT),
        ),
        Method(
            "mgn",
            "Multi-objective Gauss-Newton with variable forgetting, for one tone or several",
            "estimators._tracking._mgn:GaussNewton",
            (
                Option("harmonics", "Orders to follow too, such as [3, 5].", _list_of(_order)),
                Option(
                    "interharmonics",
                    "Rough frequencies in Hz of other tones to follow.",
                    _list_of(positive_number),
                ),
                Option(
                    "memory",
                    "The longest memory of the frequency, in cycles. By default, 2.",
                    positive_number,
                ),
            ),
        ),
        Method(
            "mgn-paper",
            "The MGN paper's own recursive step and forgetting factor, for one tone",
            "estimators._tracking._mgn_paper:RecursiveGaussNewton",
            (
                Option(
                    "forgetting",
                    "Fixed factors a sample for frequency and for amplitude and phase, such as "
                    "[0.99, 0.9]. By default they vary.",
                    _list_of(positive_number),
                ),
            ),
        ),
        Method(
            "ekf",
            "Extended Kalman filter of one tone and DC",
            "estimators._tracking._ekf:Kalman",
            (Option("memory", "The response time in cycles. By default, 1.", positive_number),),
        ),
    )
}
STREAMING = RECURSIVE | {
    "pmu": Method(
        "pmu",
        "Synchrophasors of one phase or three, with uncertainties, a row each nominal cycle",
        "estimators._tracking._pmu:Synchrophasors",
        also_three_phase=True,
    )
}


def trackers() -> Mapping[str, Method]:
    """Every method that `track` takes, by name, the default first.

    Those that are in `methods()` too run over a sliding window. The others can take chunks.
    """
    sliding = {
        # `track` has a nominal frequency of its own, whose default need not suit the record.
        name: replace(
            method,
            options=(*_SLIDING, *(o for o in method.options if o.name != "nominal_frequency")),
        )
        for name, method in methods().items()
    }
    return MappingProxyType(STREAMING | sliding)


def find_tracker(name: object) -> Method:
    known = trackers()
    if isinstance(name, str) and name in known:
        return known[name]
    close = get_close_matches(name.lower(), known, n=1) if isinstance(name, str) else []
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise EstimationError(
        f"unknown method {name!r}{hint}; the trackers are {', '.join(known)}",
        code=Code.UNKNOWN_METHOD,
        method=name,
    )
