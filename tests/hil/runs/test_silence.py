"""A bench that falls silent with its output on."""

import threading

import pytest
from pyvisa import VisaIOError, constants
from pyvisa.resources import MessageBasedResource

import hil.acquisition._silence
from hil import HilError
from hil.acquisition import OutputMayBeLive, plan_step
from hil.acquisition._silence import SilenceAlarm
from instruments import Link
from tests.hil.benches import POWER, plan

SHORT = plan(POWER, samples=512, repeats=1)
EVERYTHING = ("calibrator", "clock", "voltage meter", "current meter")


class Silence:
    """From `begin` on, the instruments `named` let each operation time out after `blocking()`.

    `log` holds what was tried from then on, as (instrument, command).
    """

    def __init__(self, rig, monkeypatch, named, blocking=None, operations=10**6):
        self.began, self.log, self.warned_after = None, [], None
        self._rig, self._left = rig, operations
        self._blocking = blocking or (lambda: rig.world.sleep(10))
        self._named, self._name = named, ""
        record = Link._recorded

        def noting(link, *arguments):
            self._name = link.name
            return record(link, *arguments)

        def warn(text):
            rig.warnings.append(text)
            if "MAY BE LIVE" in text and self.warned_after is None:
                self.warned_after = rig.world.now() - self.began

        rig.warn = warn
        monkeypatch.setattr(Link, "_recorded", noting)
        for name in ("write_raw", "read_bytes", "read_stb", "clear"):
            real = getattr(MessageBasedResource, name)
            monkeypatch.setattr(MessageBasedResource, name, self._muted(real))

    def begin(self):
        self.began = self._rig.world.now()

    def _muted(self, real):
        def operation(resource, *arguments, **keywords):
            if self.began is not None:
                self.log.append((self._name, *arguments[:1]))
                if self._name in self._named and self._left:
                    self._left -= 1
                    self._blocking()
                    raise VisaIOError(constants.StatusCode.error_timeout)
            return real(resource, *arguments, **keywords)

        return operation


@pytest.mark.parametrize("command", ["OUTP:STAT ON", "MEM FIFO", "*TRG", "RMEM"])
@pytest.mark.parametrize("named", [EVERYTHING, ["calibrator"]], ids=["bus", "calibrator"])
def test_the_operator_is_warned_within_15_s(rig, monkeypatch, named, command):
    silence = Silence(rig, monkeypatch, named)
    rig.before(command, silence.begin)
    with pytest.raises(OutputMayBeLive):
        rig.run(SHORT)
    assert silence.warned_after < 15
    assert rig.states[-1] == "unknown"
    if named == EVERYTHING:  # no time goes on the meters after the first timeout
        assert {name for name, *_ in silence.log[1:]} == {"calibrator"}


@pytest.mark.parametrize("command", ["MEM FIFO", "MCOUNT?", "RMEM"])
def test_the_output_goes_off_before_a_silent_meter_is_tidied(rig, monkeypatch, command):
    silence = Silence(rig, monkeypatch, ["voltage meter"], operations=1)
    rig.before(command, silence.begin)
    assert rig.run(SHORT).points[0].status == "measured"
    until_off = silence.log[1 : silence.log.index(("calibrator", b"OUTP:STAT OFF\n"))]
    assert {name for name, *_ in until_off} == {"calibrator"}
    assert silence.warned_after < 15


def test_the_output_goes_off_before_a_stalled_meter_is_examined(rig):
    rig.world.unplug_trigger("current meter")
    rig.run(SHORT)
    assert [live for _, command, live in rig.sent if command == "INBUF?"] == [False] * 3


def test_the_output_stays_off_after_the_calibrator_was_silent(rig, monkeypatch):
    silence = Silence(rig, monkeypatch, ["calibrator"], operations=1)
    rig.before("*TRG", silence.begin)
    with pytest.raises(HilError) as raised:
        rig.run(SHORT)
    assert (raised.value.code, rig.count("OUTP:STAT ON")) == ("bench-silent", 1)
    assert (rig.world.output_on, rig.states[-2:]) == (False, ["unknown", "off"])


def test_the_warning_does_not_wait_for_a_call_that_hangs(rig, monkeypatch):
    assert hil.acquisition._silence.LONGEST_SILENCE <= 14
    monkeypatch.setattr(hil.acquisition._silence, "_LEAST_WAIT", 0)
    in_doubt, during = threading.Event(), []

    def hang():
        monkeypatch.setattr(hil.acquisition._silence, "LONGEST_SILENCE", 0.05)
        during.append(in_doubt.wait(30))
        monkeypatch.setattr(hil.acquisition._silence, "LONGEST_SILENCE", 100)

    rig.output_changed = lambda state: (
        rig.states.append(state),
        state == "unknown" and in_doubt.set(),
    )
    rig.before("RMEM", hang)
    assert rig.run(SHORT).points[0].status == "measured"
    assert during == [True]
    assert rig.states[-4:] == ["on", "unknown", "on", "off"]
    assert "MAY BE LIVE" in rig.warnings[-2]


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_a_display_that_fails_at_the_warning_does_not_keep_the_output_on(rig, monkeypatch):
    silence = Silence(rig, monkeypatch, ["voltage meter"], operations=1)
    rig.warn = lambda text: "MAY BE LIVE" in text and 1 / 0
    rig.before("RMEM", silence.begin)
    assert rig.run(SHORT).points[0].status == "measured"
    assert not rig.world.output_on


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_switching_off_is_tried_once_more_on_leaving(rig, monkeypatch):
    silence = Silence(rig, monkeypatch, ["calibrator"], operations=6)  # a look, and three attempts
    rig.before("*TRG", silence.begin)
    with pytest.raises(OutputMayBeLive):
        rig.run(SHORT)
    assert (rig.world.output_on, rig.states[-1]) == (False, "off")


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_an_interrupt_does_not_cut_the_switching_off_short(rig):
    def interrupt():
        raise KeyboardInterrupt

    with rig.session() as session:
        step = plan_step(SHORT, SHORT.points[0], rig.bench)
        session.output.apply(step.source)
        for further in (1, 2):
            rig.before("OUTP:STAT OFF", interrupt, rig.count("OUTP:STAT OFF") + further)
        with pytest.raises(KeyboardInterrupt), session.output.on(step):
            pass
        assert not rig.world.output_on


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_a_write_that_an_adapter_takes_is_no_sign_of_life(rig):
    alarm = SilenceAlarm(rig, rig.world)
    with alarm.listening():
        rig.world.sleep(4)
        alarm.record({"op": "write"})
        rig.world.sleep(3)
        alarm.record({"op": "read", "error": "timeout"})
    assert rig.states == ["unknown"]
