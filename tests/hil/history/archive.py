"""Run folders with errors that the test chooses, made without measuring."""

import datetime

from hil.analysis import PointResult, Quantity, Results, judge
from hil.config import Plan, validate
from hil.report import render_data
from hil.storage import Amended, RunFolder, SourceRun
from tests.hil.benches import bench

BENCH = bench()


def issue(folder, year, ppm=0.0, *, simulated=False, volts=100, name="100 V", of=None, **details):
    """A run whose voltage is `ppm` high, with u = 5 ppm. `of` is the run whose records it uses."""
    reason = details.pop("reason", None)
    point = {"name": name, "frequency": 50, "L1": {"voltage": volts}}
    certificate = {"model": "6105A", "serial": "A 1", "number": folder.name} | details
    data = {"certificate": certificate, "limits": {"voltage_rms": {"ppm": 100}}, "point": [point]}
    plan = validate(Plan, data, "plan")
    rms = Quantity(
        value=volts * (1 + ppm / 1e6),
        unit="V",
        setpoint=volts,
        expanded_uncertainty=volts * 10e-6,
        coverage_factor=2,
        standard_uncertainty=volts * 5e-6,
    )
    measured = PointResult(name=name, status="measured", quantities={"L1.voltage_rms": rms})
    points = (judge(measured, plan, plan.points[0], {}),)
    run = RunFolder.create(folder, plan, BENCH)
    manifest = run.manifest
    manifest.started = datetime.datetime(year, 3, 31, tzinfo=datetime.UTC)
    manifest.issued = of.manifest.issued + datetime.timedelta(days=1) if of else manifest.started
    manifest.simulated, manifest.state = simulated, "complete"
    manifest.points[0].status = "captured"
    if of:
        old = of.manifest
        manifest.source = old.source or SourceRun(id=old.id, folder=of.path.name)
        if reason:
            manifest.amends = Amended(id=old.id, number=old.plan.certificate.number, reason=reason)
    run.write("records/point0001-001.h5", b"samples")
    for file, content in render_data(
        Results(simulated=simulated, method="auto", points=points)
    ).items():
        run.write(file, content)
    run.save()
    return run
