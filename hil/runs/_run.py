"""A calibration run: set each point, capture, store, analyse and certify."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hil._errors import HilError, InputError
from hil.acquisition import Operator, Session, Step, Stopped, simulate
from hil.analysis import PointResult, Results
from hil.runs._certify import analyse_stored, certify
from hil.runs._checks import CheckedPlan
from hil.runs._truth import render_truth
from hil.storage import RunFolder, now
from instruments import Cancelled, InstrumentError, SettingsError

TRANSCRIPT = "bus.jsonl"

OnResult = Callable[[int, PointResult], None]


def run_plan(
    checked: CheckedPlan,
    out: Path,
    operator: Operator | None = None,
    *,
    seed: int | None = None,
    readings: Path | None = None,
    on_result: OnResult | None = None,
) -> Results:
    """Carry out a plan and write the run folder `out`, which must be new or empty.

    `seed` fixes a simulated bench's hidden errors and noise. `readings` is a file of the meter
    under test's readings. `on_result` gets each point's index and result as soon as it is known.
    Raises HilError if the run cannot go on.
    """
    if checked.bench.simulated:
        seed = secrets.randbelow(2**32) if seed is None else seed
    elif seed is not None:
        raise InputError("a seed only applies to a simulated bench")
    given = checked.read_readings(readings) if readings else {}
    job = checked.plan.meter_under_test
    if given and job and job.readings != "file":
        raise InputError(
            f'{readings}: the plan takes {job.readings} readings; set readings = "file"'
        )
    run = RunFolder.create(out, checked.plan, checked.bench, seed)
    for state in run.manifest.points:
        state.readings = given.get(state.name, {})
    return _Procedure(run, checked, operator or Operator(), on_result).carry_out()


class _Procedure:
    def __init__(
        self,
        run: RunFolder,
        checked: CheckedPlan,
        operator: Operator,
        on_result: OnResult | None,
    ) -> None:
        self._run = run
        self._steps = checked.steps
        self._compared = checked.compared
        job = checked.plan.meter_under_test
        self._readings = job.readings if job else None
        self._operator = operator
        self._on_result = on_result
        self._results: dict[int, PointResult] = {}

    def carry_out(self) -> Results:
        run, manifest = self._run, self._run.manifest
        terminals = {}
        with self._explained(), self._connected() as session:
            for index, step in enumerate(self._steps):
                self._measure(session, index, step)
                if session.simulator:
                    terminals[index] = session.simulator.terminals()
                self._results[index] = analyse_stored(run, index)
                if self._on_result:
                    self._on_result(index, self._results[index])
        manifest.finished = now()
        run.note(TRANSCRIPT)
        if terminals:
            run.write(
                "truth.json",
                render_truth([(self._results[i], terminals[i]) for i in sorted(terminals)]),
            )
        return certify(run, self._results, self._operator)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the drivers' errors into ours, and say where the captures are."""
        try:
            try:
                yield
            except Cancelled:
                raise Stopped("stopped; the output is off") from None
            except (InstrumentError, SettingsError) as error:
                raise HilError(str(error)) from error
        except HilError as error:
            if count := sum(len(state.records) for state in self._run.manifest.points):
                error.add_note(f"Finished captures ({count}) are safe in {self._run.path}.")
            raise

    @contextmanager
    def _connected(self) -> Iterator[Session]:
        run, manifest = self._run, self._run.manifest
        simulator = None
        if manifest.bench.simulated:
            simulator = simulate(manifest.bench, manifest.seed or 0, manifest.sessions)
        manifest.sessions += 1
        with Session(manifest.bench, self._operator, simulator, run.path / TRANSCRIPT) as session:
            if self._readings == "bus":
                session.connect_meter_under_test()
            manifest.instruments = session.identities
            manifest.simulated = session.simulated
            run.save()
            for number, step in enumerate(self._steps, 1):
                try:
                    session.check(step)
                except SettingsError as error:
                    raise InputError(f'point {number} ("{step.point.name}"): {error}') from None
            session.allow(max(step.highest_voltage for step in self._steps))
            yield session

    def _measure(self, session: Session, index: int, step: Step) -> None:
        state = self._run.manifest.points[index]
        doing = f"Point {index + 1} of {len(self._steps)}: {step.point.name}"

        def report(fraction: float) -> None:
            done = index + (len(state.records) + fraction) / step.repeats
            self._operator.progress(done / len(self._steps), doing)

        report(0)
        with session.energised(step):
            while len(state.records) < step.repeats and not state.reason:
                record, state.reason = session.capture(step, len(state.records) + 1, report)
                (self._run.add_rejected if state.reason else self._run.add_record)(index, record)
                if self._readings == "bus" and not state.reason:
                    for name in self._compared[state.name]:
                        reading = session.read_meter_under_test(name)
                        state.readings.setdefault(name, []).append(reading)
            if self._readings == "typed" and not state.reason:
                for name in self._compared[state.name]:
                    state.readings[name] = self._operator.readings(state.name, name)
        state.status = "failed" if state.reason else "captured"
        self._run.save()
