"""What a lab adds to a run: separate settings, its own lines, and its accredited capability."""

import csv
import json
import math
import re

import pytest
from lxml import etree
from pytest import approx  # noqa: PT013

from hil import InputError
from hil.analysis import analyse_point, judge
from hil.config import Plan, validate
from hil.runs import check_plan, replay_run, run_plan
from hil.storage import RunFolder
from tests.hil.analysis.synthetic import bench_data, capture, make_bench, make_point, wave
from tests.hil.benches import bench, plan, plan_data
from tests.hil.report.runs import pages

POINT = make_point(L1={"voltage": wave(230, (3, 10, 0)), "current": wave(5, phase=-60)})
RECORD = capture(POINT, bench_data(), rate=4096, size=512)
FLOOR = {"quantities": ["active_power"], "ppm": 400, "of": "apparent_power"}
APPARENT = 1150 * math.sqrt(1.01)


def judged(readings=None, job=None, **tables):
    limits = {"L1.active_power": {"absolute": 0.4}}
    data = {"point": [POINT], "limits": limits, "decision": {"rule": "guard-band"}}
    the_plan = Plan.model_validate(data | {"meter_under_test": job, "analysis": {"harmonics": 3}})
    result = analyse_point(POINT, [RECORD], make_bench(bench_data() | tables), the_plan.analysis)
    return judge(result, the_plan, POINT, readings or {})


@pytest.mark.parametrize(
    ("distribution", "divisor"), [("normal", 1), ("rectangular", 3**0.5), ("u-shaped", 2**0.5)]
)
def test_a_line_of_the_labs_own_adds_to_the_quantities_that_it_names(distribution, divisor):
    line = {"name": "leads", "quantities": ["voltage_rms", "voltage_h*"], "ppm": 20}
    line |= {"of": "fundamental", "distribution": distribution}
    before, after = judged().quantities, judged(budget_line=[line]).quantities
    for name in ("L1.voltage_rms", "L1.voltage_h3"):
        expected = math.hypot(before[name].standard_uncertainty, 230 * 20e-6 / divisor)
        assert after[name].expanded_uncertainty == approx(1.96 * expected, rel=1e-4)
        assert after[name].budget[0].source == "laboratory: leads"
    assert after["L1.voltage_h2"].interval == approx((0, 1.96 * 230 * 20e-6 / divisor), rel=0.01)
    assert after["L1.current_rms"] == before["L1.current_rms"]


def test_a_verdict_uses_the_floor():
    before, after = judged(), judged(capability=[FLOOR])
    power = after.quantities["L1.active_power"]
    assert (before.verdict, after.verdict) == ("pass", "fail")
    assert power.expanded_uncertainty == approx(400e-6 * APPARENT)
    assert power.evaluated_uncertainty == before.quantities["L1.active_power"].expanded_uncertainty
    u = math.hypot(*(line.standard_uncertainty for line in power.budget))
    assert u * power.coverage_factor == approx(power.expanded_uncertainty)
    assert before.quantities["frequency"].in_scope is None
    assert (power.in_scope, after.quantities["frequency"].in_scope) == (True, False)


@pytest.mark.parametrize(
    ("entries", "ppm"),
    [
        ([{"ppm": 1}], 1),
        ([{}, {"ppm": 300, "frequency": [45, 53], "voltage": [230, 600]}], 300),
        ([{"frequency": [54, 65]}], None),
        ([{"current": [0.1, 4.9]}, {"voltage": [1, 229]}], None),
    ],
)
def test_the_scope_has_spans_and_a_floor_never_lowers_u(entries, ppm):
    evaluated = judged().quantities["L1.active_power"].expanded_uncertainty
    power = judged(capability=[FLOOR | each for each in entries]).quantities["L1.active_power"]
    assert power.in_scope is (ppm is not None)
    assert power.expanded_uncertainty == approx(max(evaluated, (ppm or 0) * 1e-6 * APPARENT))


@pytest.mark.parametrize(("resolution", "expanded"), [(0.1, 400e-6 * APPARENT), (2, 1.132)])
def test_the_floor_is_on_the_whole_of_a_meters_error(resolution, expanded):
    job = {"readings": "file", "resolution": {"L1.active_power": resolution}}
    result = judged({"L1.active_power": [575.0]}, job, capability=[FLOOR])
    comparison = result.quantities["L1.active_power"].comparison
    assert comparison.expanded_uncertainty == approx(expanded, rel=1e-3)


def test_every_file_marks_the_scope_and_the_certificate_lists_what_was_assumed(tmp_path):
    run_plan(check_plan(plan(repeats=1), bench(capability=[FLOOR])), tmp_path, seed=1)
    stored = json.loads((tmp_path / "results.json").read_bytes())["points"][0]["quantities"]
    assert (stored["frequency"]["in_scope"], stored["L1.active_power"]["in_scope"]) == (False, True)
    with (tmp_path / "results.csv").open(encoding="utf-8-sig") as file:
        rows = {row["quantity"]: row for row in csv.DictReader(file)}
    assert (rows["frequency"]["in_scope"], rows["L1.active_power"]["in_scope"]) == ("0", "1")
    assert float(rows["L1.active_power"]["error_uncertainty"]) == approx(400, rel=1e-3)
    xml = etree.parse(tmp_path / "certificate.xml")
    outside = xml.xpath("//*[@refType='basic_isInCMC']/../..//*[local-name()='label']/text()")
    assert "frequency" in outside
    assert "L1.active_power" not in outside
    pdf = " ".join(pages({"certificate.pdf": (tmp_path / "certificate.pdf").read_bytes()}))
    for text in (pdf, " ".join(xml.xpath("//text()"))):
        for words in (
            "Frequency †",
            "L1 active power *",
            "outside the laboratory",
            "dielectric loss 52 ± 30 ppm/kHz",
            "leakage capacitance 5.8 pF",
            "within 3 K of 23 °C",
        ):
            assert words in text


@pytest.mark.usefixtures("no_certificate")
def test_the_output_goes_off_between_settings_and_the_room_reaches_the_budget(tmp_path):
    data = plan_data(settings=3) | {"certificate": {"humidity": {"value": 30, "u": 2}}}
    results = run_plan(check_plan(validate(Plan, data, ""), bench()), tmp_path / "run", seed=1)
    records = RunFolder.open(tmp_path / "run").records(0)
    assert [(each.repeat, each.setting) for each in records] == list(
        enumerate([1, 1, 2, 2, 3, 3], 1)
    )
    assert records[0].surroundings.at_last_acal.keys() == {"voltage meter", "current meter"}
    transcript = (tmp_path / "run/bus.jsonl").read_text(encoding="utf-8")
    switched = "".join(re.findall(r"OUTP:STAT O(N|F)", transcript))
    assert re.fullmatch("F*(NF+){3}", switched)
    budget = {line.source: line for line in results.points[0].quantities["L1.current_rms"].budget}
    assert len(budget["source of L1 current: amplitude stability"].variables) == 3
    assert "shunt 5 A: humidity" not in budget
    assert replay_run(tmp_path / "run", tmp_path / "again", bus=True) == results


def test_typed_readings_cannot_cover_several_settings():
    job = {"readings": "typed", "resolution": {"L1.active_power": 0.01}}
    with pytest.raises(InputError, match="read at every setting"):
        check_plan(validate(Plan, plan_data(settings=2) | {"meter_under_test": job}, ""), bench())
