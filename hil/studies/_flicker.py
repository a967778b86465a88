"""The flickermeter on the standard's test signals, Pst from a short record, and synthetic dips."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

import estimators
from hil._plotting import Floats
from hil.studies import _flicker_points as points
from hil.studies._flicker_points import SUPPLIES, Supply
from hil.studies._report import Cell, Curve, Panel, Plot, Report, Table
from hil.studies._runner import Runner

Wave = Callable[[Floats], Floats]

_RATE, _SHORT_RATE, _SHORT_SAMPLES = 10_000, 5000, 75_000
_SETTLING, _PINST_SETTLING, _PINST_SECONDS = 120, 30, 10
_CHUNK_SECONDS = 5
_PINST_LIMIT, _PST_LIMIT = 0.08, 0.05


@dataclass(frozen=True)
class _Test:
    """One cell of a table. `measure` gives what should be `expected`, within `limit`."""

    row: str
    supply: Supply
    measure: Callable[[], float]
    expected: float = 1.0
    limit: float = _PINST_LIMIT

    def __call__(self, seed: int) -> float:
        return self.measure()


def flicker(runner: Runner) -> Report:
    """Nothing here is random, so `trials` limits the points of each table to an even sample."""
    tables = {
        ("sinusoidal", "Table 1: the largest Pinst under a sine", "Hz"): _response(False),
        ("rectangular", "Table 2: the largest Pinst under a square wave", "Hz"): _response(True),
        ("classifier", "Table 5: Pst", "Changes a minute"): _classifier(_metered),
        ("further", "Tables 6 to 11, as recalled", "Test"): _further(),
        ("short", "Table 5 from 15 s at 5 kS/s: Pst", "Changes a minute"): _classifier(_fitted),
    }
    chosen = {key: _sample(list(tests), runner.trials) for key, tests in tables.items()}
    tests = [test for each in chosen.values() for test in each]
    outcomes = replace(runner, trials=1).repeat(tests)
    found = {test: value for test, (value,) in zip(tests, outcomes, strict=True)}

    shown, notes = [], []
    for (name, title, heading), own in chosen.items():
        rows: dict[str, list[Cell]] = {test.row: [None] * len(SUPPLIES) for test in own}
        for test in own:
            rows[test.row][SUPPLIES.index(test.supply)] = found[test]
        cells = [[row, *values] for row, values in rows.items()]
        shown.append(Table(name, title, [heading, *map(str, SUPPLIES)], cells, digits=5))
        passed = sum(abs(found[test] - test.expected) <= test.limit for test in own)
        worst = max(abs(found[test] / test.expected - 1) for test in own)
        notes.append(
            f"{title.partition(':')[0]}: {passed} of {len(own)} within tolerance; "
            f"the farthest is {100 * worst:.2f} % from its value."
        )
    notes.append(
        "The tables' depths are rounded, so an exact meter is up to 0.5 % from 1. The points are "
        "quoted from others, and passing them is no claim of conformance."
    )
    panels = [_panel(table) for table in shown[:2]]
    plot = Plot("response", "The flickermeter's response", panels)
    return Report([*shown, _dips(runner.trials)], [plot], notes)


def _sample(tests: list[_Test], most: int) -> list[_Test]:
    places = np.linspace(0, len(tests) - 1, min(most, len(tests))).round().astype(int)
    return [tests[place] for place in places]


def _panel(table: Table) -> Panel:
    curves = [Curve("Expected", [0, 40], [1, 1], reference=True)]
    for column, supply in enumerate(SUPPLIES, 1):
        pairs = [(float(str(row[0])), row[column]) for row in table.rows if row[column]]
        curves.append(Curve(str(supply), [x for x, _ in pairs], [float(y or 0) for _, y in pairs]))
    return Panel("Modulation (Hz)", "Largest Pinst", curves, table.title, log=False)


def _cells(depths: points.Depths) -> Iterator[tuple[float, Supply, float]]:
    for rate, row in depths.items():
        yield from ((rate, s, depth) for s, depth in zip(SUPPLIES, row, strict=True) if depth)


def _response(square: bool) -> Iterator[_Test]:
    for hertz, supply, depth in _cells(points.RECTANGULAR if square else points.SINUSOIDAL):
        wave = partial(_modulated, supply.mains, depth, hertz, square)
        yield _Test(f"{hertz:.4g}", supply, partial(_largest_pinst, supply, wave))


def _classifier(method: Callable[[Supply, float, Wave], float]) -> Iterator[_Test]:
    for changes, supply, depth in _cells(points.CLASSIFIER):
        wave = partial(_modulated, supply.mains, depth, changes / 120, True)
        measure = partial(method, supply, changes, wave)
        yield _Test(f"{changes:g}", supply, measure, limit=_PST_LIMIT)


def _further() -> Iterator[_Test]:
    for k, supply in enumerate(SUPPLIES):
        mains = supply.mains
        waves: dict[str, Wave] = {
            "Frequency changes": partial(_changing, mains, points.CHANGED_VOLTS[k] / supply.lamp),
            "Distorted voltage": partial(_distorted, mains, points.SINUSOIDAL[8.8][k] or 0),
        }
        for order in (3, 9, 40):
            wave = partial(_side_band, mains, order, points.SIDE_BAND_PERCENT[k])
            waves[f"Side band at order {order}"] = wave
        for name, each in waves.items():
            yield _Test(f"{name}: Pinst", supply, partial(_largest_pinst, supply, each))
        for (size, values), sign in product(points.JUMP_PST.items(), (1, -1)):
            measure = partial(_pst, supply, partial(_jumping, mains, sign * size))
            limit = _PST_LIMIT * max(values[k], 1)
            yield _Test(f"Phase jumps of {sign * size:+}°: Pst", supply, measure, values[k], limit)
        measure = partial(_pst, supply, partial(_bursts, mains, points.BURST_DEPTHS[k]))
        yield _Test("Duty cycle: Pst", supply, measure, limit=_PST_LIMIT)


def _times(start: float, count: int, rate: int) -> Floats:
    """Half a sample late, so that an edge at a round time falls between two samples."""
    return start + (np.arange(count) + 0.5) / rate


def _shown(supply: Supply, wave: Wave, seconds: int) -> Iterator["estimators.Flicker"]:
    meter = estimators.Flickermeter(_RATE, supply.mains, supply.lamp, _SETTLING)
    for start in range(0, seconds, _CHUNK_SECONDS):
        yield meter.update(wave(_times(start, _CHUNK_SECONDS * _RATE, _RATE)))
    yield meter.finish()


def _largest_pinst(supply: Supply, wave: Wave) -> float:
    parts = _shown(supply, wave, _PINST_SETTLING + _PINST_SECONDS)
    return max(float(part.pinst[part.time > _PINST_SETTLING].max(initial=0)) for part in parts)


def _pst(supply: Supply, wave: Wave) -> float:
    return next(
        float(part.pst[0]) for part in _shown(supply, wave, _SETTLING + 600) if len(part.pst)
    )


def _metered(supply: Supply, changes: float, wave: Wave) -> float:
    return _pst(supply, wave)


def _fitted(supply: Supply, changes: float, wave: Wave) -> float:
    samples = wave(_times(53, _SHORT_SAMPLES, _SHORT_RATE))  # every rate has an edge at 60 s
    return estimators.fit_modulation(samples, _SHORT_RATE, changes, lamp=supply.lamp).pst


def _sine(turns: Floats) -> Floats:
    return np.sin(2 * np.pi * (turns - np.floor(turns)))


def _square(turns: Floats) -> Floats:
    """Its mean over each sample's period. Taken at instants, its harmonics near the sample rate
    would fold down to where the eye is keenest, and move Pinst by up to 0.6 %."""
    step = (turns[-1] - turns[0]) / (len(turns) - 1)
    edges = np.append(turns, turns[-1] + step) - step / 2
    return -np.diff(np.abs(edges - np.floor(edges) - 0.5)) / step


def _modulated(mains: int, depth: float, hertz: float, square: bool, t: Floats) -> Floats:
    return _sine(mains * t) * (1 + depth / 200 * (_square if square else _sine)(hertz * t))


def _changing(mains: int, level: float, t: Floats) -> Floats:
    """Both frequencies fill 4 s with whole cycles, so each change is at a zero crossing."""
    higher = t % 8 >= 4
    return np.where(higher, level, 1) * _sine((mains + np.where(higher, 0.25, -0.25)) * (t % 4))


def _distorted(mains: int, depth: float, t: Floats) -> Floats:
    harmonics = sum(percent / 100 * _sine(h * mains * t) for h, percent in points.HARMONICS.items())
    return (_sine(mains * t) - harmonics) * (1 + depth / 200 * _sine(8.8 * t))


def _side_band(mains: int, order: int, percent: float, t: Floats) -> Floats:
    pair = _sine(order * mains * t) + _sine((order * mains - 10) * t)
    return _sine(mains * t) + percent / 100 * pair


def _jumping(mains: int, degrees: float, t: Floats) -> Floats:
    """After 1, 3, 5, 7 and 9 minutes, each at a rising zero crossing of the wave as it then is."""
    turns = degrees / 360
    jumps = _SETTLING + np.arange(60, 600, 120) - turns * np.arange(5) / mains
    return _sine(mains * t + turns * np.searchsorted(jumps, t))


def _bursts(mains: int, depth: float, t: Floats) -> Floats:
    return _sine(mains * t) * (1 + depth / 200 * np.where(t % 60 < 12, _square(28 * t), 0))


def _dips(most: int) -> Table:
    """Between zero crossings, the class A reading has a closed form."""
    t, rows = _times(0, 4 * _RATE, _RATE), []
    for hertz in (42.5, 47.3, 50.0, 50.05, 57.5)[:most]:
        level_errors, length_errors = [], []
        cases = list(product((0, 20, 60, 85, 120, 200), (1, 1.5, 2.5, 10, 30, 150)))[:most]
        for level, cycles in cases:
            turns = hertz * t - 0.123
            inside = (turns >= 10) & (turns < 10 + cycles)
            volts = np.sqrt(2) * _sine(turns) * np.where(inside, level / 100, 1)
            event = estimators.class_a(volts, _RATE, 50, 1).events[0]
            half_inside = 100 * np.sqrt((1 + (level / 100) ** 2) / 2)
            reads = cycles + (-0.5 if 92 <= half_inside <= 108 else 0.5)
            level_errors.append(abs(event.extreme_percent - level))
            length_errors.append(abs((event.duration or np.inf) * hertz - reads))
        rows.append((f"{hertz:g}", len(cases), max(level_errors), max(length_errors)))
    headings = ("Hz", "Events", "Level (% of nominal)", "Duration (cycles)")
    return Table("dips", "Dips and swells: the largest errors", headings, rows, digits=2)
