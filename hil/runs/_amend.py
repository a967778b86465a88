"""Reissues a certificate with corrected details or limits, by ISO/IEC 17025, 7.8.8."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hil._atomic import PathLike
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.acquisition import Operator
from hil.analysis import PointResult, Results, judge, stored_basis
from hil.config import ENERGY_KINDS, PLAN_FORMAT, Plan, Point, Reason, read_toml, validate
from hil.report import load_results
from hil.runs._as_found import check_same_item
from hil.runs._basis import changes_of_basis
from hil.runs._certify import analyse_stored, certify
from hil.runs._checks import check_plan
from hil.runs._copying import copy_of, refuse_within
from hil.runs._numbering import issued_beside, refuse_taken
from hil.storage import Amended, RunFolder

# These say how the run was measured, which no later word can change.
_AS_MEASURED = ("capture", "analysis", "meter_under_test")
# The first measurement model in which the room's conditions count.
_MODEL_WITH_CONDITIONS = 2
# The share of U by which a result may be understated before it is worked out again.
_NEGLIGIBLE = 0.05
_STILL_COVERED = "the ambient conditions were corrected, which the uncertainties still cover"
_RECALCULATED = "results recalculated for the corrected ambient conditions"


def amend_run(
    folder: PathLike,
    plan: Plan | Mapping[str, Any] | PathLike,
    reason: str,
    out: PathLike,
    operator: Operator | None = None,
) -> Results:
    """Write a new run folder `out`, whose certificate replaces that of `folder` and gives `reason`.

    `plan` gives the title, details, limits and decision rule. It is the run's plan, corrected, or
    a file or dict with no points that holds only what changes. The stored results are kept and
    judged anew; they are worked out again only if corrected ambient conditions demand it.

    Raises InputError if the plan sets other points or its number is taken, and HilError if a
    file fails its checksum.
    """
    operator, out = operator or Operator(), Path(out)
    source = RunFolder.open(folder)
    old = source.manifest
    refuse_within(out, source)
    source.refuse_damaged()
    _refuse_unless_in_force(source, out)
    reason = validate(Reason, {"reason": reason}, "the amendment").reason
    origin = "the plan" if isinstance(plan, Plan | Mapping) else str(plan)
    corrected = _corrected(old.plan, _loaded(plan, old.plan, origin), origin, operator)
    check_plan(corrected, source.located_bench(), origin)
    refuse_taken(corrected.certificate.number, old.simulated, out, source.path)
    if old.as_found:
        check_same_item(old.as_found, corrected, str(source.path))

    stored = load_results(source).points
    run = copy_of(source, out, corrected, source.located_bench(), [])
    run.manifest.amends = Amended(id=old.id, number=old.plan.certificate.number, reason=reason)
    run.manifest.basis = stored_basis(old).model_copy(deep=True)
    kept = {index: _judged_anew(run, index, result) for index, result in enumerate(stored)}
    return certify(run, _for_the_conditions(run, source, kept, operator), operator)


def _refuse_unless_in_force(source: RunFolder, out: Path) -> None:
    if source.manifest.state != "complete":
        raise InputError(f"{source.path}: is unfinished, so it has no certificate to amend")
    for other in issued_beside(out, source.path):
        if other.replaces == source.manifest.id:
            raise InputError(
                f"{source.path}: has been replaced by {other.folder}; amend that one",
                code="replaced",
                folder=other.folder,
            )


def _loaded(plan: Plan | Mapping[str, Any] | PathLike, old: Plan, origin: str) -> Plan:
    if isinstance(plan, Plan):
        return plan
    data = dict(plan) if isinstance(plan, Mapping) else read_toml(plan)
    refuse_newer(data.get("format", 1), PLAN_FORMAT, origin)
    if not {"point", "sweep"} & data.keys():
        stored = old.model_dump(mode="json")
        if isinstance(data.get("certificate"), Mapping):
            data["certificate"] = stored["certificate"] | dict(data["certificate"])
        data = stored | data
    return validate(Plan, data, origin)


def _setting(point: Point) -> dict[str, Any]:
    return point.model_dump(exclude={"name", "limits"})


def _corrected(old: Plan, new: Plan, origin: str, operator: Operator) -> Plan:
    advice = "an amendment changes nothing that was measured"
    if len(new.points) != len(old.points):
        raise InputError(
            f"{origin}: has {len(new.points)} points, and the run {len(old.points)}; {advice}"
        )
    for number, (point, measured) in enumerate(zip(new.points, old.points, strict=True), 1):
        before, after = _setting(measured), _setting(point)
        if differing := [key for key in before if before[key] != after[key]]:
            raise InputError(
                f'{origin}: point {number} ("{point.name}"): {", ".join(differing)} differs from '
                f"what was measured; {advice}"
            )
    if (new.meter_under_test is None) != (old.meter_under_test is None):
        raise InputError(f"{origin}: adds or drops [meter_under_test]; {advice}")
    for table in _AS_MEASURED:
        if getattr(new, table) != getattr(old, table):
            operator.warn(f"{origin}: [{table}] differs from the run's, and is not used: {advice}")
    return new.model_copy(update={table: getattr(old, table) for table in _AS_MEASURED})


def _judged_anew(run: RunFolder, index: int, stored: PointResult) -> PointResult:
    plan, state = run.manifest.plan, run.manifest.points[index]
    registered = [kind.stem for kind in ENERGY_KINDS]  # no reading can rebuild their comparison
    unjudged = {
        "name": state.name,
        "quantities": {
            name: quantity.model_copy(update={"comparison": None})
            for name, quantity in stored.quantities.items()
        }
        | {name: each for name, each in stored.quantities.items() if name in registered},
        "warnings": tuple(
            text
            for text, code in zip(stored.warnings, stored.warning_codes, strict=True)
            if code != "not_judged"
        ),
    }
    readings = state.readings if stored.status == "measured" else {}
    return judge(stored.model_copy(update=unjudged), plan, plan.points[index], readings)


def _for_the_conditions(
    run: RunFolder, source: RunFolder, kept: dict[int, PointResult], operator: Operator
) -> dict[int, PointResult]:
    """The room's temperature and humidity are in the budgets, so a correction may not fit them."""
    manifest, basis = run.manifest, stored_basis(source.manifest)
    before, after = source.manifest.plan.certificate, manifest.plan.certificate
    unchanged = (before.temperature, before.humidity) == (after.temperature, after.humidity)
    if unchanged or basis.model_version < _MODEL_WITH_CONDITIONS:
        return kept
    assert manifest.source
    manifest.basis = None
    fresh = {index: analyse_stored(run, index) for index in kept}
    if all(_covers(kept[index], fresh[index]) for index in kept):
        manifest.basis = basis
        manifest.source.changes.append(_STILL_COVERED)
        return kept
    operator.warn(f"{_RECALCULATED}, which the first uncertainties do not cover")
    manifest.source.changes += [_RECALCULATED, *changes_of_basis(source, manifest.bench)]
    return fresh


def _covers(stated: PointResult, fresh: PointResult) -> bool:
    return all(
        abs(new.value - old.value) + new.expanded_uncertainty
        <= (1 + _NEGLIGIBLE) * old.expanded_uncertainty
        for name, old in stated.quantities.items()
        if (new := fresh.quantities.get(name))
    )
