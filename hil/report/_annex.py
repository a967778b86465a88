"""Error plots, spectra and budgets. The annex has a bounded length; `results.json` has it all."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import TYPE_CHECKING, Any

from hil.config import ChannelKey, QuantityKey, QuantityKind, harmonics_among
from hil.report._cross_check import cross_check
from hil.report._labels import in_words, quantity_label, unit_symbol
from hil.report._numbers import Deviation, deviation, plain, round_result
from hil.report._rows import printed

if TYPE_CHECKING:
    from hil.analysis import PointResult, Results

MOST_PLOTS = 24
MOST_SPECTRA = 8
MOST_BUDGETS = 4
MOST_BUDGET_COLUMNS = 6
FLOOR_DB = -160

_MAIN = (
    QuantityKind.FREQUENCY,
    QuantityKind.RMS,
    QuantityKind.PHASE,
    QuantityKind.ACTIVE_POWER,
    QuantityKind.REACTIVE_POWER,
    QuantityKind.PST,
    QuantityKind.FLICKER_DEPTH,
    QuantityKind.DIP_LEVEL,
    QuantityKind.DIP_DURATION,
)

Numbered = list[tuple[int, "PointResult"]]


def annex(results: Results) -> dict[str, Any]:
    points = [(number, p) for number, p in enumerate(results.points, 1) if p.quantities]
    job = results.job
    plots = _error_plots(points, len(results.points), job)
    # A clean source's residues say nothing about a meter.
    channels = _channels_to_draw(points, residues=job == "source")
    return {
        "errors": plots[:MOST_PLOTS],
        "errors_left_out": len(plots[MOST_PLOTS:]),
        "spectra": [_spectrum(*channel) for channel in channels[:MOST_SPECTRA]],
        "spectra_left_out": len(channels[MOST_SPECTRA:]),
        "budgets": [
            _budget(number, point, job) for number, point in _points_to_budget(points, job)
        ],
        "monte_carlo": cross_check(results),
    }


def _kind(name: str) -> QuantityKind:
    return QuantityKey.parse(name).kind


def _fundamental(channel: str) -> str:
    return str(QuantityKey.of(channel, QuantityKind.FUNDAMENTAL))


def _error_plots(points: Numbered, count: int, job: str) -> list[dict[str, Any]]:
    judged: dict[tuple[str, str], list[tuple[int, float, float, bool]]] = defaultdict(list)
    series: dict[tuple[str, str], list[tuple[int, Deviation]]] = defaultdict(list)
    for number, point in points:
        for name, quantity in printed(point, job).items():
            compared = quantity.comparison
            wanted = compared or _kind(name) in (*_MAIN, QuantityKind.HARMONIC)
            if wanted and (error := deviation(name, point.quantities)):
                series[name, error.unit].append((number, error))
                if compared and compared.tolerance is not None:
                    limit = compared.tolerance * error.scale
                    accepted = max(0, compared.acceptance_limit or 0) * error.scale
                    failed = compared.verdict == "fail"
                    judged[name, error.unit].append((number, limit, accepted, failed))
    plots = []
    for name, unit in sorted(
        series, key=lambda key: (key not in judged, _kind(key[0]) not in _MAIN)
    ):
        marks = [
            (number, e.value, e.value - e.expanded_uncertainty, e.value + e.expanded_uncertainty)
            for number, e in series[name, unit]
        ]
        limits = judged.get((name, unit), [])
        widest = max((limit[1] for limit in limits), default=0)
        low, high = min(-widest, *(m[2] for m in marks)), max(widest, *(m[3] for m in marks))
        plots.append(
            {
                "title": f"{quantity_label(name)}: error in {unit}",
                "x": _count_axis(count, "Point"),
                "y": _value_axis(low, high),
                "marks": marks,
                "limits": limits,
            }
        )
    return plots


def _step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least)


def _value_axis(low: float, high: float) -> dict[str, Any]:
    step = _step((high - low) / 5 or 1)
    multiples = range(math.floor(low / step - 0.05), math.ceil(high / step + 0.05) + 1)
    ticks = [(index * step, plain(index * step, 6)) for index in multiples]
    return {"low": ticks[0][0], "high": ticks[-1][0], "ticks": ticks}


def _count_axis(count: int, title: str) -> dict[str, Any]:
    step = round(_step(max(1, count / 10)))
    ticks = [(number, str(number)) for number in range(step, count + 1, step)]
    margin = max(0.5, count / 50)
    return {"low": 1 - margin, "high": count + margin, "ticks": ticks, "title": title}


def _channels_to_draw(points: Numbered, residues: bool) -> list[tuple[int, PointResult, str]]:
    """Each channel with harmonics set or, where the plan sets none, those of the first point."""
    distorted: dict[tuple[int, str], bool] = defaultdict(bool)
    for number, point in points:
        for name, quantity in point.quantities.items():
            if _kind(name) is QuantityKind.HARMONIC:
                channel = QuantityKey.parse(name).channel_name
                fundamental = point.quantities.get(_fundamental(channel))
                if fundamental and fundamental.value > 0:
                    distorted[number, channel] |= not quantity.minor
    chosen = [key for key in distorted if distorted[key]]
    if residues and not chosen:
        chosen = [key for key in distorted if key[0] == next(iter(distorted))[0]]
    by_number = dict(points)
    return [(number, by_number[number], channel) for number, channel in chosen]


def _spectrum(number: int, point: PointResult, channel: str) -> dict[str, Any]:
    fundamental = point.quantities[_fundamental(channel)].value
    bars = [(1, 0.0, True)]
    for order, name in harmonics_among(point.quantities, channel).items():
        quantity = point.quantities[name]
        ratio = max(quantity.value / fundamental, 10 ** (FLOOR_DB / 20))
        bars.append((order, 20 * math.log10(ratio), not quantity.minor))
    top = max(bar[1] for bar in bars) + 8
    ticks = [(level, str(level)) for level in range(FLOOR_DB, math.ceil(top), 40)]
    return {
        "title": f"Point {number}, {ChannelKey.parse(channel).label}: level in dB",
        "x": _count_axis(max(bar[0] for bar in bars), "Harmonic order"),
        "y": {"low": FLOOR_DB, "high": top, "ticks": ticks},
        "bars": bars,
    }


def _budgeted(point: PointResult, job: str) -> list[str]:
    """The main quantities; of several phases, the first and the totals; then the set harmonics."""
    if job == "meter":
        compared = [n for n, q in point.quantities.items() if q.comparison and q.comparison.budget]
        compared.sort(key=lambda name: QuantityKey.parse(name).line in ("L2", "L3"))
        return compared[:MOST_BUDGET_COLUMNS]
    keys = [QuantityKey.parse(n) for n, q in point.quantities.items() if q.budget and not q.minor]
    main = [key for key in keys if key.kind in _MAIN]
    first = next((key.line for key in main if key.line), "")
    main = [key for key in main if key.line in ("", first, "total")]
    if len(main) > MOST_BUDGET_COLUMNS:
        main = [key for key in main if key.kind is not QuantityKind.REACTIVE_POWER]
    harmonics = [key for key in keys if key.kind is QuantityKind.HARMONIC]
    return [str(key) for key in main + harmonics][:MOST_BUDGET_COLUMNS]


def _points_to_budget(points: Numbered, job: str) -> Numbered:
    """The first point, and those where a main quantity is least certain."""
    points = [(number, point) for number, point in points if _budgeted(point, job)]
    sizes: dict[str, dict[int, float]] = defaultdict(dict)
    for number, point in points:
        for name in _budgeted(point, job):
            if error := deviation(name, point.quantities):
                sizes[name][number] = error.expanded_uncertainty
    powers_first = sorted(sizes, key=lambda name: _kind(name).error_base != "apparent_power")
    wanted = [number for number, _ in points[:1]]
    wanted += [max(sizes[name], key=sizes[name].__getitem__) for name in powers_first]
    chosen = list(dict.fromkeys(wanted))[:MOST_BUDGETS]
    return [(number, point) for number, point in points if number in chosen]


def _budget(number: int, point: PointResult, job: str) -> dict[str, Any]:
    names = _budgeted(point, job)
    sources: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    columns = []
    for name in names:
        quantity = point.quantities[name]
        error = deviation(name, point.quantities)
        scale, unit = (error.scale, error.unit) if error else (1.0, unit_symbol(quantity.unit))
        result = quantity.comparison if job == "meter" and quantity.comparison else quantity
        combined = result.standard_uncertainty * scale
        lines: dict[tuple[str, str], float] = defaultdict(float)
        for line in result.budget:
            lines[line.type, in_words(line.source)] += (line.standard_uncertainty * scale) ** 2
        for key, variance in lines.items():
            # One place more than the total shows every line that matters to it.
            text = round_result(math.sqrt(variance), combined / 10)[0]
            if float(text):
                sources[key][name] = text
        freedom = quantity.degrees_of_freedom
        degrees = "∞" if not freedom or freedom > 9999 else str(int(freedom))
        columns.append(
            {
                "label": quantity_label(name),
                "unit": unit,
                "combined": round_result(0, combined)[1],
                "degrees_of_freedom": degrees if result is quantity else "",
                "coverage_factor": f"{result.coverage_factor:.2f}",
                "expanded": round_result(0, result.expanded_uncertainty * scale)[1],
            }
        )
    rows = [
        {"source": source, "type": kind, "parts": [parts.get(name, "") for name in names]}
        for (kind, source), parts in sorted(sources.items())
    ]
    return {"number": number, "name": point.name, "columns": columns, "rows": rows}
