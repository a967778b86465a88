"""Panels that show a comparison of block methods."""

from hil.studies._report import Curve, Panel
from hil.studies._scores import Comparison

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
