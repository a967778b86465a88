"""From a run folder's records to its results and certificate."""

from collections.abc import Mapping

from hil.acquisition import Operator
from hil.analysis import PointResult, Results, analyse_point, basis_of, judge, with_energy
from hil.report import render_certificate, render_data
from hil.runs._readings import doubts
from hil.runs._refused_readings import refusal
from hil.storage import RunFolder, now


def analyse_stored(run: RunFolder, index: int) -> PointResult:
    """One point's result, from the files alone, so that a replay gives the same."""
    manifest = run.manifest
    point, state = manifest.plan.points[index], manifest.points[index]
    records = run.records(index)
    if state.status == "failed" or not records:
        reason = state.reason or "the run stopped before this point"
        return judge(
            PointResult(name=point.name, status="failed", reason=reason), manifest.plan, point, {}
        )
    warnings = [f"a capture was repeated after a fault ({cause})" for cause in state.retries]
    warnings += state.warnings
    if state.status == "pending":
        warnings.append(f"the run stopped after {len(records)} of this point's repeats")
    frequency = records[0].settings["frequency"]
    if abs(frequency - point.frequency) > 1e-9 * frequency:
        warnings.append(
            f"the calibrator set {frequency:.9g} Hz, its nearest to the plan's "
            f"{point.frequency:.9g} Hz"
        )
        point = point.model_copy(update={"frequency": frequency})
    used = basis_of(point, records, manifest.bench)
    manifest.basis = manifest.basis or used
    manifest.basis.add(used.defaults)
    result = analyse_point(point, records, manifest.bench, manifest.plan.analysis)
    result = with_energy(result, point, manifest.bench, state.energy, records[0].started.date())
    reference = {name: quantity.value for name, quantity in result.quantities.items()}
    if reason := refusal(manifest, index, reference):
        failed = PointResult(name=point.name, status="failed", reason=reason)
        return judge(failed, manifest.plan, point, {})
    warnings += [
        *result.warnings,
        *doubts(manifest.plan, reference, "the reference", state.readings),
    ]
    result = result.model_copy(update={"warnings": tuple(warnings)})
    return judge(result, manifest.plan, point, state.readings)


def certify(run: RunFolder, points: Mapping[int, PointResult], operator: Operator) -> Results:
    """Write the results and the certificate, and mark the run complete."""
    manifest = run.manifest
    results = Results(
        simulated=manifest.simulated,
        method=manifest.plan.analysis.method,
        job=manifest.plan.job,
        points=tuple(points[index] for index in range(len(manifest.points))),
    )
    for name, content in render_data(results).items():
        run.write(name, content)
    manifest.issued = now()
    run.save()
    operator.progress(1.0, "Writing the certificate")
    certificate = render_certificate(run, results, operator.warn)
    for name, content in certificate.items():
        run.write(name, content)
    manifest.state = "complete"
    run.save()
    return results
