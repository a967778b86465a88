"""The simulations of the two-stage paper (Moon et al., Energies, 2015), section 3.1."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from estimators import bounds
from estimators.signals import SCENARIOS, Signal, noise_for_snr, scenario
from hil.studies._panels import error_panel
from hil.studies._report import Cell, Curve, Panel, Plot, Report, Table
from hil.studies._runner import Runner
from hil.studies._scores import Case, Trial, compare

PAPERS_METHODS = ("auto", "two-stage", "4psf", "psfei", "tdis")
_BOUND = "Single-tone Cramér-Rao bound"
_BELOW_ONE = (
    "The bound is that of a single tone. Harmonics carry frequency too, so less is possible."
)

# Table 1 of the paper, in ms, for Figures 2 to 7: MATLAB on a Core i7 at 4 GHz.
_PAPERS_TIMES = {
    "4psf": (8.3337, 8.2824, 8.1042, 8.3044, 8.2134, 8.5206),
    "psfei": (12.388, 11.279, 10.444, 11.102, 10.710, 11.762),
    "tdis": (463.98, 465.78, 459.23, 466.76, 462.63, 481.13),
    "two-stage": (254.12, 348.07, 331.07, 341.41, 339.56, 355.14),
}


def _trial(make: Callable[[int], Signal], seed: int) -> Trial:
    s = make(seed)
    bound = bounds.single_tone(s.size, s.sample_rate, s.amplitude, s.noise_rms)
    return Trial(s.samples(), s.sample_rate, s.frequency, s.amplitude, s.phase, bound)


def standard(runner: Runner) -> Report:
    rows: dict[str, Callable[[int], Signal]] = {}
    for name, title in SCENARIOS.items():
        rows[title] = partial(scenario, name)
        if name == "fluctuating-2":
            for order in range(3, 11):
                ordinal = "3rd" if order == 3 else f"{order}th"
                rows[title.replace("2nd", ordinal)] = partial(_order, order)
    result = compare(runner, "Scenario", [Case(k, partial(_trial, v)) for k, v in rows.items()])
    tables = [
        result.table("rms", "RMS frequency error / bound", "rms_ratio"),
        result.table("largest", "Largest frequency error / bound", "largest_ratio"),
        result.table("coverage", "Trials within 2·u_frequency of the truth (%)", "coverage"),
    ]
    panel = error_panel(result, "rms_ratio", "RMS frequency error / bound", _BOUND)
    return Report(
        [*tables, *result.accounts()],
        [Plot("rms", "Standard scenarios: 8,192 samples at 30 µs, 60 dB", [panel])],
        [f"{_BELOW_ONE} It is {1e6 * result.bounds[0]:.3g} µHz."],
    )


def _cycles(cycles: float, seed: int) -> Signal:
    signal = scenario("tone", seed)
    return replace(signal, frequency=cycles * signal.sample_rate / signal.size)


def _noise(snr: float, seed: int) -> Signal:
    return replace(scenario("tone", seed), frequency=61.2, noise_rms=noise_for_snr(snr))


def _strength(strength: float, seed: int) -> Signal:
    return scenario("harmonics-1", seed, strength=strength)


def _order(order: float, seed: int) -> Signal:
    return scenario("fluctuating-2", seed, order=order)


def _depth(depth: float, seed: int) -> Signal:
    return scenario("fluctuating-3", seed, depth=depth)


def _interharmonic(amplitude: float, seed: int) -> Signal:
    return scenario("interharmonic-0.3", seed, amplitude=amplitude)


@dataclass(frozen=True)
class Figure:
    """One of the paper's figures: a signal with one parameter, which takes `values` in turn."""

    title: str
    parameter: str
    values: Sequence[float]
    signal: Callable[[float, int], Signal]

    def __call__(self, runner: Runner) -> Report:
        cases = [Case(x, partial(_trial, partial(self.signal, x))) for x in self.values]
        result = compare(runner, self.parameter, cases)
        beside = {"Bound (µHz)": [1e6 * bound for bound in result.bounds]}
        tables = [
            result.table("rms", "RMS frequency error / bound", "rms_ratio", beside=beside),
            result.table("largest", "Largest frequency error (µHz)", "largest", 1e6, beside),
        ]
        panels = [
            error_panel(result, "rms_ratio", "RMS frequency error / bound", _BOUND),
            error_panel(result, "rms", "RMS frequency error (Hz)", _BOUND),
            error_panel(result, "largest", "Largest frequency error (Hz)", _BOUND),
        ]
        plot = Plot("errors", self.title, panels, columns=3)
        return Report([*tables, *result.accounts()], [plot], [_BELOW_ONE])

    def anywhere(self, seed: int) -> Signal:
        return self.signal(self.values[seed % len(self.values)], seed)


FIGURES = {
    2: Figure("A pure tone at 60 dB", "Cycles in the record", range(3, 21), _cycles),
    3: Figure("A tone of 61.2 Hz in noise", "SNR (dB)", range(0, 101, 10), _noise),
    4: Figure("Steady harmonics to the 10th", "Harmonic strength S", range(5), _strength),
    5: Figure("One harmonic fluctuates by 10 %", "Fluctuating order", range(2, 11), _order),
    6: Figure("The 3rd harmonic fluctuates", "Depth", [n / 10 for n in range(11)], _depth),
    7: Figure(
        "A fluctuating inter-harmonic",
        "Inter-harmonic amplitude",
        [n / 10 for n in range(8)],
        _interharmonic,
    ),
}


def times(runner: Runner) -> Report:
    cases = [Case(f"Figure {n}", partial(_trial, each.anywhere)) for n, each in FIGURES.items()]
    result = compare(runner, "Signals of", cases)
    names = [str(case.label) for case in cases]
    rows: list[list[Cell]] = [
        [name, *(row[n] for row in _PAPERS_TIMES.values())] for n, name in enumerate(names)
    ]
    tables = [
        result.table("times", "Median time of one estimate (ms)", "milliseconds"),
        Table(
            "paper", "The paper's mean times in MATLAB (ms)", ["Signals of", *_PAPERS_TIMES], rows
        ),
    ]
    curves = [Curve(m, range(len(names)), result.column(m, "milliseconds")) for m in result.methods]
    panel = Panel("", "Median time of one estimate (ms)", curves, categories=names)
    return Report(
        [*tables, *result.accounts()],
        [Plot("times", "Time for 8,192 samples", [panel])],
        ["Times depend on the computer and its load. Use one job on an idle one."],
    )
