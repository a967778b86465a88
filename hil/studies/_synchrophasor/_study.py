"""Runs the suite, and lays out its tables and plots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hil.studies._report import Cell, Curve, Panel, Plot, Report, Table
from hil.studies._runner import Runner
from hil.studies._synchrophasor._scoring import (
    Figure,
    Reports,
    figures,
    judge,
    latency,
    step_responses,
    takes,
)
from hil.studies._synchrophasor._suite import CLASSES, LIMITS, STEP_REPEATS, Case, Setup, cases

# The last is the standard's own kind of signal.
SETUPS = (Setup(50, 6400), Setup(50, 10_000), Setup(60, 10_000), Setup(50, 6400, 3, None))


@dataclass(frozen=True)
class Scored:
    """One tracker in one setup."""

    setup: Setup
    method: str
    records: Sequence[Reports]
    figures: Sequence[Figure]

    def worst(self, name: str) -> Figure:
        own = (each for each in self.figures if each.performance_class == name)
        return max(own, key=lambda each: each.ratio)


def score(runner: Runner, setups: Sequence[Setup]) -> list[Scored]:
    """Each of the runner's methods, in each setup whose phases it takes."""
    chosen = {setup: [m for m in runner.methods if takes(m, setup)] for setup in setups}
    work = [
        (setup, case) for setup in setups if chosen[setup] for case in cases(setup, runner.trials)
    ]
    # The repeats of a step are interleaved, so they share their phase.
    shared = np.random.default_rng(runner.seed).uniform(0, math.tau)
    experiments = [partial(_trial, chosen[setup], setup, case, shared) for setup, case in work]
    results = replace(runner, trials=1).repeat(experiments)
    scored = []
    for setup in setups:
        own = [
            trials[0] for (where, _), trials in zip(work, results, strict=True) if where == setup
        ]
        for method in chosen[setup]:
            records = [each[method] for each in own]
            found = list(figures(records, latency(method, setup), setup.nominal))
            scored.append(Scored(setup, method, records, found))
    return scored


def _trial(
    methods: Sequence[str], setup: Setup, case: Case, step_phase: float, seed: int
) -> dict[str, Reports]:
    random = np.random.default_rng(seed)
    phase = step_phase if case.test == "Step" else random.uniform(0, math.tau)
    samples = case.samples(setup, phase, random)
    return {method: judge(method, setup, case, samples, phase) for method in methods}


def synchrophasor(runner: Runner) -> Report:
    scored = score(runner, SETUPS)
    groups = [group for setup in SETUPS if (group := [s for s in scored if s.setup == setup])]
    tables = [_summary(scored), *(_ratios(n, group) for n, group in enumerate(groups, 1))]
    tables += [_details(scored), *_coverage(scored)]
    plots = [_ratio_plot(n, group) for n, group in enumerate(groups, 1)]
    notes = [
        "A figure over 1 fails, and inf means that the tracker refused a record.",
        "The limits and signals are not taken from the standard's text, so no result here is a "
        "claim of conformance.",
    ]
    if runner.trials < 50:
        notes.append(f"With {runner.trials} trials the sweeps are thinned; 50 give them in full.")
    if runner.trials < STEP_REPEATS:
        notes.append("The times of a step are then coarse too.")
    return Report(tables, [*plots, _step_plot(groups[0])], notes)


def _summary(scored: Sequence[Scored]) -> Table:
    rows = []
    for each in scored:
        row: list[Cell] = [str(each.setup), each.method]
        for worst in map(each.worst, CLASSES):
            row += [worst.ratio, f"{worst.test} {worst.measure}"]
        rows.append(row)
    headings = ["Signal", "Tracker", "P", "Worst in P", "M", "Worst in M"]
    return Table("summary", "The worst figure over its limit", headings, rows, digits=2)


def _ratios(number: int, group: Sequence[Scored]) -> Table:
    rows: list[list[Cell]] = [
        [same[0].performance_class, f"{same[0].test} {same[0].measure}", *(f.ratio for f in same)]
        for same in zip(*(each.figures for each in group), strict=True)
    ]
    headings = ["Class", "Figure", *(each.method for each in group)]
    title = f"Each figure over its limit: {group[0].setup}"
    return Table(f"ratios-{number}", title, headings, rows, shown=number == 1, digits=2)


def _details(scored: Sequence[Scored]) -> Table:
    headings = ["Signal", "Tracker", "Class", "Test", "Measure", "Unit", "Worst", "Limit"]
    rows: list[list[Cell]] = [
        [str(each.setup), each.method, *figure] for each in scored for figure in each.figures
    ]
    return Table("details", "Every figure and its limit", headings, rows, shown=False)


def _coverage(scored: Sequence[Scored]) -> list[Table]:
    """For the trackers that state uncertainties, over the setups that have noise."""
    rows: list[list[Cell]] = []
    for method in dict.fromkeys(each.method for each in scored):
        noisy = [each for each in scored if each.method == method and each.setup.snr is not None]
        for test in LIMITS:
            own = [r for each in noisy for r in each.records if r.case.test == test]
            if covered := [r.covered for r in own if r.covered is not None]:
                shares = 100 * np.hstack(covered).mean(axis=1)
                counts = sum(len(r.time) for r in own), sum(r.unlocked for r in own)
                rows.append([method, test, *counts, *shares.tolist()])
    if not rows:
        return []
    headings = [
        "Tracker",
        "Test",
        "Reports",
        "Unlocked",
        "Frequency",
        "Amplitude",
        "Angle",
        "ROCOF",
    ]
    return [Table("coverage", "Reports within 2u of the truth (%)", headings, rows)]


def _ratio_plot(number: int, group: Sequence[Scored]) -> Plot:
    panels = []
    for name in CLASSES:
        own = [[f for f in each.figures if f.performance_class == name] for each in group]
        x = list(range(len(own[0])))
        # The floor keeps the errors of rounding from setting the scale.
        curves = [
            Curve(each.method, x, [max(f.ratio, 1e-3) if f.ratio < math.inf else None for f in row])
            for each, row in zip(group, own, strict=True)
        ]
        curves.append(Curve("Limit", x, [1.0] * len(x), reference=True))
        labels = [f"{f.test} {f.measure}" for f in own[0]]
        label = "Worst figure / limit (at least 0.001)"
        panels.append(Panel("", label, curves, f"Class {name}", categories=labels))
    return Plot(f"ratios-{number}", str(group[0].setup), panels, 2)


def _step_plot(group: Sequence[Scored]) -> Plot:
    panels, reach = [], 5 / group[0].setup.nominal
    for n, title in enumerate(("Amplitude, +10 %", "Phase, +10°")):
        curves = []
        for each in group:
            step = step_responses(each.records)[n]
            near = np.abs(step.time) < reach
            time, progress = 1e3 * step.time[near], 100 * step.progress[near]
            curves.append(Curve(each.method, time.tolist(), progress.tolist()))
        curves.append(Curve("Truth", [-1e3 * reach, 0, 0, 1e3 * reach], [0, 0, 100, 100], True))
        panels.append(
            Panel("Time from the step (ms)", "Share of the step (%)", curves, title, False)
        )
    return Plot("steps", f"Steps: {group[0].setup}", panels, 2)
