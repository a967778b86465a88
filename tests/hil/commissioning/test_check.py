"""Each fault is put into a simulated bench, and the check must name it."""

import datetime
import math

import numpy as np
import pytest

import instruments
from hil.acquisition import Operator, OutputMayBeLive, Stopped, reserved, simulate
from hil.commissioning import check_bench
from hil.commissioning._wiring import _heard
from hil.config import Bench, validate
from hil.storage import ChannelRecord, Record
from instruments.sim import SimulatedBench
from instruments.sim._fluke6105a import Source
from instruments.sim._visa import SimulatedVisa

from ..benches import bench, bench_data, save

VOLTAGE, CURRENT = "voltage meter", "current meter"


class Technician(Operator):
    def __init__(self, willing=True):
        super().__init__()
        self.willing, self.asked = willing, []

    def has_fitted(self, shunts):
        self.asked.append(dict(shunts))
        return self.willing


def changed(change, **options):
    data = bench_data(**options)
    change(data)
    return validate(Bench, data, "bench")


def problems(claimed=None, world=None, **options):
    """The problems by subject, with their advice. The output must end off."""
    claimed = claimed or bench()
    world = world or simulate(claimed, 1)
    findings = check_bench(claimed, Technician(), simulator=world, **options)
    assert not world.output_on
    bad = [each for each in findings if each.status == "problem"]
    assert all(each.advice for each in bad)
    return {each.subject: f"{each.text} | {each.advice}" for each in bad}


def send(world, number, command):
    world.resource_manager().open_resource(f"GPIB0::{number}::INSTR").write(command)


def rewrite(monkeypatch, old, new):
    """Make the calibrator understand a command otherwise than the driver means it."""
    write = instruments.Link.write
    monkeypatch.setattr(
        instruments.Link, "write", lambda link, command: write(link, command.replace(old, new))
    )


def swap_meters(data):
    one, other = data["meter"][:2]
    one["resource"], other["resource"] = other["resource"], one["resource"]


@pytest.mark.parametrize("options", [{}, {"timer": True, "phases": 3}])
def test_a_sound_bench_passes_at_a_safe_level(options, monkeypatch):
    sound, levels = bench(**options), []
    world, capture = simulate(sound, 1), instruments.capture

    def watched(*arguments, **keywords):
        for name, truth in world.terminals().channels.items():
            levels.append((name, math.hypot(truth.dc, *(tone.rms for tone in truth.tones))))
        return capture(*arguments, **keywords)

    monkeypatch.setattr(instruments, "capture", watched)
    findings = check_bench(sound, Operator(), live=True, simulator=world)
    assert {each.status for each in findings} == {"ok"}
    assert {f"{m.measures} wiring" for m in sound.meter} <= {each.subject for each in findings}
    assert {name for name, _ in levels} == {meter.measures for meter in sound.meter}
    assert all(rms < (5.5 if "voltage" in name else 0.1) for name, rms in levels)
    assert not world.output_on


def test_it_goes_on_past_wrong_addresses_and_opens_no_others(monkeypatch):
    def misaddress(data):
        data["clock"]["resource"] = "GPIB0::11::INSTR"
        data["meter"][0]["resource"] = "GPIB0::10::INSTR"
        data["calibrator"]["model"] = "6100B"

    opened, open_ = set(), SimulatedVisa.open
    monkeypatch.setattr(SimulatedVisa, "open", lambda *a: opened.add(a[2]) or open_(*a))
    monkeypatch.delattr(SimulatedVisa, "list_resources")
    claimed = changed(misaddress)
    found = problems(claimed, simulate(bench(), 1), live=True, acal=True)
    assert set(found) == {"calibrator", "clock", VOLTAGE}
    assert "6105A" in found["calibrator"]
    assert "front panel" in found["clock"]
    assert "33522B" in found[VOLTAGE]
    assert opened == {each.resource for each in claimed.instruments().values()}


@pytest.mark.parametrize(
    ("change", "subject", "words"),
    [
        (lambda d: d["calibrator"].update(phases=3), "calibrator", "claims 3"),
        (lambda d: d["calibrator"].update(current_option=80), "calibrator", "claims 80 A"),
        (lambda d: None, CURRENT, "extended_memory = false"),
    ],
)
def test_options_that_the_file_only_claims(change, subject, words):
    actual = changed(lambda data: data["meter"][1].update(extended_memory=False))
    assert words in problems(changed(change), simulate(actual, 1))[subject]


def test_an_output_left_on_and_old_errors_are_reported():
    world = simulate(bench(), 1)
    send(world, 18, "SOUR:PHAS1:VOLT:RANG 0,230;STAT ON;MHAR:HARM1 230,0;:OUTP:STAT ON")
    send(world, 23, "NONSENSE")
    assert world.output_on
    findings = check_bench(bench(), Operator(), simulator=world)
    assert not world.output_on
    assert [(each.subject, each.text) for each in findings if each.status != "ok"] == [
        ("calibrator", "the output had been left ON; it is now off"),
        (CURRENT, "held errors: syntax error"),
    ]


def test_drift_is_a_problem_until_acal():
    world = simulate(bench(), 1)
    world._meters[VOLTAGE].acal_temperatures["DCV"] -= 3
    assert "--acal" in problems(world=world)[VOLTAGE]
    assert problems(world=world, acal=True) == {}


@pytest.mark.parametrize(("days", "overdue"), [(-2, True), (1, False)])
def test_overdue_standards(days, overdue):
    due = datetime.date.today() + datetime.timedelta(days)
    found = problems(changed(lambda data: data["shunt"][0].update(certificate={"due": due})))
    assert (str(due) in found.get("standards", "")) == overdue


@pytest.mark.parametrize(
    ("fault", "meters", "subjects", "words"),
    [
        ("open_lead", [CURRENT], ["L1.current wiring"], "open lead"),
        ("reverse_polarity", [VOLTAGE], ["L1.voltage wiring"], "reversed polarity"),
        ("reverse_polarity", [VOLTAGE, CURRENT], ["L1.voltage wiring", "L1.current wiring"], "HI"),
        ("unplug_trigger", [VOLTAGE], [f"{VOLTAGE} trigger"], "generator's output to the trigger"),
    ],
)
def test_wiring_faults(fault, meters, subjects, words):
    world = simulate(bench(), 1)
    for meter in meters:
        getattr(world, fault)(meter)
    found = problems(world=world, live=True)
    assert list(found) == subjects
    assert all(words in text for text in found.values())


def test_a_slave_without_its_trigger_cable():
    timed = bench(timer=True)
    world = simulate(timed, 1)
    world.unplug_trigger(CURRENT)
    found = problems(timed, world, live=True)
    assert f"trigger output of {VOLTAGE!r}" in found[f"{CURRENT} trigger"]


def test_swapped_meters_are_named():
    found = problems(bench(), simulate(changed(swap_meters), 1), live=True)
    assert f"swapped meters: it reaches {CURRENT!r}" in found["L1.voltage wiring"]
    assert f"swapped meters: it reaches {VOLTAGE!r}" in found["L1.current wiring"]


def test_hum_and_drift_on_an_idle_input_are_not_the_signal():
    t = np.arange(4096) / 4096
    idle = 3 * np.sin(math.tau * 50 * t) + 8 * t

    def heard(volts):
        counts = np.round(volts * 1e6).astype("i4")
        channel = ChannelRecord("U", "L1.voltage", counts, 1e-6, "DCV", 10, 1e-4, "DINT")
        now = datetime.datetime.now().astimezone()
        fields = {"point": "p", "repeat": 1, "clock": "clock", "simulated": True, "settings": {}}
        record = Record(started=now, sample_rate=4096, channels=(channel,), **fields)
        return _heard(record, "L1.voltage")

    assert heard(idle) == 0
    assert heard(idle + 7.07 * np.sin(math.tau * 53.1 * t)) == pytest.approx(5, rel=0.05)


def test_a_wrong_shunt_is_named(monkeypatch):
    fit = SimulatedBench.connect_shunt
    monkeypatch.setattr(SimulatedBench, "connect_shunt", lambda w, meter, _: fit(w, meter, "5 A"))
    assert "as if '5 A' were fitted" in problems(live=True)["L1.current wiring"]


@pytest.mark.parametrize(("follows", "phases"), [(True, 1), (False, 1), (False, 2)])
def test_the_harmonic_convention_is_measured(follows, phases):
    def saying(value):
        update = {"harmonics_follow_fundamental": value}
        return changed(lambda data: data["calibrator"].update(update), phases=phases)

    found = problems(saying(not follows), simulate(saying(follows), 1), live=True)
    assert list(found) == ["harmonic phase"]
    assert f"harmonics_follow_fundamental = {str(follows).lower()}" in found["harmonic phase"]


def test_a_third_convention_is_not_taken_for_either(monkeypatch):
    angle = Source._angle
    cosines = lambda source, channel, k: angle(source, channel, k) - (k - 1) * math.pi / 2  # noqa: E731
    monkeypatch.setattr(Source, "_angle", cosines)
    assert "No value of" in problems(live=True)["harmonic phase"]


def test_commands_that_are_refused_or_mean_something_else(monkeypatch):
    rewrite(monkeypatch, "FHAR:MOD", "FHAR:UNKNOWN")
    # Takes flicker's depth for the swing either way, and reads it back as it was sent.
    made = Source._modulation
    monkeypatch.setattr(
        Source, "_modulation", lambda s, c, orders, gain=1, clock=1: made(s, c, orders, 2 * gain)
    )
    found = problems(live=True)
    assert list(found) == ["fluctuating harmonic", "flicker"]
    assert "not taken" in found["fluctuating harmonic"]
    assert 'set flicker_depth = "either-way"' in found["flicker"]


def test_a_real_bench_asks_for_the_shunt_once(monkeypatch):
    monkeypatch.setattr("hil.acquisition.Session.simulated", False)
    willing, unwilling = Technician(), Technician(willing=False)
    check_bench(bench(), willing, live=True)
    assert willing.asked == [{CURRENT: "0.1 A"}]
    monkeypatch.setattr("instruments.sim._fluke6105a.Source.switch_on", pytest.fail)
    with pytest.raises(Stopped):
        check_bench(bench(), unwilling, live=True)


@pytest.mark.parametrize("error", [Stopped, KeyboardInterrupt, ZeroDivisionError])
def test_the_output_goes_off_however_it_ends(error, monkeypatch):
    world, operator, sleep = simulate(bench(), 1), Operator(), SimulatedBench.sleep

    def interrupted(self, seconds):
        if self.output_on and error is not Stopped:
            raise error
        if self.output_on:
            operator.stop.set()
        sleep(self, seconds)

    monkeypatch.setattr(SimulatedBench, "sleep", interrupted)
    with pytest.raises(error):
        check_bench(bench(), operator, live=True, simulator=world)
    assert not world.output_on


def test_an_output_that_stays_on_ends_the_check_loudly(monkeypatch):
    rewrite(monkeypatch, "OUTP:STAT OFF", "*CLS")
    with pytest.raises(OutputMayBeLive):
        check_bench(bench(), Operator(), live=True)


def test_the_command_passes_the_simulated_bench(hil):
    status, output, _ = hil("check")
    assert status == 0
    assert output.startswith("SIMULATED")
    assert "meter under test: " in output
    assert output.endswith("All is well.\n")


def test_the_command_without_a_visa_library(hil, tmp_path):
    file = save(tmp_path / "bench.toml", bench_data(visa=str(tmp_path / "missing.so")))
    status, output, _ = hil("check", "--bench", file, "--live")
    assert status == 1
    assert "PROBLEM  VISA: " in output
    assert 'visa = "@py"' in output


def test_a_missing_gpib_driver(monkeypatch):
    def unavailable(*_):
        raise ValueError("Please install linux-gpib (Linux) or gpib-ctypes (Windows, Linux)")

    monkeypatch.setattr(SimulatedVisa, "open", unavailable)
    found = problems()
    assert len(found) == 6
    assert all("no GPIB driver" in text for text in found.values())


def test_a_bench_in_use(tmp_path):
    real = bench(visa=str(tmp_path / "missing.so"), interface=f"PRLGX-ASRL::{tmp_path}::INTFC")
    with reserved(real):
        first = check_bench(real, Operator())[0]
    assert (first.status, first.subject) == ("problem", "bench")
    assert "in use" in first.text
