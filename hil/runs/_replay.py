"""Repeats a run's analysis from its stored records, with no instruments."""

from pathlib import Path

from hil._atomic import PathLike
from hil._errors import InputError
from hil.acquisition import Operator, with_recording
from hil.analysis import Results, check_method, check_record
from hil.config import Bench
from hil.report import check_letterhead
from hil.runs._basis import changes_of_basis
from hil.runs._bus_replay import check_against_transcript
from hil.runs._certify import analyse_stored, certify
from hil.runs._checks import check_plan
from hil.runs._copying import copy_of, refuse_within
from hil.runs._numbering import refuse_taken
from hil.runs._procedure import OnResult
from hil.storage import RunFolder, read_record


def replay_run(
    folder: PathLike,
    out: PathLike,
    operator: Operator | None = None,
    *,
    bus: bool = False,
    method: str | None = None,
    bench: Bench | None = None,
    readings: PathLike | None = None,
    monte_carlo: int | None = None,
    number: str = "",
    on_result: OnResult | None = None,
) -> Results:
    """Write a new, self-contained run folder `out`, and leave `folder` untouched.

    `method`, `bench`, `monte_carlo` and the file of `readings` replace what is stored. `number` is
    the new certificate's; it never inherits the source's, since two different certificates must
    not share a number. With `bus`, the transcript is first played back under the drivers, and
    HilError names the first command or record that differs.

    The certificate lists every change, those of the measurement model and its defaults too.
    Raises InputError for a bad argument or a number that is taken, and
    HilError if a file fails its checksum.
    """
    operator, out = operator or Operator(), Path(out)
    source = RunFolder.open(Path(folder))
    old = source.manifest
    refuse_within(out, source)
    old.bench.require_models()
    plan = old.plan.revised(
        analysis={"method": method, "monte_carlo": monte_carlo}, certificate={"number": number}
    )
    for point in plan.points:
        check_method(plan.analysis.method, point)
    refuse_taken(plan.certificate.number, old.simulated, out, source.path)
    source.refuse_damaged()
    changes = []
    if plan.analysis.method != old.plan.analysis.method:
        changes.append(f"method {method} in place of {old.plan.analysis.method}")
    bench = with_recording(bench) if bench else None
    if bench and bench != old.bench:
        check_letterhead(bench, plan)
        _check_describes(bench, source)
        changes.append("corrections from another bench file")
    for change in changes_of_basis(source, bench or old.bench):
        operator.warn(f"changed since the run was analysed: {change}")
        changes.append(change)
    given = {}
    if readings:
        given = check_plan(plan, source.located_bench()).read_readings(readings)
        changes.append(f"readings of the meter under test from {Path(readings).name}")
    if bus and old.source:
        raise InputError(
            f"{source.path}: is itself a replay; play back {old.source.folder} instead"
        )
    if bus:
        check_against_transcript(source, operator)
    run = copy_of(source, out, plan, bench or source.located_bench(), changes)
    for state in run.manifest.points:
        state.readings = state.readings | given.get(state.name, {})
    results = {}
    for index, state in enumerate(run.manifest.points):
        count = len(run.manifest.points)
        operator.progress(index / count, f"Point {index + 1} of {count}: {state.name}")
        results[index] = analyse_stored(run, index)
        if on_result:
            on_result(index, results[index])
    return certify(run, results, operator)


def _check_describes(bench: Bench, run: RunFolder) -> None:
    for state in run.manifest.points:
        for name in state.records[:1]:
            record = read_record(run.path / name)
            try:
                check_record(record, bench)
            except InputError as error:
                raise InputError(
                    f"the bench file does not fit {run.path / name}: {error}"
                ) from None
