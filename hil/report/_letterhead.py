"""A lab's own logo and template: where to start, and a trial before anything is measured."""

from __future__ import annotations

import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hil.config import Bench, Plan
from hil.report._content import certificate_content
from hil.report._standards import whole_bench

if TYPE_CHECKING:
    from hil.analysis import Results

_POINT = {"name": "Trial", "frequency": 53, "L1": {"voltage": 230}}
_CHANNEL = {
    "channel": "L1 voltage",
    "range": "1000 V",
    "aperture": "90",
    "format": "32 bits",
    "shunt": "",
}
_CAPTURE = {"points": "1", "sample_rate": "8000", "size": "1 × 4096", "channels": [_CHANNEL]}


def stock_template() -> str:
    """The Typst source of the bundled certificate, for a lab to copy and change."""
    return (Path(__file__).with_name("typst") / "certificate.typ").read_text(encoding="utf-8")


def check_letterhead(bench: Bench, plan: Plan | None = None) -> None:
    """Typeset a trial certificate and discard it. Raises InputError for a bad logo or template.

    With `plan`, the trial has its details and its job, so it takes the template's same branches.
    """
    laboratory = bench.laboratory
    if not (laboratory.logo or laboratory.template):
        return
    from hil.report._pdf import render_pdf
    from hil.storage import Manifest

    plan = plan or Plan.model_validate({"point": [_POINT]})
    now = datetime.datetime.now(datetime.UTC)
    manifest = Manifest(
        software="",
        id="trial",
        simulated=bench.simulated,
        started=now,
        issued=now,
        points=[],
        plan=plan,
        bench=bench,
    )
    content = certificate_content(manifest, _trial(plan), whole_bench(bench), [_CAPTURE])
    render_pdf(content, manifest, None, lambda _: None)


def _trial(plan: Plan) -> Results:
    from hil.analysis import Results

    spread = {"expanded_uncertainty": 0.004, "coverage_factor": 2, "standard_uncertainty": 0.002}
    budget = [{"source": "trial", "type": "B", "standard_uncertainty": 0.002}]
    shared: dict[str, Any] = spread | {"budget": budget}
    comparison = shared | {"error": 0.0, "reading": 230 if plan.job == "meter" else None}
    if plan.limits or any(point.limits for point in plan.points):
        comparison |= {"tolerance": 0.02, "acceptance_limit": 0.02, "verdict": "pass"}
    voltage = shared | {"value": 230, "unit": "V", "setpoint": 230, "comparison": comparison}
    point = {"name": "Trial", "status": "measured", "quantities": {"L1.voltage_rms": voltage}}
    return Results.model_validate(
        {"simulated": False, "method": "auto", "job": plan.job, "points": [point]}
    )
