"""Starts a calibration run, or takes up an interrupted one."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hil._atomic import PathLike, hurried_by
from hil._errors import InputError
from hil._locks import exclusive
from hil._windows import awake
from hil.acquisition import Operator, reserved, with_recording
from hil.analysis import Results
from hil.config import Bench
from hil.report import load_results
from hil.runs._as_found import read_as_found
from hil.runs._basis import take_up_basis
from hil.runs._checks import CheckedPlan, check_plan
from hil.runs._numbering import refuse_taken
from hil.runs._procedure import OnResult, Procedure
from hil.runs._readings import doubts, set_values
from hil.storage import RunFolder


def run_plan(
    checked: CheckedPlan,
    out: PathLike,
    operator: Operator | None = None,
    *,
    seed: int | None = None,
    readings: PathLike | None = None,
    on_result: OnResult | None = None,
    as_found: PathLike | None = None,
) -> Results:
    """Carry out a plan and write the run folder `out`, which must be new or empty.

    `seed` fixes a simulated bench's hidden errors and noise. `readings` is a file of the meter
    under test's readings. `on_result` gets each point's index and result as soon as it is known.
    `as_found` is the item's run from before an adjustment, for the certificate to print too.
    The operator is first told of `checked.warnings`. Raises InputError for bad input, before
    anything is switched on, and HilError if the run cannot go on; `resume_run` then finishes it.
    """
    out, operator = Path(out), operator or Operator()
    for text in checked.warnings:
        operator.warn(text)
    if checked.bench.simulated:
        seed = secrets.randbelow(2**32) if seed is None else seed
    elif seed is not None:
        operator.warn("the seed is not used: only a bench simulated in this process takes one")
        seed = None
    given = check_readings(checked, readings, operator) if readings else {}
    earlier = read_as_found(as_found, checked.plan, checked.bench.simulated) if as_found else None
    _check_number(checked, out, operator)
    with reserved(checked.bench):
        pass  # so that a bench in use leaves no run folder behind
    with _held(out, operator):
        run = RunFolder.create(out, checked.plan, checked.bench, seed, given)
        _note_source_ranges(run, checked)
        if earlier:
            earlier.attach(run)
        return Procedure(run, checked, operator, on_result).carry_out()


def _check_number(checked: CheckedPlan, out: Path, operator: Operator) -> None:
    """A plan may be rehearsed on the simulator any number of times."""
    try:
        refuse_taken(checked.plan.certificate.number, checked.bench.simulated, out)
    except InputError as error:
        if not checked.bench.simulated:
            raise
        operator.warn(str(error))


def _note_source_ranges(run: RunFolder, checked: CheckedPlan) -> None:
    """The driver sets these ranges, and refuses a point at which they do not read back."""
    source = checked.bench.calibrator
    for state, step in zip(run.manifest.points, checked.steps, strict=True):
        state.source_ranges = source.sheet.choose_ranges(step.source, source.options)


def check_readings(
    checked: CheckedPlan, path: PathLike, operator: Operator
) -> dict[str, dict[str, list[float]]]:
    """A file's readings for a run, with a warning for implausible ones. Raises InputError."""
    given = checked.read_readings(path)
    job = checked.plan.meter_under_test
    if job and job.readings != "file":
        raise InputError(f'{path}: the plan takes {job.readings} readings; set readings = "file"')
    for step in checked.steps:
        if step.point.name in given:
            values = set_values(checked.plan, checked.bench, step)
            for text in doubts(checked.plan, values, "the setting", given[step.point.name]):
                operator.warn(f"{path}: {step.point.name}: {text}")
    return given


def resume_run(
    folder: PathLike,
    operator: Operator | None = None,
    *,
    bench: Bench | None = None,
    on_result: OnResult | None = None,
) -> Results:
    """Finish an interrupted run, without repeating a finished capture.

    `bench` gives new addresses, and may differ from the run's own in nothing else.
    A complete run only gives its stored results. Raises as `run_plan` does, and HilError if a
    file fails its checksum.
    """
    operator = operator or Operator()
    with _held(RunFolder.open(folder).path, operator):
        run = RunFolder.open(folder)
        if run.manifest.state == "complete":
            run.refuse_damaged()
            return load_results(run)
        if run.manifest.source:
            raise InputError(f"{run.path}: is an unfinished replay; replay its source again")
        run.recover()
        if bench:
            _readdress(run, with_recording(bench))
        checked = check_plan(run.manifest.plan, run.located_bench(), str(run.manifest_file))
        for text in checked.warnings:
            operator.warn(text)
        take_up_basis(run, operator)
        return Procedure(run, checked, operator, on_result).carry_out()


@contextmanager
def _held(folder: Path, operator: Operator) -> Iterator[None]:
    lock = exclusive(str(folder.resolve()), f"the run folder {folder}")
    with lock, awake(), hurried_by(operator.stop):
        yield


def _readdress(run: RunFolder, bench: Bench) -> None:
    old = run.manifest.bench
    address = {"resource": True}
    connection: dict[str, Any] = {
        **dict.fromkeys(("visa", "interface", "laboratory"), True),
        **dict.fromkeys(("calibrator", "clock", "meter_under_test", "counter"), address),
        "meter": {"__all__": address},
    }
    before, after = (each.model_dump(exclude=connection) for each in (old, bench))
    changed = [key for key in before if before[key] != after[key]]
    if changed or bench.simulated != old.simulated:
        raise InputError(
            f"the bench file changes {', '.join(changed) or 'visa'}, not only addresses. "
            "Finish the run, then correct it by a replay with this bench file."
        )
    run.manifest.bench = bench.model_copy(update={"laboratory": old.laboratory})
