"""The keys of drift, tables, a lab's lines and its capability: kept whole, or refused clearly."""

from datetime import date

import pytest

from hil import InputError
from hil.config import Bench, load_bench, save_bench, validate
from tests.hil.benches import bench_data

SMALL = {"value": 1e-6, "u": 1e-6}
DATED = {"certificate": {"date": date(2025, 1, 1)}, "drift": None}
EARLIER = {"date": date(2024, 1, 1), "value": 8.0003, "expanded": 1e-4, "k": 2}
PHASES = [{"frequency": hertz, "phase": SMALL} for hertz in (10, 5000)]
LINE = {"name": "leads", "quantities": ["voltage_h*"], "ppm": 2}


def changed(shunt=None, meter=None, **tables):
    data = bench_data(**tables)
    data["shunt"][0] |= shunt or {}
    data["meter"][0] |= meter or {}
    return data


def test_they_are_saved_and_read_back(tmp_path):
    data = changed(
        DATED | {"history": [EARLIER], "phase_response": PHASES, "humidity_effect": 0},
        {"aperture_gain": [{"aperture": 1e-4, "gain_error": SMALL}]},
        budget_line=[LINE],
        capability=[{"quantities": ["phase"], "absolute": 1e-3, "frequency": [45, 65]}],
    )
    del data["shunt"][0]["phase"]
    save_bench(bench := validate(Bench, data, ""), tmp_path / "bench.toml")
    assert load_bench(tmp_path / "bench.toml") == bench
    assert (bench.shunt[0].history[0].u, bench.shunt[0].humidity_effect) == (5e-5, 0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shunt": {"history": [EARLIER], "certificate": {}}}, "its certificate's date"),
        ({"shunt": DATED | {"history": [EARLIER], "drift": SMALL}}, "one or the other"),
        ({"shunt": DATED | {"history": [EARLIER] * 2}}, "given twice"),
        ({"shunt": DATED | {"history": [EARLIER | {"date": date(2025, 1, 1)}]}}, "before the"),
        ({"shunt": DATED | {"history": [EARLIER | {"value": 8000.3}]}}, "too far"),
        ({"shunt": {"phase_response": PHASES}}, "replaces phase"),
        ({"shunt": {"drift": {"value": 0, "u": 18}}}, "not ppm"),
        ({"shunt": {"row_correlation": 1.1}}, "row_correlation"),
        ({"meter": {"leakage_capacitance": SMALL}}, "measures a current"),
        ({"meter": {"mutual_inductance": {"value": 50, "u": 1}}}, "mutual_inductance"),
        ({"budget_line": [LINE | {"quantities": ["power"]}]}, "no quantity is named 'power'"),
        ({"budget_line": [LINE | {"of": "apparent_power"}]}, "share of the apparent power"),
        ({"budget_line": [LINE | {"quantities": ["phase"], "of": "fundamental"}]}, "fundamental"),
        ({"budget_line": [LINE | {"frequency": [65, 45]}]}, "lowest, highest"),
    ],
)
def test_a_mistake_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        validate(Bench, changed(**changes), "bench.toml")
