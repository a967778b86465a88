import json
from pathlib import Path

import pytest

from hil.studies import Runner, find_study
from hil.studies import _flicker_points as points

TABLES = Path(__file__).parents[4] / "shared" / "power-quality" / "flicker-tables.json"
needs_tables = pytest.mark.skipif(not TABLES.exists(), reason="needs the reference tables")


@pytest.fixture(scope="module")
def sample():
    report = find_study("flicker").run(Runner(3, jobs=1))
    return {table.name: table for table in report.tables}


def cells(table):
    for label, *values in table.rows:
        for supply, value in zip(points.SUPPLIES, values, strict=True):
            if value is not None:
                yield label, f"{supply.lamp}V_{supply.mains}Hz", value


def test_a_sample_of_every_table_gives_the_standards_value(sample):
    for name in ("sinusoidal", "rectangular", "classifier", "further", "short"):
        values = [value for _, _, value in cells(sample[name])]
        assert values == pytest.approx([1] * 3, abs=0.012 if name == "further" else 0.005), name
    assert all(level < 0.002 and cycles < 0.01 for *_, level, cycles in sample["dips"].rows)


@needs_tables
@pytest.mark.parametrize(
    ("name", "depths", "rate", "model", "limit"),
    [
        ("sinusoidal", points.SINUSOIDAL, "modulation_hz", "model_pinst_max", 0.002),
        ("rectangular", points.RECTANGULAR, "modulation_hz", "model_pinst_max", 0.002),
        ("classifier", points.CLASSIFIER, "changes_per_minute", "model_pst", 0.0025),
    ],
)
def test_the_sample_agrees_with_an_exact_meter(sample, name, depths, rate, model, limit):
    reference = json.loads(TABLES.read_text())[name]["points"]
    for k, theirs in enumerate(reference.values()):
        assert [row[k] for row in depths.values() if row[k]] == [p["dv_v_percent"] for p in theirs]
    for label, supply, value in cells(sample[name]):
        (point,) = (p for p in reference[supply] if abs(p[rate] - float(label)) < 0.01)
        assert value == pytest.approx(point[model], rel=limit)
