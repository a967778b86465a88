"""The matrix of lines, the trend and log of readings, and the words for quantities."""

import csv
import datetime
from dataclasses import replace

import pytest
from PyQt6.QtCore import Qt

from gui._forms import QuantityName, with_keys_in_words
from gui._results import ResultsView
from hil.analysis import PointResult, Quantity, Results, judge
from hil.config import Plan, QuantityKey, QuantityKind, validate
from hil.views import ReadingsLog, ReadingTrend, differences, main_figures, readouts_of
from tests.hil.benches import POWER, plan_data

POWERS = {"L1.active_power": 1, "L2.active_power": 2, "L3.active_power": 3, "total.active_power": 6}


def result(values):
    quantities = {
        name: Quantity(
            value=value,
            unit=QuantityKey.parse(name).unit,
            expanded_uncertainty=0.2,
            coverage_factor=2,
            standard_uncertainty=0.1,
        )
        for name, value in values.items()
    }
    return PointResult(name="p", status="measured", quantities=quantities)


def readouts(values):
    return readouts_of(result(values), values)


def test_three_lines_stand_side_by_side_and_a_click_opens_the_budget(context, qtbot):
    view, values = ResultsView(context), {"frequency": 50} | POWERS
    qtbot.addWidget(view)
    view.resize(900, 500)
    view.show()
    view.show_readouts(readouts(values), result(values).quantities)
    matrix = view.matrix
    assert [matrix.horizontalHeaderItem(n).text() for n in range(1, 5)] == [
        "L1",
        "L2",
        "L3",
        "Total",
    ]
    assert [matrix.item(1, n).text()[:4] for n in range(5)] == [
        "Acti",
        "1.00",
        "2.00",
        "3.00",
        "6.00",
    ]
    assert view.figures.rows[0].name == "total.active_power"
    assert not view.chart.isVisible()
    place = matrix.visualItemRect(matrix.item(1, 2)).center()
    qtbot.mouseClick(matrix.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (view.chart.isVisible(), view.chart.name) == (True, "L2.active_power")


def test_a_line_that_fails_is_shown_large_before_a_total_that_passes():
    rows = [
        replace(row, verdict="fail" if row.column == "L2" else "pass") for row in readouts(POWERS)
    ]
    assert [row.name for row in main_figures(rows)] == ["L2.active_power"]


def test_a_trend_has_a_mean_and_a_deviation_even_across_180_degrees():
    trend = ReadingTrend()
    for watts, degrees in ((1, 179), (2, -180), (3, -179)):
        trend.add(readouts({"L1.active_power": watts, "L1.phase": degrees}))
    assert trend.scatter("L1.active_power") == pytest.approx((2, 1))
    assert trend.scatter("L1.phase") == pytest.approx((180, 1))


def test_the_log_keeps_every_digit_and_heads_new_quantities_anew(tmp_path):
    log, time = ReadingsLog(tmp_path / "log.csv"), datetime.datetime(2030, 1, 2)
    for values in ({"frequency": 50.123456789}, {"frequency": 51}, {"L1.phase": 3}):
        log.add(time, "=1+1", True, readouts(values))
    lines = list(csv.reader(log.path.read_text(encoding="utf-8-sig").splitlines()))
    assert lines[1] == ["2030-01-02T00:00:00.000", "'=1+1", "SIMULATED", "50.123456789", "0.2"]
    assert [line[3] for line in lines[::3]] == ["Frequency (Hz)", "L1 phase angle (°)"]


def test_a_replays_changes_come_largest_first_in_units_of_the_uncertainty():
    changed = POWERS | {"L1.active_power": 1.02, "L3.active_power": 2.9}
    runs = [Results(simulated=True, method="auto", points=(result(v),)) for v in (POWERS, changed)]
    assert [(each.quantity, round(each.shift, 9)) for each in differences(*runs)] == [
        ("L3 active power", -0.5),
        ("L1 active power", 0.1),
    ]


@pytest.mark.parametrize("line", ["", "L2", "total"])
def test_every_quantity_is_read_back_from_its_label(line):
    field = QuantityName("", "")
    for kind in QuantityKind:
        name = str(QuantityKey(kind, line, "current", 49))
        assert "_" not in field.as_text(name)
        assert field.as_value(field.as_text(name)) == field.as_value(name) == name


def test_a_problem_names_its_field_in_words():
    text = with_keys_in_words("L1.current.fundamental: 30.5 A is above the 20.0 A rating")
    assert text == "L1 current level: 30.5 A is above the 20.0 A rating"


def test_a_meters_error_is_its_first_figure():
    job = {"meter_under_test": {"readings": "typed", "resolution": {"L1.active_power": 0.001}}}
    plan = validate(Plan, plan_data(POWER) | job, "plan")
    name = "L1.active_power"
    point = result({name: 100, "L1.apparent_power": 100})
    judged = judge(point, plan, plan.points[0], {name: [101.0]})
    error, reference = main_figures(readouts_of(judged, [name]))
    assert (float(error.value), error.unit, float(reference.value)) == (1, "%", 100)
