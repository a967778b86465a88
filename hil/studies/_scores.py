"""Runs block methods on random records, and sums up their errors."""

import math
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, estimate
from hil.studies._report import Cell, Table
from hil.studies._runner import Runner


@dataclass(frozen=True)
class Trial:
    """A record, what is known of its fundamental, and the bound in Hz (0 with no noise)."""

    samples: NDArray[Any]
    sample_rate: float
    frequency: float
    amplitude: float | None
    phase: float | None
    bound: float


@dataclass(frozen=True)
class Case:
    """One row of a study. `draw` makes a trial from a seed; `options` are by method."""

    label: str | float
    draw: Callable[[int], Trial]
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """One method's errors on one record, or why it refused."""

    refusal: str = ""
    frequency: float = 0.0
    amplitude: float | None = None
    phase: float | None = None
    u_frequency: float | None = None
    converged: bool = True
    warned: bool = False
    seconds: float = 0.0


@dataclass(frozen=True)
class Score:
    """One method on one case. Errors count every answer, converged or not; None if none came."""

    trials: int
    refused: int
    unconverged: int
    warned: int
    refusal: str
    bound: float
    rms: float | None = None
    largest: float | None = None
    bias: float | None = None
    amplitude_rms: float | None = None
    phase_rms: float | None = None
    coverage: float | None = None
    milliseconds: float | None = None

    @property
    def scatter(self) -> float | None:
        """The standard deviation about the mean error."""
        if self.rms is None or self.bias is None:
            return None
        return math.sqrt(max(0.0, self.rms**2 - self.bias**2))

    @property
    def rms_ratio(self) -> float | None:
        return self.rms / self.bound if self.rms is not None and self.bound else None

    @property
    def largest_ratio(self) -> float | None:
        return self.largest / self.bound if self.largest is not None and self.bound else None


def attempt(trial: Trial, method: str, options: Mapping[str, Any]) -> Outcome:
    started = time.perf_counter()
    try:
        found = estimate(trial.samples, trial.sample_rate, method, **options)
    except EstimationError as error:
        return Outcome(refusal=str(error))
    return Outcome(
        seconds=time.perf_counter() - started,
        frequency=found.frequency - trial.frequency,
        amplitude=None if trial.amplitude is None else found.amplitude / trial.amplitude - 1,
        phase=None if trial.phase is None else math.remainder(found.phase - trial.phase, math.tau),
        u_frequency=found.u_frequency,
        converged=found.converged,
        warned=bool(found.warnings),
    )


def rms(values: Sequence[float] | NDArray[Any]) -> float:
    return math.sqrt(np.mean(np.square(values)))


def _known_rms(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return rms(known) if known else None


class _Attempt(Protocol):
    @property
    def refusal(self) -> str: ...
    @property
    def converged(self) -> bool: ...
    @property
    def warned(self) -> bool: ...


def counted(attempts: Sequence[_Attempt], bound: float) -> Score:
    """A score with its counts, and no errors yet."""
    answers = [each for each in attempts if not each.refusal]
    return Score(
        trials=len(attempts),
        refused=len(attempts) - len(answers),
        unconverged=sum(not each.converged for each in answers),
        warned=sum(each.warned for each in answers),
        refusal=next((each.refusal for each in attempts if each.refusal), ""),
        bound=bound,
    )


def score(outcomes: Sequence[Outcome], bound: float) -> Score:
    answers = [each for each in outcomes if not each.refusal]
    if not answers:
        return counted(outcomes, bound)
    errors = [each.frequency for each in answers]
    covered = [abs(a.frequency) <= 2 * a.u_frequency for a in answers if a.u_frequency is not None]
    return replace(
        counted(outcomes, bound),
        rms=rms(errors),
        largest=max(map(abs, errors)),
        bias=statistics.fmean(errors),
        amplitude_rms=_known_rms(each.amplitude for each in answers),
        phase_rms=_known_rms(each.phase for each in answers),
        coverage=100 * sum(covered) / len(answers) if covered else None,
        # The median leaves out the first call, which loads compiled code.
        milliseconds=1e3 * statistics.median(each.seconds for each in answers),
    )


_DETAILS = {
    "Trials": "trials",
    "Refused": "refused",
    "Not converged": "unconverged",
    "Warned": "warned",
    "Bound (Hz)": "bound",
    "RMS error (Hz)": "rms",
    "Largest error (Hz)": "largest",
    "Mean error (Hz)": "bias",
    "RMS / bound": "rms_ratio",
    "Largest / bound": "largest_ratio",
    "Coverage at k = 2 (%)": "coverage",
    "RMS amplitude error (relative)": "amplitude_rms",
    "RMS phase error (rad)": "phase_rms",
}


@dataclass(frozen=True)
class Comparison:
    """The score of each method on each case. `heading` says what the cases' labels are."""

    heading: str
    labels: Sequence[str | float]
    scores: Sequence[Mapping[str, Score]]

    @property
    def methods(self) -> list[str]:
        return list(self.scores[0])

    @property
    def bounds(self) -> list[float]:
        return [next(iter(row.values())).bound for row in self.scores]

    def column(self, method: str, figure: str, scale: float = 1.0) -> list[float | None]:
        """One field of a method's Score, for every case.

        It is None where most trials were refused, since the few that remain are no fair sample.
        """
        scores = (row[method] for row in self.scores)
        values = (getattr(s, figure) if 2 * s.refused <= s.trials else None for s in scores)
        return [None if value is None else scale * value for value in values]

    def table(
        self,
        name: str,
        title: str,
        figure: str,
        scale: float = 1.0,
        beside: Mapping[str, Sequence[Cell]] | None = None,
    ) -> Table:
        """A row a case and a column a method, after the columns `beside`."""
        columns: dict[str, Sequence[Cell]] = {
            self.heading: [f"{x:g}" if isinstance(x, float) else x for x in self.labels],
            **(beside or {}),
            **{method: self.column(method, figure, scale) for method in self.methods},
        }
        return Table(name, title, list(columns), list(zip(*columns.values(), strict=True)))

    def accounts(self) -> list[Table]:
        """Every figure, for the file; and the trials that went wrong, if any did."""
        every = [
            (label, method, result)
            for label, row in zip(self.labels, self.scores, strict=True)
            for method, result in row.items()
        ]
        details = Table(
            "details",
            "Every figure",
            [self.heading, "Method", *_DETAILS],
            [[x, m, *(getattr(s, name) for name in _DETAILS.values())] for x, m, s in every],
            shown=False,
        )
        rows = [(x, m, s.trials, s.refused, s.unconverged, s.refusal) for x, m, s in every]
        return [details, _failures(self.heading, rows)]


def _failures(heading: str, rows: Sequence[tuple[Cell, str, int, int, int, str]]) -> Table:
    """From rows of (case, method, trials, refused, not converged, the first refusal)."""
    failed = [row for row in rows if row[3] or row[4]]
    title = "No method refused a trial or failed to converge."
    if failed:
        title = (
            "Failures. The errors above include unconverged answers, but cannot include refusals"
        )
    headings = [heading, "Method", "Trials", "Refused", "Not converged", "First refusal"]
    return Table("failures", title, headings, failed)


def compare(runner: Runner, heading: str, cases: Sequence[Case]) -> Comparison:
    """Run the chosen methods on every case. In each trial they all get the same record."""
    results = runner.repeat([partial(_trial, case, runner.methods) for case in cases])
    scores = []
    for trials in results:
        bound = rms([bound for bound, _ in trials])
        scores.append({m: score([row[m] for _, row in trials], bound) for m in runner.methods})
    return Comparison(heading, [case.label for case in cases], scores)


def _trial(case: Case, methods: Sequence[str], seed: int) -> tuple[float, dict[str, Outcome]]:
    trial = case.draw(seed)
    return trial.bound, {m: attempt(trial, m, case.options.get(m, {})) for m in methods}
