"""Do the stated uncertainties hold the truth? Drawn benches, through the drivers and analysis."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from hil._errors import HilError
from hil.acquisition import STIMULI, Operator, Session, Step, begin_timing, plan_step, simulate
from hil.analysis import Quantity, analyse_point, with_energy
from hil.config import Bench, Plan, Point, QuantityKey, QuantityKind
from hil.storage import Record, Surroundings
from hil.studies._coverage_cases import draw_bench, draw_plan
from hil.studies._coverage_energy import with_energy_meter
from hil.studies._coverage_omissions import GROUPS, without_each_group
from hil.studies._report import Cell, Curve, Panel, Plot, Report, Table
from hil.studies._runner import Runner
from instruments import InstrumentError, SelfCalibrating
from instruments.sim import SimulatedBench

_KIND_WORDS = {
    QuantityKind.DC: "DC",
    QuantityKind.THD: "THD",
    QuantityKind.PST: "Pst",
    QuantityKind.PINST: "Pinst",
    QuantityKind.VOLTAGE_PHASE: "phase",
    QuantityKind.TOTAL_REACTIVE_POWER: "Budeanu's reactive power",
}

LEAST_COVERAGE = 93.0
RATIO_LIMITS = (0.6, 1.15)
LEAST_BENCHES = 500


@dataclass
class Tally:
    """One kind of quantity on one bench. `squares` is Σ(error/u)² over the `clear` cases.

    `ruled` has, for each group, whether each clear case in which that is over half of the variance
    is covered, and whether it would be with the group left out of the budget.
    """

    cases: int = 0
    covered: int = 0
    clear: int = 0
    squares: float = 0.0
    ruled: dict[str, list[tuple[bool, bool]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, quantity: Quantity, truth: float) -> None:
        error = quantity.value - truth
        if quantity.unit == "deg":
            error = math.remainder(error, 360)
        self.cases += 1
        if quantity.interval:
            self.covered += quantity.interval[0] <= truth <= quantity.interval[1]
            return
        is_covered = abs(error) <= quantity.expanded_uncertainty
        self.covered += is_covered
        self.clear += 1
        self.squares += (error / quantity.standard_uncertainty) ** 2
        for group, expanded in without_each_group(quantity).items():
            if expanded**2 < quantity.expanded_uncertainty**2 / 2:
                self.ruled[group].append((is_covered, abs(error) <= expanded))


@dataclass
class Outcome:
    """What one bench gave. `failures` holds the reason of each point that gave no result."""

    points: int = 0
    failures: list[str] = field(default_factory=list)
    tallies: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))


@dataclass(frozen=True)
class _Score:
    kind: str
    benches: int
    cases: int
    coverage: float
    u_coverage: float | None
    clear: int
    ratio: float | None

    @property
    def clearly_short(self) -> bool:
        return self.u_coverage is not None and self.coverage + 2 * self.u_coverage < LEAST_COVERAGE

    @property
    def met(self) -> bool:
        low, high = RATIO_LIMITS
        return self.coverage >= LEAST_COVERAGE and (self.ratio is None or low <= self.ratio <= high)


def coverage(runner: Runner, bench: Bench | None = None, plan: Plan | None = None) -> Report:
    """Of drawn benches and points, unless they are given. Each trial has its own hidden errors."""
    (outcomes,) = runner.repeat([partial(_try_bench, bench, plan)])
    return summarise(outcomes)


def _try_bench(bench: Bench | None, plan: Plan | None, seed: int) -> Outcome:
    rng = np.random.default_rng(seed)
    # Certificates are dated back from today, so that a seed gives the same figures on any day.
    is_drawn = not (bench or plan)
    bench = bench or draw_bench(rng, datetime.date.today())
    plan = plan or draw_plan(rng, bench.calibrator.phases)
    if is_drawn:
        bench, plan = with_energy_meter(rng, bench, plan)
    room = Surroundings(plan.certificate.temperature, plan.certificate.humidity)
    simulator = simulate(bench, seed, 0, room)
    outcome = Outcome(len(plan.points))
    with Session(bench, Operator(), simulator) as session:
        for point in plan.points:
            try:
                judged = _measure(session, simulator, plan, point, room)
            except (HilError, InstrumentError) as error:
                outcome.failures.append(str(error))
                continue
            for name, (quantity, truth) in judged.items():
                outcome.tallies[_kind(name, quantity)].add(quantity, truth)
    return outcome


def _measure(
    session: Session, simulator: SimulatedBench, plan: Plan, point: Point, room: Surroundings
) -> dict[str, tuple[Quantity, float]]:
    step = plan_step(plan, point, session.bench)
    records: list[Record] = []
    room = replace(room, at_last_acal=_acal_temperatures(session, step))
    if energy := point.energy:
        session.connect(meter_under_test=energy.read == "bus", counter=energy.read == "pulses")
    for setting in range(1, step.settings + 1):
        with session.energised(step):
            timing = begin_timing(session, step)
            for _ in range(step.repeats):
                if timing:
                    timing.before_capture(len(records))
                record, fault = session.capture(step, len(records) + 1)
                if fault:
                    raise HilError(fault)
                records.append(replace(record, setting=setting, surroundings=room))
            registered = timing.finish() if timing else None
    result = analyse_point(point, records, session.bench, plan.analysis)
    result = with_energy(result, point, session.bench, registered, records[0].started.date())
    if result.reason:
        raise HilError(result.reason)
    keys = map(QuantityKey.parse, result.quantities)
    orders = [key.order for key in keys if key.kind is QuantityKind.HARMONIC]
    truth = STIMULI[point.kind].truth(simulator.terminals(), max(orders, default=1), point)
    judged = dict(result.quantities)
    if energy:
        del judged[energy.key.name]  # it is the power and the time, which the error holds too
        truth[f"{energy.key}_error"] = (100 * simulator.energy_error(reactive=energy.reactive), "%")
    return {name: (quantity, truth[name][0]) for name, quantity in judged.items()}


def _acal_temperatures(session: Session, step: Step) -> dict[str, float]:
    found, sheets = {}, {meter.name: meter.sheet for meter in session.bench.meter}
    for setup in step.meters:
        driver = session.meters[setup.meter]
        kinds = sheets[setup.meter].function(setup.function).autocalibrations
        if kinds and isinstance(driver, SelfCalibrating):
            found[setup.meter] = driver.acal_temperature(kinds[-1])
    return {meter: celsius for meter, celsius in found.items() if celsius is not None}


def _kind(name: str, quantity: Quantity) -> str:
    """The name without its line, and without a harmonic's or inter-harmonic's number."""
    key = QuantityKey.parse(name)
    words = _KIND_WORDS.get(key.kind, key.kind.name.lower().replace("_", " "))
    if key.kind is QuantityKind.HARMONIC and quantity.minor:
        words += " not set"
    return " ".join(filter(None, ("total" if key.line == "total" else "", key.channel, words)))


def _score(kind: str, tallies: Sequence[Tally]) -> _Score:
    cases, covered, clear, squares = np.array(
        [(each.cases, each.covered, each.clear, each.squares) for each in tallies]
    ).T
    share, benches = covered.sum() / cases.sum(), len(tallies)
    # A bench's cases share its hidden errors, so the bench is the independent trial.
    scatter = np.linalg.norm(covered - share * cases) / cases.sum()
    u = 100 * float(scatter) * math.sqrt(benches / (benches - 1)) if benches > 1 else None
    ratio = math.sqrt(squares.sum() / clear.sum()) if clear.any() else None
    return _Score(kind, benches, int(cases.sum()), 100 * float(share), u, int(clear.sum()), ratio)


def _omissions(outcomes: Sequence[Outcome]) -> Table:
    rows: list[list[Cell]] = []
    for group in GROUPS:
        by_bench = [
            [case for tally in outcome.tallies.values() for case in tally.ruled.get(group, ())]
            for outcome in outcomes
        ]
        if benches := [cases for cases in by_bench if cases]:
            kept, left_out = (
                _score(group, [Tally(len(own), sum(case[k] for case in own)) for own in benches])
                for k in (0, 1)
            )
            figures = (kept.coverage, kept.u_coverage, left_out.coverage, left_out.u_coverage)
            shows = "yes" if left_out.clearly_short else "no"
            rows.append([group, kept.benches, kept.cases, *figures, shows])
    headings = (
        "Group",
        "Benches",
        "Cases",
        "With it (%)",
        "u with",
        "Without (%)",
        "u without",
        "Shows",
    )
    return Table(
        "omissions", "Coverage where one group is over half of the variance", headings, rows
    )


def summarise(outcomes: Sequence[Outcome]) -> Report:
    by_kind = defaultdict(list)
    for outcome in outcomes:
        for kind, tally in outcome.tallies.items():
            by_kind[kind].append(tally)
    scores = [_score(kind, by_kind[kind]) for kind in sorted(by_kind, key=str.lower)]
    failures = Counter(reason for outcome in outcomes for reason in outcome.failures)
    headings = ("Quantity", "Benches", "Cases", "Coverage (%)", "u (%)", "Off bound", "Error/u")
    rows = [
        (s.kind, s.benches, s.cases, s.coverage, s.u_coverage, s.clear, s.ratio) for s in scores
    ]
    title = "How often the 95 % interval holds the truth, and RMS error over stated uncertainty"
    reasons = failures.most_common()
    tables = [
        Table("coverage", title, headings, rows),
        Table("failures", "Points with no result", ("Reason", "Points"), reasons, bool(reasons)),
        _omissions(outcomes),
    ]
    points = sum(outcome.points for outcome in outcomes)
    notes = [
        f"{len(outcomes)} benches and {points} points, of which {failures.total()} failed.",
        "u is the sampling uncertainty of a coverage. Error/u counts the cases off a bound.",
        _verdict(scores, len(outcomes)),
        f"A group shows if coverage without it is under {LEAST_COVERAGE:g} % by 2u.",
        "This tests the software against a simulation. It proves nothing of any real instrument.",
    ]
    return Report(tables, [_plot(scores)] if scores else [], notes)


def _verdict(scores: Sequence[_Score], benches: int) -> str:
    low, high = RATIO_LIMITS
    targets = f"The targets (coverage at least {LEAST_COVERAGE:g} %, error/u {low:g} to {high:g})"
    if not scores:
        return f"{targets} are NOT met: no point gave a result."
    missed = ", ".join(score.kind for score in scores if not score.met)
    text = f"{targets} are " + (f"NOT met for: {missed}." if missed else "met for every kind.")
    if benches < LEAST_BENCHES:
        text += f" With under {LEAST_BENCHES} benches, chance decides much of that."
    return text


def _plot(scores: Sequence[_Score]) -> Plot:
    kinds, rows = [score.kind for score in scores], range(len(scores))

    def panel(label: str, found: Sequence[float | None], ideal: float, *limits: float) -> Panel:
        curves = [Curve("Found", rows, found), Curve("Ideal", rows, [ideal] * len(rows), True)]
        curves += [Curve("Limit", rows, [limit] * len(rows), True) for limit in limits]
        return Panel("", label, curves, log=False, categories=kinds)

    panels = [
        panel("Coverage (%)", [score.coverage for score in scores], 95, LEAST_COVERAGE),
        panel("Error/u", [score.ratio for score in scores], 1, *RATIO_LIMITS),
    ]
    return Plot("coverage", "Stated uncertainty against the truth, on simulated benches", panels, 2)
