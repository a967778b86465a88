"""A person moves the leads of a bench that the program takes for real."""

import io
from dataclasses import replace

import numpy as np
import pytest

from hil import HilError
from hil.acquisition import Operator, Session, StaysOff, Stopped, simulate
from hil.commissioning.selfcal import _job, plan_selfcal, self_calibrate
from hil.commissioning.selfcal._comparing import compare
from hil.commissioning.selfcal._measuring import Measuring
from hil.commissioning.selfcal._readings import doubt
from hil.storage import SelfcalFolder
from tests.hil.benches import bench, bench_data, save

METERS = VOLTAGE, CURRENT = "voltage meter", "current meter"
CHANNELS = {1: "L1.current", 2: "L1.voltage", 3: None}


class Hardware:
    """Hides the simulator, so that the program cannot move its leads."""

    def __init__(self, world):
        self.resource_manager, self.now, self.sleep = world.resource_manager, world.now, world.sleep


class Person(Operator):
    """`slips` are what they do in place of a step's first tries."""

    def __init__(self, world, slips=(), allows=True):
        super().__init__()
        self.world, self.slips, self.allows = world, dict(slips), allows
        self.asked, self.levels = [], []

    def allows_voltage(self, volts):
        self.asked.append(volts)
        return self.allows

    def has_fitted(self, shunts):
        return True

    def has_connected(self, hook_up):
        assert not self.world.output_on
        assert not hook_up.simulated
        self.asked.append((hook_up.number, hook_up.problem))
        (self.slips.get(hook_up.number) or [Person.connect]).pop(0)(self, hook_up.number)
        return True

    def connect(self, number):
        for meter in METERS:
            self.world.reverse_polarity(meter, False)
            self.world.connect_meter(meter, CHANNELS[number])
        if number != 2:
            self.world.connect_shunt(CURRENT, "0.5 A")

    def output_changed(self, state):
        if state == "on":
            self.levels.append(max(map(rms, self.world.terminals().channels.values())))


def rms(channel):
    return (channel.dc**2 + sum(tone.rms**2 for tone in channel.tones)) ** 0.5


def nothing(person, number):
    pass


def reversed_leads(person, number):
    person.connect(number)
    person.world.reverse_polarity(VOLTAGE)


def wrong_shunt(person, number):
    person.connect(number)
    person.world.connect_shunt(CURRENT, "1 A")


def only_the_shunt(person, number):
    person.world.connect_shunt(CURRENT, "0.5 A")


@pytest.fixture(scope="module")
def programme():
    return plan_selfcal(bench())


@pytest.fixture
def world(programme, monkeypatch):
    made = simulate(programme.bench, 1)
    monkeypatch.setattr(_job, "simulate", lambda *_: Hardware(made))
    monkeypatch.setattr(Session, "simulated", False)
    return made


def carry_out(programme, person, settings=0):
    """With only the first few settings of each step."""
    stages = tuple(replace(stage, settings=stage.settings[:settings]) for stage in programme.stages)
    kept = []
    with Session(programme.bench, person, Hardware(person.world)) as session:
        measuring = Measuring(replace(programme, stages=stages), session, lambda *a: kept.append(a))
        measuring.carry_out()
    return [cause for _, cause in kept]


def test_nothing_goes_on_until_the_highest_voltage_is_allowed(programme, world, tmp_path):
    person = Person(world, allows=False)
    with pytest.raises(Stopped, match="not allowed"):
        self_calibrate(programme, tmp_path / "new.toml", tmp_path / "raw", person)
    assert person.asked == [pytest.approx(232, abs=1)]
    assert not person.levels


@pytest.mark.parametrize(
    ("step", "slip", "cause"),
    [
        (1, only_the_shunt, "“voltage meter” reads nothing of L1.current"),
        (1, wrong_shunt, "reads 0.12"),
        (2, nothing, "L1.voltage"),
        (2, reversed_leads, "“voltage meter” has HI and LO exchanged"),
        (3, nothing, "“current meter” reads 4.21 V of L1.voltage, and should not"),
    ],
)
def test_a_wrong_hook_up_is_named_and_asked_for_again(programme, world, step, slip, cause):
    person = Person(world, {step: [slip]})
    rejected = [each for each in carry_out(programme, person) if each]
    assert len(rejected) == 1
    assert cause in rejected[0]
    again = [(1, ""), (2, ""), (3, "")]
    again.insert(step, (step, rejected[0]))
    assert person.asked == again


def test_230_v_never_reaches_a_meter_that_was_left_on_the_voltage(programme, world):
    person = Person(world, {3: [nothing] * 3})
    last_only = [replace(stage, settings=()) for stage in programme.stages[:2]]
    with pytest.raises(StaysOff, match=r"step 3 .* should not"):
        carry_out(replace(programme, stages=(*last_only, programme.stages[2])), person, 2)
    assert max(person.levels) < 5
    assert not world.output_on
    assert not world.overloads(CURRENT)


def test_an_output_that_somebody_switched_on_is_off_before_leads_are_asked_for(programme, world):
    class Meddler(Person):
        def allows_voltage(self, volts):
            self.session.calibrator.apply(programme.stages[1].probes[0].step.source)
            self.session.calibrator.output_on(self.stop)
            return True

        def has_connected(self, hook_up):
            self.asked.append(world.output_on)
            return False

    person = Meddler(world)
    with (
        Session(programme.bench, person, Hardware(world)) as person.session,
        pytest.raises(Stopped),
    ):
        Measuring(programme, person.session, lambda *_: None).carry_out()
    assert person.asked == [False]


def test_a_lead_that_falls_off_ends_the_work_and_the_records_stay(programme, world, tmp_path):
    class Clumsy(Person):
        def before_point(self):
            world.open_lead(VOLTAGE, len(self.levels) == 2)

    with pytest.raises(StaysOff, match="reads nothing") as raised:
        self_calibrate(programme, tmp_path / "new.toml", tmp_path / "raw", Clumsy(world))
    folder = SelfcalFolder.open(tmp_path / "raw")
    assert [bool(each.rejected) for each in folder.manifest.captures] == [False] * 3 + [True]
    assert folder.manifest.state == "unfinished"
    assert not (folder.faults())
    assert not (folder.unlisted())
    assert "usual places" in raised.value.__notes__[-1]
    assert not world.output_on
    assert not (tmp_path / "new.toml").exists()


def test_an_interruption_switches_off_and_keeps_the_records(programme, world, tmp_path):
    class Impatient(Person):
        def progress(self, fraction, doing):
            if world.output_on and len(self.levels) == 3:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        self_calibrate(programme, tmp_path / "new.toml", tmp_path / "raw", Impatient(world))
    folder = SelfcalFolder.open(tmp_path / "raw")
    assert len(folder.manifest.captures) == 3
    assert not (folder.faults())
    assert not (folder.unlisted())
    assert not world.output_on


@pytest.mark.parametrize("typed", ["", "n\n"])
def test_yes_moves_no_lead(world, hil, tmp_path, monkeypatch, typed):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    file = save(tmp_path / "bench.toml", bench_data())
    status, _, errors = hil("selfcal", "--bench", file, "--out", tmp_path / "raw", "--yes")
    assert status == 1
    assert "Step 1 of 3" in errors
    assert "stopped" in errors
    assert "OUTP:STAT ON" not in (tmp_path / "raw" / "bus.jsonl").read_text("utf-8")
    assert not (tmp_path / "bench-selfcal.toml").exists()


def test_an_operator_that_knows_nothing_of_leads_declines(programme, world, tmp_path):
    class Earlier(Operator):
        def allows_voltage(self, volts):
            return True

    with pytest.raises(Stopped, match="before step 1"):
        self_calibrate(programme, tmp_path / "new.toml", tmp_path / "raw", Earlier())


@pytest.fixture(scope="module")
def climbed(programme):
    """The readings of the ladder alone."""
    takes = [take for rung in programme.ladder.all_rungs for take in rung.takes]
    stages = tuple(
        replace(stage, settings=tuple(each for each in stage.settings if each[0] in takes))
        for stage in programme.stages[:2]
    )
    with Session(programme.bench, Operator(), simulate(programme.bench, 2)) as session:
        return Measuring(replace(programme, stages=stages), session, lambda *_: None).carry_out()


def altered(readings, rung, factor, dc=1.0):
    changed = dict(readings)
    for take in rung.takes:
        own = readings[take.name][rung.compared.meter]
        own = replace(own, phasors=own.phasors * factor(own.hertz), dc=own.dc * dc)
        changed[take.name] = readings[take.name] | {rung.compared.meter: own}
    return changed


def test_records_that_are_a_sample_apart_are_not_in_step(programme, climbed):
    rung = programme.ladder.rungs[0]
    for take in rung.takes[:2]:
        turn = 2j * np.pi / take.step.sample_rate
        late = altered(climbed, rung, lambda hertz, turn=turn: np.exp(turn * hertz))
        assert "in step" in doubt(take, late[take.name], programme.bench)


def test_a_ladder_that_does_not_close_is_enlarged_or_refused(programme, climbed):
    ladder, own = programme.ladder, programme.bench

    def late_by(seconds):
        changed = altered(climbed, ladder.rungs[-1], lambda f: 1 - 6.283j * f * seconds)
        return compare(ladder, changed, own)

    sound, doubtful = late_by(0), late_by(100e-9)
    assert sound.misclosure < 1.5
    assert not sound.warnings
    assert "misses closing" in doubtful.warnings[0]
    before, after = (each.comparisons[0].response[0].phase.u for each in (sound, doubtful))
    assert after > 2 * before
    with pytest.raises(HilError, match="no bench file is written"):
        late_by(1e-6)


def test_a_ratio_at_dc_warns_of_a_wrong_gain_but_corrects_none(programme, climbed):
    ladder, own = programme.ladder, programme.bench
    changed = altered(climbed, ladder.rungs[-1], lambda _: 1.0005, dc=1.0005)
    sound, found = compare(ladder, climbed, own), compare(ladder, changed, own)
    assert len(found.warnings) == 1
    assert "No gain is changed" in found.warnings[0]
    for before, after in zip(
        *(each.comparisons[-1].response for each in (sound, found)), strict=True
    ):
        assert after.gain_error.value == pytest.approx(before.gain_error.value, abs=1.1e-6)
