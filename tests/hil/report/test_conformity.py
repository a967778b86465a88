import csv
import datetime
import io
import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from hil import InputError
from hil.analysis import PointResult, Results
from hil.config import Bench, Decision, Plan
from hil.report import check_letterhead, deviation, render_certificate, render_data, stock_template
from hil.report._conformity import conformity
from hil.report._numbers import round_judged
from hil.storage._manifest import InstrumentIdentity
from tests.hil.report.runs import QUANTITIES, bench_data, make_run, measured, pages, quantity
from tests.hil.report.test_certificate import FAILED, LOGO, both, find, schema  # noqa: F401


def judged(name, error, verdict, reading=None, **more):
    """200 V with a limit of 50 µV/V, less a guard band of U = 20 µV/V."""
    comparison = {
        "reading": reading,
        "error": error,
        "expanded_uncertainty": 0.004,
        "coverage_factor": 2.1,
        "standard_uncertainty": 0.0019,
        "budget": [{"source": "resolution", "type": "B", "standard_uncertainty": 0.0019}],
        "tolerance": 0.01,
        "acceptance_limit": 0.006,
        "test_uncertainty_ratio": 2.5,
        "verdict": verdict,
    }
    value, setpoint, expanded = (200, 190, 0.0005) if reading else (200 + error, 200, 0.004)
    voltage = quantity(value, "V", setpoint, expanded, comparison=comparison, **more)
    quantities = {"frequency": QUANTITIES["frequency"], "L1.voltage_rms": voltage}
    return PointResult(name=name, status="measured", verdict=verdict, quantities=quantities)


PASSED = judged("good", 0.002, "pass")
BARELY_FAILED = judged("bad", -0.00604, "fail")
READ = judged("read", 0.004, "pass", reading=200.004)


def test_a_failed_source(tmp_path, schema):  # noqa: F811
    check = {"draws": 2000, "standard_uncertainty": 0.003, "interval": (199.996, 200.008)}
    points = [judged("good", 0.002, "pass", monte_carlo=check | {"agrees": False}), BARELY_FAILED]
    details = {"number": "C-17", "place": "Hall 2", "received": datetime.date(2024, 1, 5)}
    run, results = make_run(tmp_path, points, **details)
    decision = Decision(rule="guard-band")
    run.manifest.plan = run.manifest.plan.model_copy(update={"decision": decision})
    files = render_certificate(run, results)
    schema.assertValid(etree.fromstring(files["certificate.xml"]))
    assert all("C-17" in page for page in pages(files))
    assert "Statement of conformity: FAIL" in pages(files)[0]
    for text in both(files):
        for words in ("1 failed, at point 2", "about 2.5 %", "Hall 2", "2024-01-05", "not confirm"):
            assert words in text
    assert "V 10 20 50 30 µV/V 2.10 2.5 pass" in both(files)[0]
    assert "V −30.2 20 50 30 µV/V 2.10 2.5 FAIL" in both(files)[0]
    assert "0.0020 0.0030 199.9980 to 200.0060 199.9960 to 200.0080 V NO" in both(files)[0]
    assert find(files, "//dcc:conformity/text()") == ["fail", "pass", "fail"]
    limit = "//dcc:quantity[@refType='basic_{}']/si:real/si:value/text()"
    assert find(files, limit.format("toleranceLimitLower")) == ["-0.01"] * 2
    assert find(files, limit.format("acceptanceLimitUpper")) == ["0.006"] * 2
    assert find(files, "//si:real[si:label='L1.voltage_rms.error']/si:value")[1].text == "-0.00604"


def test_a_meter_is_the_item(tmp_path, schema):  # noqa: F811
    run, results = make_run(tmp_path, [READ, measured("unread", verdict="incomplete")])
    run.manifest.instruments = [
        InstrumentIdentity(name="calibrator", model="", resource="", identity="THE SOURCE")
    ]
    files = render_certificate(run, results.model_copy(update={"job": "meter"}))
    schema.assertValid(etree.fromstring(files["certificate.xml"]))
    pdf, xml = both(files)
    assert "THE SOURCE" not in pdf + xml
    assert "1 read L1 voltage, rms 200.0000 200.0040 V 0.0020 0.0020 0.005 0.003 %" in pdf
    assert "Resolution B 0.000950" in pdf
    assert "Meter gain" not in pdf
    assert "conformity: INCOMPLETE" in pdf
    assert "2 unread Incomplete" in pdf
    labels = find(files, "//si:label/text()")
    assert labels == ["L1.voltage_rms", "L1.voltage_rms.reading", "L1.voltage_rms.error"]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([PASSED], "pass"),
        ([PASSED, FAILED], "incomplete"),
        ([PASSED.model_copy(update={"verdict": "incomplete"})], "incomplete"),
        ([FAILED], "incomplete"),
        ([PASSED, BARELY_FAILED, FAILED], "fail"),
    ],
)
def test_a_pass_needs_every_point(points, expected):
    point = {"frequency": 53, "L1": {"voltage": 200}}
    plan = Plan.model_validate({"limits": {"voltage_rms": {"ppm": 50}}, "point": [point]})
    results = Results(simulated=True, method="auto", points=points)
    assert conformity(plan, results)["verdict"] == expected


@given(st.floats(1e-3, 1e3), st.floats(1e-3, 1e3), st.floats(1e-9, 0.5), st.sampled_from([-1, 1]))
def test_rounding_never_reverses_a_verdict(limit, uncertainty, margin, side):
    error, _, accepted = round_judged(-limit * (1 + side * margin), uncertainty, 2 * limit, limit)
    assert (abs(Decimal(error)) > Decimal(accepted)) == (side > 0)


def test_a_meters_error_is_relative_to_the_reference():
    error = deviation("L1.voltage_rms", READ.quantities)
    assert (error.value, error.expanded_uncertainty) == pytest.approx((0.002, 0.002))
    assert error.unit == "%"
    assert deviation("frequency", READ.quantities) is None


def test_data_files_hold_the_comparison():
    results = Results(simulated=True, method="auto", job="meter", points=[READ])
    files = render_data(results)
    assert Results.model_validate_json(files["results.json"]) == results
    stored = json.loads(files["results.json"])["points"][0]["quantities"]["frequency"]
    assert not {"comparison", "monte_carlo"} & stored.keys()
    other, row = csv.DictReader(io.StringIO(files["results.csv"].decode("utf-8-sig")))
    assert (other["error"], row["reading"], row["verdict"]) == ("", "200.004", "pass")
    assert [float(row[key]) for key in ("limit", "acceptance_limit")] == pytest.approx([50, 30])


def test_a_letterhead_is_tried_before_a_run(tmp_path):
    logo, template = tmp_path / "ours.svg", tmp_path / "ours.typ"
    data = bench_data()
    data["laboratory"] |= {"logo": str(logo), "template": str(template)}
    bench = Bench.model_validate(data)
    logo.write_text(LOGO, encoding="utf-8")
    template.write_text(stock_template(), encoding="utf-8")
    check_letterhead(bench)
    logo.write_text("no picture", encoding="utf-8")
    with pytest.raises(InputError, match=r"ours\.svg: not a usable logo"):
        check_letterhead(bench)
    template.write_text("\n#nonsense", encoding="utf-8")
    with pytest.raises(InputError, match=r"ours\.typ, line 2"):
        check_letterhead(bench)
