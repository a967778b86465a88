"""How often each method is wrong on rough signals, and whether it says so."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from hil.studies._panels import error_panel
from hil.studies._report import Cell, Plot, Report, Table
from hil.studies._rough._kinds import KINDS, Kind
from hil.studies._runner import Runner
from hil.studies._scores import Comparison, Outcome, attempt, score

METHODS = ("auto", "two-stage", "4psf", "psfei", "tdis", "ipdft", "multiharmonic")
_TOLD = "auto, nominal"
_WRONG = 0.01  # of the frequency
_BEYOND = 5  # standard uncertainties
_RIVAL_REFUSALS = 0.1  # a method that refuses more has chosen the easy records


def _trial(kind: Kind, methods: Sequence[str], seed: int) -> dict[str, Outcome]:
    """Each method's outcome, with its error and uncertainty as shares of the frequency."""
    record = kind.draw(seed)
    outcomes = {}
    for method in methods:
        outcomes[method] = attempt(record.trial, method, {})
        if method == "auto":
            outcomes[_TOLD] = attempt(record.trial, method, {"nominal_frequency": record.nominal})
    hertz = record.trial.frequency
    return {
        name: replace(
            each,
            frequency=each.frequency / hertz,
            u_frequency=None if each.u_frequency is None else each.u_frequency / hertz,
        )
        for name, each in outcomes.items()
    }


def _is_wrong(kind: Kind, outcome: Outcome) -> bool:
    return not outcome.refusal and (abs(outcome.frequency) > _WRONG or not kind.measurable)


def _silently_wrong(kind: Kind, outcome: Outcome) -> bool:
    return _is_wrong(kind, outcome) and not outcome.warned


def _silently_beyond(kind: Kind, outcome: Outcome) -> bool:
    if outcome.refusal or outcome.warned or outcome.u_frequency is None:
        return False
    return abs(outcome.frequency) > _BEYOND * outcome.u_frequency


def _failed(kind: Kind, outcome: Outcome) -> bool:
    return _is_wrong(kind, outcome) or (kind.measurable and bool(outcome.refusal))


_FAULTS: dict[str, Callable[[Kind, Outcome], bool]] = {
    "Over 1 % off, no warning": _silently_wrong,
    "Over 5 u off, no warning": _silently_beyond,
    "Wrong or refused": _failed,
}

Outcomes = Mapping[Kind, Mapping[str, Sequence[Outcome]]]


def rough(runner: Runner) -> Report:
    results = runner.repeat([partial(_trial, kind, runner.methods) for kind in KINDS])
    names = list(results[0][0])
    outcomes = {
        kind: {name: [trial[name] for trial in trials] for name in names}
        for kind, trials in zip(KINDS, results, strict=True)
    }
    measurable = [kind for kind in KINDS if kind.measurable]
    errors = Comparison(
        "Signal",
        [kind.title for kind in measurable],
        [{name: score(outcomes[kind][name], 0) for name in names} for kind in measurable],
    )
    tables = [errors.table("rms", "RMS frequency error (ppm)", "rms", 1e6)]
    if "auto" in names:
        tables.append(_auto_by_kind(outcomes))
    panel = error_panel(errors, "rms", "RMS error / frequency", bound=None)
    panel = replace(panel, title="Without the records that a method refused")
    return Report(
        [*tables, _faults(outcomes, names), _totals(outcomes, names)],
        [Plot("rms", "Switched loads and faults", [panel])],
        [
            "The truth is the supply's mean frequency, which a step of phase does not change. "
            "Any answer to a single pulse, or to under 1.5 cycles, counts as wrong."
        ],
    )


def _counts(kind: Kind, outcomes: Sequence[Outcome]) -> list[int]:
    return [sum(fault(kind, each) for each in outcomes) for fault in _FAULTS.values()]


def _totals(outcomes: Outcomes, names: Sequence[str]) -> Table:
    records = sum(len(row[names[0]]) for row in outcomes.values())
    rows: list[list[Cell]] = []
    for name in names:
        counts = [_counts(kind, row[name]) for kind, row in outcomes.items()]
        rows.append([name, *(100 * sum(column) / records for column in zip(*counts, strict=True))])
    title = f"Share of all {records:,} records (%)"
    return Table("totals", title, ["Method", *_FAULTS], rows, digits=2)


def _faults(outcomes: Outcomes, names: Sequence[str]) -> Table:
    rows: list[list[Cell]] = [
        [kind.title, name, len(row[name]), *_counts(kind, row[name])]
        for kind, row in outcomes.items()
        for name in names
    ]
    return Table("faults", "Every count", ["Signal", "Method", "Trials", *_FAULTS], rows, False)


def _auto_by_kind(outcomes: Outcomes) -> Table:
    rows: list[list[Cell]] = []
    for kind, row in outcomes.items():
        scores = {name: score(each, 0) for name, each in row.items()}
        own = scores.pop("auto")
        rivals = [
            each.rms
            for name, each in scores.items()
            if name != _TOLD and each.rms and each.refused <= _RIVAL_REFUSALS * each.trials
        ]
        ratio = own.rms / min(rivals) if kind.measurable and own.rms and rivals else None
        warned, refused = (round(100 * count / own.trials) for count in (own.warned, own.refused))
        covered = None if own.coverage is None else round(own.coverage)
        rows.append([kind.title, ratio, covered, warned, refused])
    headings = ["Signal", "RMS / best other's", "Within 2 u (%)", "Warned (%)", "Refused (%)"]
    return Table("auto", "auto, with no nominal", headings, rows, digits=2)
