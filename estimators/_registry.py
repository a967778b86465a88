"""The table of block methods, which feeds `estimate`, the help, the window and the manual.

A method is `function(x, sample_rate, **options) -> Estimate`. It gets a read-only, contiguous,
finite array that is not constant, and only those options that were given, already checked.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from types import MappingProxyType
from typing import Any, Literal

from estimators._notice import Code, EstimationError
from estimators._result import Estimate
from estimators._validation import positive_integer, positive_number, signed_orders


@dataclass(frozen=True)
class Option:
    """A keyword of a method. `check(name, value)` returns the value, or raises EstimationError."""

    name: str
    description: str
    check: Callable[[str, Any], Any] = field(repr=False)


@dataclass(frozen=True)
class Method:
    """A block method: its name, a one-line summary, its options and the input that it takes."""

    name: str
    summary: str
    _target: str = field(repr=False)
    options: tuple[Option, ...] = ()
    kind: Literal["single-phase", "three-phase"] = "single-phase"
    also_three_phase: bool = False

    @property
    def phases(self) -> tuple[int, ...]:
        """The numbers of phases that it takes."""
        if self.kind == "three-phase":
            return (3,)
        return (1, 3) if self.also_three_phase else (1,)


_FREQUENCY = Option(
    "frequency", "The known frequency in Hz. By default, that of ipdft.", positive_number
)
_NOMINAL = Option(
    "nominal_frequency",
    "The supply's nominal frequency in Hz, which says which line is the fundamental.",
    positive_number,
)
_HARMONICS = Option(
    "harmonics", "The highest order to fit, the fundamental being 1.", positive_integer
)
_ORDERS = Option(
    "orders",
    "The signed orders to fit, such as (1, -5, 7); 0 is DC and -1 unbalance. By default, found.",
    signed_orders,
)
_ITERATIONS = Option(
    "iterations",
    "The number of steps from the spectrum's peak. By default, as many as it takes to settle.",
    positive_integer,
)

_METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            "Finds the harmonics, disturbances and noise by itself, and fits them all",
            "estimators._auto:auto",
            (_NOMINAL,),
        ),
        Method(
            "two-stage",
            "Spline resampling and a tuned sine filter, then a sine fit",
            "estimators._two_stage:two_stage",
        ),
        Method(
            "ipdft",
            "Three-point interpolated DFT with a Hann window",
            "estimators._ipdft:ipdft",
        ),
        Method(
            "3psf",
            "Three-parameter sine fit at a known frequency",
            "estimators._sine_fit:three_parameter",
            (_FREQUENCY,),
        ),
        Method(
            "4psf",
            "Four-parameter sine fit, for a pure tone",
            "estimators._sine_fit:four_parameter",
        ),
        Method(
            "multiharmonic",
            "Least-squares fit of DC and steady harmonics of one frequency",
            "estimators._harmonic:multiharmonic",
            (_HARMONICS,),
        ),
        Method(
            "psfei",
            "Phase gained between two sine fits a whole number of cycles apart",
            "estimators._psfei:psfei",
        ),
        Method(
            "tdis",
            "Spline resampling until the phase stops drifting from cycle to cycle",
            "estimators._tdis:tdis",
        ),
        Method(
            "ham",
            "Fourier interpolation of the fundamental, less the harmonics' leakage",
            "estimators._three_phase:ham",
            (_ORDERS, _ITERATIONS),
            "three-phase",
        ),
        Method(
            "tiwls",
            "HAM, refined by a weighted mean of the harmonics' frequencies",
            "estimators._three_phase:tiwls",
            (_ORDERS, _ITERATIONS),
            "three-phase",
        ),
        Method(
            "esprit",
            "The fundamental from the rotation of the signal subspace",
            "estimators._three_phase:esprit",
            (_ORDERS,),
            "three-phase",
        ),
        Method(
            "esprit-wls",
            "ESPRIT, with a weighted mean of the harmonics' frequencies",
            "estimators._three_phase:esprit_wls",
            (_ORDERS,),
            "three-phase",
        ),
    )
}


def methods() -> Mapping[str, Method]:
    """Every method that `estimate` takes, by name, the default first."""
    return MappingProxyType(_METHODS)


def find_method(name: object) -> Method:
    if isinstance(name, str):
        if name in _METHODS:
            return _METHODS[name]
        close = get_close_matches(name.lower(), _METHODS, n=1)
    else:
        close = []
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise EstimationError(
        f"unknown method {name!r}{hint}; the methods are {', '.join(_METHODS)}",
        code=Code.UNKNOWN_METHOD,
        method=name,
    )


def checked_options(method: Method, given: Mapping[str, Any]) -> dict[str, Any]:
    """The options to pass on. None stands for the default."""
    if not given:
        return {}
    known = {option.name: option for option in method.options}
    for name in given:
        if name not in known:
            offer = f"its options are: {', '.join(known)}" if known else "it takes none"
            raise EstimationError(
                f"unknown option {name!r} for method {method.name!r}; {offer}",
                code=Code.UNKNOWN_OPTION,
                method=method.name,
                option=name,
            )
    return {
        name: known[name].check(f"option {name!r}", value)
        for name, value in given.items()
        if value is not None
    }


def implementation(method: Method) -> Callable[..., Estimate]:
    return _load(method._target)


@cache
def _load(target: str) -> Callable[..., Estimate]:
    module, _, function = target.partition(":")
    return getattr(import_module(module), function)
