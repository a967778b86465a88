"""The panels that the papers' studies share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from estimators import EstimationError
from hil.studies._report import Curve, Panel
from hil.studies._scores import Comparison
from hil.studies._tracking import Experiment, Real, Span, Variant

BOUND = "Cramér-Rao bound"


def error_panel(result: Comparison, figure: str, y_label: str, bound: str | None = BOUND) -> Panel:
    """One field of the scores against the cases, with the bound under the label `bound`."""
    names = [label for label in result.labels if isinstance(label, str)]
    x = [float(n if isinstance(label, str) else label) for n, label in enumerate(result.labels)]
    curves = [Curve(method, x, result.column(method, figure)) for method in result.methods]
    if bound:
        level = [1.0] * len(x) if figure.endswith("ratio") else result.bounds
        curves.append(Curve(bound, x, level, reference=True))
    refused = sum(each.refused for row in result.scores for each in row.values())
    title = f"Without {refused} refusals: see failures.csv" if refused else ""
    return Panel("" if names else result.heading, y_label, curves, title, categories=names)


def example_panel(
    experiment: Experiment,
    trackers: Sequence[Variant],
    seed: int,
    quantity: str = "frequency",
    start: float = 0.0,
) -> Panel:
    """One trial's frequency or amplitude from `start` seconds on, with the truth."""
    course = experiment.draw(seed)

    def curve(label: str, time: Real, values: Real, reference: bool = False) -> Curve:
        return Curve(label, time[time >= start].tolist(), values[time >= start].tolist(), reference)

    curves = [curve("Truth", course.time, getattr(course, quantity), reference=True)]
    for tracker in trackers:
        try:
            found = experiment.follow(course, tracker)
        except EstimationError:
            curves.append(Curve(tracker.label, [], []))  # the table of failures gives the cause
        else:
            curves.append(curve(tracker.label, found.time, getattr(found, quantity)))
    label = "Frequency (Hz)" if quantity == "frequency" else "Amplitude (per unit)"
    return Panel("Time (s)", label, curves, experiment.title, log=False)


def less_truth(example: Panel, spans: Sequence[Span] = ()) -> Panel:
    """An example's frequency errors; only those inside `spans`, if there are any."""
    truth, *tracks = example.curves
    curves = []
    for each in tracks:
        error = 1e3 * (
            np.array(each.y, float) - np.interp(each.x, truth.x, np.array(truth.y, float))
        )
        shown = [not spans or any(s.start <= time < s.stop for s in spans) for time in each.x]
        curves.append(replace(each, y=np.where(shown, error, np.nan).tolist()))
    return replace(example, y_label="Frequency error (mHz)", curves=curves)
