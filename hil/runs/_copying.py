"""A new run folder with the records of another, for a replay or an amendment."""

from pathlib import Path

from hil._errors import InputError
from hil.config import Bench, Plan
from hil.storage import AS_FOUND, TRANSCRIPT, RunFolder, SourceRun

# What happened on the bench is a fact of the source, whatever the new plan and bench file say.
_FACTS = (
    "simulated",
    "seed",
    "sessions",
    "started",
    "finished",
    "as_found",
    "warnings",
    "instruments",
    "temperatures",
    "retries",
    "points",
)


def refuse_within(out: Path, source: RunFolder) -> None:
    if out.resolve().is_relative_to(source.path.resolve()):
        raise InputError(f"{out}: lies in the run {source.path}, which must stay untouched")


def copy_of(
    source: RunFolder, out: Path, plan: Plan, bench: Bench, changes: list[str]
) -> RunFolder:
    """It names its source from the start, so that one cut short is never resumed on the bench."""
    old = source.manifest.model_copy(deep=True)
    run = RunFolder.create(out, plan, bench, source=_origin(source, changes))
    for state, point in zip(old.points, plan.points, strict=True):
        state.name = point.name
        for name in (*state.records, *state.rejected):
            run.copy(name, source.path / name)
    for name in (TRANSCRIPT, "truth.json", AS_FOUND):
        if (source.path / name).is_file():
            run.copy(name, source.path / name)
    run.manifest = run.manifest.model_copy(update={key: getattr(old, key) for key in _FACTS})
    run.save()
    return run


def _origin(source: RunFolder, changes: list[str]) -> SourceRun:
    """A copy of a copy still names the run that measured, and every change since."""
    old = source.manifest
    origin = old.source or SourceRun(
        id=old.id,
        folder=source.path.resolve().name,
        certificate_number=old.plan.certificate.number,
    )
    return origin.model_copy(update={"changes": list(dict.fromkeys(origin.changes + changes))})
