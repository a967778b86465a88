"""The table of studies. A study is a function from a Runner to a Report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

import estimators
from hil._errors import InputError
from hil.studies import (
    _bench,
    _coverage,
    _mgn,
    _rough,
    _sdft,
    _selfcal,
    _single_phase,
    _three_phase,
)
from hil.studies._flicker import flicker
from hil.studies._own_signal import load_signal, own_signal
from hil.studies._report import Report
from hil.studies._runner import Runner
from hil.studies._single_phase import FIGURES, PAPERS_METHODS
from hil.studies._synchrophasor import REFERENCE_FILTERS, synchrophasor


def _of_kind(kind: str) -> tuple[str, ...]:
    return tuple(name for name, method in estimators.methods().items() if method.kind == kind)


_SINGLE = _of_kind("single-phase")


@dataclass(frozen=True)
class Study:
    """`methods` run by default; the user may choose among them and the `others`.

    `inputs` is plain data that the study depends on, and is stored with its results.
    """

    name: str
    summary: str
    run: Callable[[Runner], Report] = field(repr=False)
    methods: tuple[str, ...] = PAPERS_METHODS
    others: tuple[str, ...] = _SINGLE
    inputs: Mapping[str, Any] = field(default_factory=dict)

    def choose(self, methods: Sequence[str]) -> tuple[str, ...]:
        """The methods to run: those given, each once, or else the defaults."""
        known = list(dict.fromkeys([*self.methods, *self.others]))
        for method in methods:
            if method not in known:
                raise InputError(
                    f"study {self.name} has no method {method!r}{_hint(method, known)}; "
                    f"it takes {', '.join(known) or 'none'}"
                )
        return tuple(dict.fromkeys(methods)) or self.methods


_three = partial(Study, methods=_three_phase.PAPERS_METHODS, others=_of_kind("three-phase"))
_TRACKERS = tuple(
    name for name, each in estimators.trackers().items() if each.kind == "single-phase"
)
_smart = partial(Study, methods=_sdft.PAPERS_METHODS, others=_TRACKERS)
_gauss = partial(Study, methods=_mgn.PAPERS_METHODS, others=_TRACKERS)

_STUDIES = (
    Study(
        "standard",
        "Seven kinds of signal: error over the bound, and coverage of u_frequency",
        _single_phase.standard,
        (*PAPERS_METHODS, "ipdft", "multiharmonic"),
    ),
    Study(
        "rough",
        "Switched loads and faults: how often a method is wrong, and whether it says so",
        _rough.rough,
        _rough.METHODS,
    ),
    Study("cycles", "Two-stage Figure 2: 3 to 20 cycles in the record", FIGURES[2]),
    Study("noise", "Two-stage Figure 3: SNR from 0 to 100 dB", FIGURES[3]),
    Study("harmonics", "Two-stage Figure 4: steady harmonics", FIGURES[4]),
    Study("fluctuation-order", "Two-stage Figure 5: which harmonic fluctuates", FIGURES[5]),
    Study("fluctuation-depth", "Two-stage Figure 6: how deeply the 3rd fluctuates", FIGURES[6]),
    Study("interharmonic", "Two-stage Figure 7: a fluctuating inter-harmonic", FIGURES[7]),
    Study("times", "Two-stage Table 1: the time of one estimate", _single_phase.times),
    Study("bench", "Two-stage Table 2, on the simulated bench", _bench.table2),
    _three("three-phase-noise", "HAM and TIWLS against SNR", _three_phase.against_noise),
    _three(
        "three-phase-length", "HAM and TIWLS against record length", _three_phase.against_length
    ),
    _three("three-phase-count", "HAM and TIWLS against harmonic count", _three_phase.against_count),
    _three(
        "three-phase-tracking",
        "HAM and TIWLS over a sliding window",
        _three_phase.tracking,
        methods=("ham", "tiwls"),
    ),
    _smart("sdft-noise", "SDFT and CLS-SDFT against SNR", _sdft.noise),
    _smart("sdft-harmonics", "SDFT and CLS-SDFT with harmonics", _sdft.harmonics),
    _smart("sdft-steps", "SDFT and CLS-SDFT through steps", _sdft.steps),
    _smart("sdft-modulation", "SDFT and CLS-SDFT under modulation", _sdft.modulation),
    _smart("sdft-ramps", "SDFT and CLS-SDFT on frequency ramps", _sdft.ramps),
    _gauss("mgn", "MGN and the EKF on the seven cases of the MGN paper", _mgn.cases),
    _gauss("mgn-step", "MGN and the EKF when steady, and after a step", _mgn.step),
    Study(
        "synchrophasor",
        "Trackers against the synchrophasor tests, classes P and M",
        synchrophasor,
        methods=("pmu", "cls-sdft", *REFERENCE_FILTERS),
        others=tuple(estimators.trackers()),
    ),
    Study(
        "flicker",
        "The flickermeter on the standard's test points, and synthetic dips",
        flicker,
        methods=(),
        others=(),
    ),
    Study(
        "coverage",
        "Do the stated uncertainties hold the truth on simulated benches?",
        _coverage.coverage,
        methods=(),
        others=(),
    ),
    Study(
        "selfcal",
        "What does `hil selfcal` gain on the example of a real bench, and does that hold?",
        _selfcal.selfcal,
        methods=(),
        others=(),
    ),
)


def studies() -> Mapping[str, Study]:
    """Every built-in study, by name."""
    return MappingProxyType({study.name: study for study in _STUDIES})


def find_study(name: str) -> Study:
    """A built-in study, or the study of the signal file at this path. Raises InputError."""
    known, path = studies(), Path(name)
    if name in known:
        return known[name]
    if path.suffix.lower() != ".toml" and not path.is_file():
        raise InputError(
            f"there is no study {name!r}{_hint(name, list(known))}. `hil study` lists them; "
            "a signal of your own is a .toml file"
        )
    signal = load_signal(path)
    # 3psf is told its frequency, so it has no place in a ranking by frequency error.
    methods = tuple(method for method in _SINGLE if method != "3psf")
    inputs = signal.model_dump(mode="json", exclude_none=True)
    return Study(path.stem, "Your own signal", partial(own_signal, signal), methods, inputs=inputs)


def _hint(word: str, known: Sequence[str]) -> str:
    close = get_close_matches(word.lower(), known, n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""
