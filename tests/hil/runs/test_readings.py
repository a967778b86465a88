"""Readings of a meter under test, at 230 V, 5 A and 60° lagging: 575 W of 1150 VA."""

import io
import threading

import pytest

from hil.acquisition import Operator, Stopped
from hil.cli._terminal import TerminalOperator
from hil.config import Plan
from hil.runs import check_plan, run_plan
from hil.runs._readings import doubt
from hil.storage import RunFolder
from tests.hil.benches import EXACT, bench, bench_data, plan_data

pytestmark = pytest.mark.usefixtures("no_certificate")
VOLTS, WATTS = "L1.voltage_rms", "L1.active_power"


def meter_plan(readings):
    job = {"readings": readings, "resolution": {VOLTS: 0.01, WATTS: 0.1}}
    return Plan.model_validate(plan_data() | {"meter_under_test": job})


def run(folder, operator, readings="typed", on=None, file=None):
    checked = check_plan(meter_plan(readings), on or bench(simulation=EXACT))
    (point,) = run_plan(checked, folder / "run", operator, seed=1, readings=file).points
    stored = RunFolder.open(folder / "run").manifest.points[0].readings
    return stored, [text for text in point.warnings if "implausible" in text]


class Keyboard(io.StringIO):
    def isatty(self):
        return True


def test_the_terminal_questions_what_is_typed_and_can_go_back(tmp_path, monkeypatch, capsys):
    lines = ["back", "1,150", "1.15", "231", "back", "230.1 V", "0.574 kW", "back", "575 575,2", ""]
    monkeypatch.setattr("sys.stdin", Keyboard("\n".join([*lines, ""])))
    assert run(tmp_path, TerminalOperator()) == ({VOLTS: [230.1], WATTS: [575, 575.2]}, [])
    shown = capsys.readouterr().err
    for words in (
        "L1 voltage, rms, in V:",
        "write 1150 or 1.150",
        "1.15 V is implausible, since the setting is 230 V",
        "(blank keeps 231 V)",
        "Keep these? L1 voltage, rms 230.1 V; L1 active power 574 W.",
    ):
        assert words in shown


def test_an_implausible_reading_given_twice_is_kept_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("230\n-575\n5750\n5750\n"))
    stored, (warning,) = run(tmp_path, TerminalOperator())
    assert stored == {VOLTS: [230], WATTS: [5750]}
    assert "5750 W is implausible, since the reference is 575 W" in warning


def test_an_operator_with_only_readings_is_asked_once_for_each(tmp_path):
    answers = iter(([1.15], [575.0]))

    class Own(Operator):
        def readings(self, point, quantity):
            return next(answers)

    stored, (warning,) = run(tmp_path, Own())
    assert stored == {VOLTS: [1.15], WATTS: [575]}
    assert warning.startswith(f"{VOLTS}: the meter's reading of 1.15 V")


def test_a_stop_from_another_thread_switches_off_under_an_open_prompt(tmp_path, monkeypatch):
    monkeypatch.setattr("hil.acquisition._vigil.LOOK_EVERY", 0.01)
    is_off = threading.Event()

    class Away(Operator):
        def output_changed(self, state):
            is_off.set() if state == "off" else is_off.clear()

        def readings(self, point, quantity):
            self.stop.set()
            assert is_off.wait(10)
            return [0.0]

    with pytest.raises(Stopped):
        run(tmp_path, Away())
    assert RunFolder.open(tmp_path / "run").manifest.points[0].readings == {}


def test_a_file_is_doubted_before_the_output_goes_on(tmp_path):
    heard = []

    class Listener(Operator):
        warn = output_changed = staticmethod(heard.append)

    (tmp_path / "r.csv").write_text(f"point,{VOLTS},{WATTS}\n1,230,0.575\n")
    assert len(run(tmp_path, Listener(), "file", file=str(tmp_path / "r.csv"))[1]) == 1
    assert any("0.575 W is implausible" in text for text in heard[: heard.index("on")])


def test_a_reply_in_the_wrong_unit_is_warned_of(tmp_path):
    meter = bench_data()["meter_under_test"] | {"scale": {WATTS: 1000}}
    (warning,) = run(tmp_path, Operator(), "bus", bench(meter_under_test=meter))[1]
    assert warning.startswith(WATTS)


@pytest.mark.parametrize(
    ("name", "plausible", "implausible"),
    [
        (VOLTS, 225, 203),
        ("L1.voltage_h3", 0.5, 23),
        ("L1.reactive_power", 30, 300),  # beside the apparent power, not beside 0
        ("L1.phase", -179, -1),
        ("L1.power_factor", -0.98, 1),
        ("L1.voltage_thd", 0.5, 10),
    ],
)
def test_what_is_plausible(name, plausible, implausible):
    values = {VOLTS: 230, "L1.apparent_power": 1150, "L1.phase": 180, "L1.power_factor": -1}
    values |= dict.fromkeys(("L1.voltage_h3", "L1.reactive_power", "L1.voltage_thd"), 0)
    plan = meter_plan("typed")
    assert doubt(plan, values, "the setting", name, plausible) == ""
    assert "implausible" in doubt(plan, values, "the setting", name, implausible)
