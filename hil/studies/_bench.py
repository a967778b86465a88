"""Table 2 of the two-stage paper, through the drivers and the simulated bench."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from estimators import bounds, fit_harmonics
from hil._errors import HilError
from hil.acquisition import Operator, Session, Step, plan_step, simulate
from hil.config import Bench, example, load_bench, load_plan
from hil.studies._panels import error_panel
from hil.studies._report import Plot, Report
from hil.studies._runner import Runner
from hil.studies._scores import Comparison, Outcome, Trial, attempt, rms, score


@dataclass(frozen=True)
class _Capture:
    """`outcomes` are against the set frequency, at the nominal sample rate."""

    true_frequency: float
    bound: float
    outcomes: dict[str, Outcome]


def table2(runner: Runner) -> Report:
    plan, bench = (
        load_plan(example("plan-table2.toml")),
        load_bench(example("bench-simulated.toml")),
    )
    steps = [plan_step(plan, point, bench) for point in plan.point]
    # One bench, whose hidden errors the seed fixes; each trial is a new session on it.
    (sessions,) = runner.repeat([partial(_session, bench, steps, runner.methods, runner.seed)])
    timebase = (bench.clock or bench.meter[0]).timebase.value
    as_set, as_true = [], []
    for step, captures in zip(steps, zip(*sessions, strict=True), strict=True):
        bound, hertz = rms([each.bound for each in captures]), step.point.frequency
        as_set.append({m: score([c.outcomes[m] for c in captures], bound) for m in runner.methods})
        as_true.append(
            {
                m: score([_against_truth(c, m, hertz, timebase) for c in captures], bound)
                for m in runner.methods
            }
        )
    names = [step.point.name for step in steps]
    against_set, against_truth = (Comparison("Point", names, each) for each in (as_set, as_true))
    (hertz,) = {step.point.frequency for step in steps}
    ppm = 1e6 / hertz
    beside = {"Bound": [ppm * bound for bound in against_truth.bounds]}
    to_set = "Largest error against the set value, with no correction"
    to_truth = "Largest error against the truth, with the sample clock's stated correction"
    tables = [
        replace(against_set.table("set", f"{to_set} (µHz/Hz)", "largest", ppm), digits=4),
        against_truth.table("truth", f"{to_truth} (µHz/Hz)", "largest", ppm),
        against_truth.table("scatter", "Standard deviation (µHz/Hz)", "scatter", ppm, beside),
    ]
    panels = [
        replace(error_panel(result, "largest", "Largest frequency error (Hz)"), title=title)
        for result, title in (
            (against_set, "Against the set value"),
            (against_truth, "Against the truth"),
        )
    ]
    panels.append(error_panel(against_truth, "scatter", "Standard deviation (Hz)"))
    offset = (sessions[0][0].true_frequency / hertz / (1 + timebase) - 1) * 1e6
    return Report(
        [*tables, *against_truth.accounts()],
        [Plot("errors", f"The simulated bench at {hertz:g} Hz", panels)],
        [
            f"This simulated calibrator's clock differs by {offset:+.2f} µHz/Hz from the sample "
            "clock as stated, which every method sees alike. Another seed is another bench.",
            "What is left against the truth includes the error of the stated correction.",
            "The paper reports 9.5 to 10.0 µHz/Hz for two-stage on its own bench.",
        ],
    )


def _against_truth(capture: _Capture, method: str, set_value: float, timebase: float) -> Outcome:
    outcome = capture.outcomes[method]
    corrected = (set_value + outcome.frequency) * (1 + timebase)
    # u_frequency leaves out the clock's error, so its coverage of the truth would mean nothing.
    return replace(outcome, frequency=corrected - capture.true_frequency, u_frequency=None)


def _session(
    bench: Bench, steps: Sequence[Step], methods: Sequence[str], bench_seed: int, seed: int
) -> list[_Capture]:
    simulator = simulate(bench, bench_seed, seed)
    captures = []
    with Session(bench, Operator(), simulator) as session:
        for step in steps:
            with session.energised(step):
                record, fault = session.capture(step)
                truth = simulator.terminals().frequency
            if fault:
                raise HilError(f"{step.point.name}: {fault}")
            volts, rate = record.channels[0].volts, record.sample_rate
            orders = [round(f) for f, _ in step.point.channels()["L1.voltage"].tones(1.0)]
            fit = fit_harmonics(volts, rate, truth, orders, refine=True)
            weight = math.hypot(*(h * abs(p) for h, p in zip(orders, fit.phasors, strict=True)))
            bound = bounds.single_tone(len(volts), rate, weight, rms(fit.residual))
            trial = Trial(volts, rate, step.point.frequency, None, None, bound)
            captures.append(_Capture(truth, bound, {m: attempt(trial, m, {}) for m in methods}))
    return captures
