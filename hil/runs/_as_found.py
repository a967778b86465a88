"""Joins the results from before an adjustment to the run that follows it."""

from dataclasses import dataclass

from hil._atomic import PathLike
from hil._errors import InputError
from hil.config import Plan, as_compared
from hil.report import load_results, render_as_found
from hil.storage import AS_FOUND, AsFound, RunFolder


@dataclass(frozen=True)
class EarlierRun:
    """What the later run stores, so that its certificate never needs the earlier folder."""

    entry: AsFound
    content: bytes

    def attach(self, run: RunFolder) -> None:
        run.write(AS_FOUND, self.content)
        run.manifest.as_found = self.entry
        run.save()


def read_as_found(folder: PathLike, plan: Plan, simulated: bool) -> EarlierRun:
    """Raises InputError unless `folder` is a finished run of the item that `plan` calibrates."""
    run = RunFolder.open(folder)
    manifest, details = run.manifest, run.manifest.plan.certificate
    if manifest.state != "complete":
        raise InputError(f"{run.path}: is unfinished, so it gives no as-found results")
    if manifest.as_found:
        raise InputError(f"{run.path}: follows an adjustment itself; give the run before that")
    if (manifest.plan.meter_under_test is None) != (plan.meter_under_test is None):
        raise InputError(f"{run.path}: one run is of a source and the other of a meter")
    if simulated != manifest.bench.simulated:
        raise InputError(f"{run.path}: a real run never mixes with a simulated one")
    run.refuse_damaged()
    entry = AsFound(id=manifest.id, model=details.model, serial=details.serial)
    check_same_item(entry, plan, str(run.path))
    return EarlierRun(entry, render_as_found(run, load_results(run)))


def check_same_item(found: AsFound, plan: Plan, origin: str) -> None:
    for key in ("model", "serial"):
        before, now = getattr(found, key), getattr(plan.certificate, key)
        if as_compared(before) != as_compared(now):
            raise InputError(
                f"{origin}: the as-found results are of the {key} {before!r}, but the plan's "
                f"certificate.{key} is {now!r}"
            )
