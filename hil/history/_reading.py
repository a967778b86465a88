"""From a run folder to its entry in the history."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from hil._errors import HilError
from hil.analysis import PointResult, Results
from hil.config import Bench, Point, QuantityKey, QuantityKind
from hil.history._entry import PointEntry, RunEntry, StandardEntry, StatedError
from hil.report import PRINCIPAL, conformity, deviation, load_results, standards_used, whole_bench
from hil.storage import RunFolder

_FOLLOWED = (*PRINCIPAL, QuantityKind.PHASE)


def read_entry(path: Path) -> RunEntry:
    """Raises HilError or OSError if the run is damaged, or of a newer format."""
    run = RunFolder.open(path)
    manifest, details = run.manifest, run.manifest.plan.certificate
    complete = manifest.state == "complete"
    # An unfinished run gives no numbers, and may be being written.
    if faults := run.faults(None if complete else ()):
        listed = ", ".join(f"{name} is {fault}" for name, fault in faults.items())
        raise HilError(f"{path}: damaged: {listed}", code="damaged")
    results = load_results(run) if complete else None
    statement = conformity(manifest.plan, results) if results else None
    return RunEntry(
        id=manifest.id,
        measurement=manifest.source.id if manifest.source else manifest.id,
        replaces=manifest.amends.id if manifest.amends else None,
        number=details.number,
        simulated=manifest.simulated,
        complete=complete,
        started=manifest.started,
        issued=manifest.issued,
        job=manifest.plan.job,
        item=details.item,
        manufacturer=details.manufacturer,
        model=details.model,
        serial=details.serial,
        customer=details.customer,
        interval_months=details.interval_months,
        follows_adjustment=details.adjusted or manifest.as_found is not None,
        verdict=statement["verdict"] if statement else "",
        standards=tuple(_standards(manifest.bench)),
        points=tuple(_points(manifest.plan.points, results)) if results else (),
    )


def _standards(bench: Bench) -> Iterator[StandardEntry]:
    for each in standards_used(bench, whole_bench(bench)):
        if each.certificate.due:
            yield StandardEntry(each.name, each.serial, each.certificate.due)


def _points(points: tuple[Point, ...], results: Results) -> Iterator[PointEntry]:
    for point, result in zip(points, results.points, strict=True):
        # Defaults are left out, so that a key which a later release adds changes nothing.
        asked = point.model_dump_json(exclude={"name", "capture", "limits"}, exclude_defaults=True)
        setting = hashlib.sha256(asked.encode()).hexdigest()[:16]
        yield PointEntry(point.name, setting, tuple(_errors(result, results.job)))


def _errors(point: PointResult, job: str) -> Iterator[StatedError]:
    for name, quantity in point.quantities.items():
        comparison = quantity.comparison
        if not comparison and (quantity.minor or job == "meter"):
            continue
        if shown := deviation(name, point.quantities):
            key, stated = QuantityKey.parse(name), comparison or quantity
            yield StatedError(
                quantity=name,
                label=key.label,
                is_principal=bool(comparison) or key.kind in _FOLLOWED,
                error=shown.value / shown.scale,
                standard_uncertainty=stated.standard_uncertainty,
                expanded_uncertainty=stated.expanded_uncertainty,
                limit=comparison.tolerance if comparison else None,
                verdict=comparison.verdict if comparison else None,
                scale=shown.scale,
                shown_unit=shown.unit,
            )
