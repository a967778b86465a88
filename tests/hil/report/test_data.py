import codecs
import csv
import io
import json

import pytest

from hil.analysis import PointResult, Results
from hil.report import render_data
from tests.hil.report.runs import QUANTITIES, measured


def results(*points, simulated=True):
    return Results(simulated=simulated, method="auto", points=points)


def rows(*points, **more):
    data = render_data(results(*points, **more))["results.csv"]
    assert data.startswith(codecs.BOM_UTF8)
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_json_holds_everything_at_full_precision():
    given = results(measured('전압 "1"'), PointResult(name="b", status="failed", reason="overload"))
    data = render_data(given)["results.json"]
    assert Results.model_validate_json(data) == given
    stored = json.loads(data)
    assert (stored["format"], stored["simulated"]) == (1, True)
    assert stored["points"][0]["quantities"]["frequency"]["value"] == 53.000412345


def test_csv_has_a_row_for_each_quantity_and_each_failure():
    *table, last = rows(measured("a"), PointResult(name="b", status="failed", reason="overload"))
    assert [row["quantity"] for row in table] == list(QUANTITIES)
    assert {row["origin"] for row in [*table, last]} == {"SIMULATED"}
    phase = next(row for row in table if row["quantity"] == "L1.phase")
    assert (phase["value"], phase["unit"], phase["error_unit"]) == ("-60.0012", "deg", "m°")
    assert float(phase["error"]) == pytest.approx(-1.2)
    assert (last["status"], last["notes"], last["value"]) == ("failed", "overload", "")
    assert rows(measured("a"), simulated=False)[0]["origin"] == "instruments"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-60°", "@SUM(A1)", "\t=1", "＝1"])
def test_csv_text_is_never_a_formula(text):
    row = rows(measured(text, warnings=[text]))[0]
    assert row["name"] == row["notes"] == "'" + text


def test_other_csv_text_is_unchanged():
    name = '전압, "é" #1 $ <&>'
    assert rows(measured(name))[0]["name"] == name
