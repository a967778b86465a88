"""Runs with results written by hand, so that the report is tested apart from the analysis."""

import io
from datetime import UTC, datetime

import numpy as np
from pypdf import PdfReader

from hil.analysis import PointResult, Quantity, Results
from hil.config import Bench, Plan, example, load_bench
from hil.storage import ChannelRecord, Record, RunFolder, write_record

STARTED = datetime(2024, 2, 28, 23, 0, tzinfo=UTC)
COUNTS = np.zeros(64, dtype=np.int16)
RECORD = Record(
    point="",
    repeat=1,
    started=STARTED,
    sample_rate=1 / 122.1e-6,
    clock="clock",
    simulated=True,
    channels=(
        ChannelRecord("voltage meter", "L1.voltage", COUNTS, 1, "DCV", 1000.0, 91.3e-6, "DINT"),
        ChannelRecord(
            "current meter", "L1.current", COUNTS, 1, "DCV", 1.0, 91.3e-6, "DINT", shunt="5 A"
        ),
    ),
)


def quantity(value, unit, setpoint, expanded, **more):
    u = expanded / 2
    budget = [
        {"source": "repeatability", "type": "A", "standard_uncertainty": 0.6 * u},
        {"source": "meter gain", "type": "B", "standard_uncertainty": 0.8 * u},
    ]
    return Quantity(
        value=value,
        unit=unit,
        setpoint=setpoint,
        expanded_uncertainty=expanded,
        coverage_factor=2,
        standard_uncertainty=u,
        budget=budget,
        **more,
    )


QUANTITIES = {
    "frequency": quantity(53.000412345, "Hz", 53, 7.04e-5),
    "L1.voltage_rms": quantity(230.00234567, "V", 230, 0.0036789),
    "L1.voltage_fundamental": quantity(228.8, "V", 228.8, 0.004),
    "L1.voltage_thd": quantity(10.00012, "%", 10, 0.00031),
    "L1.voltage_h2": quantity(0.000777, "V", 0, 0.00052, minor=True),
    "L1.voltage_h5": quantity(22.8811, "V", 22.88, 0.00066),
    "L1.current_rms": quantity(4.99991, "A", 5, 0.00014),
    "L1.phase": quantity(-60.0012, "deg", -60, 0.00045),
    "L1.active_power": quantity(574.977, "W", 575, 0.023),
    "L1.reactive_power": quantity(995.93, "var", 995.9292143521044, 0.031),
    "L1.apparent_power": quantity(1149.99, "VA", 1150, 0.037),
    "L1.power_factor": quantity(0.9999996, "1", 1, 1.2e-6, interval=(0.99999846, 1)),
}


def measured(name, **more):
    return PointResult(name=name, status="measured", quantities=QUANTITIES, **more)


def bench_data():
    return load_bench(example("bench-simulated.toml")).model_dump()


def make_run(folder, points, bench=None, **details):
    bench = Bench.model_validate(bench or bench_data())
    plan = Plan.model_validate(
        {
            "certificate": details,
            "point": [{"name": p.name, "frequency": 53, "L1": {"voltage": 230}} for p in points],
        }
    )
    run = RunFolder.create(folder / "run", plan, bench)
    write_record(RECORD, run.path / "records/one.h5")
    for state in run.manifest.points:
        state.status = "captured"
        state.records = ["records/one.h5"]
    run.manifest.id = "20240228-230000-abcdef"
    run.manifest.started = STARTED
    run.manifest.finished = datetime(2024, 2, 29, 1, 0, tzinfo=UTC)
    run.manifest.issued = datetime(2024, 3, 4, tzinfo=UTC)
    return run, Results(simulated=bench.simulated, method="two-stage", points=points)


def pages(files):
    """The text of each page of the PDF, with white space evened out."""
    reader = PdfReader(io.BytesIO(files["certificate.pdf"]))
    return [" ".join(page.extract_text().split()) for page in reader.pages]
