"""What the drivers can say about an instrument before it is used."""

import pytest

import instruments as ins

from .scripted import Script, timeout, to, twice
from .test_on_simulated_bench import POINT, address, connected

RECOVERY = ("CAL? 175", "<clear>", "TARM HOLD", "END ALWAYS")


def acal_temperature(*steps):
    with Script(*to("U", *steps)) as script:
        return ins.create_digitizer("3458A", script.link("U")).acal_temperature()


def test_the_acal_temperature_is_constant_175():
    assert acal_temperature(*twice("CAL? 175", "36.8125000E+00")) == 36.8125
    assert acal_temperature(*twice("CAL? 175", "0")) is None


@pytest.mark.parametrize("register", ["8", "32", "64"])
def test_a_meter_that_refuses_the_constant_gives_none(register):
    assert acal_temperature(*RECOVERY, ("ERR?", register)) is None


@pytest.mark.parametrize(
    ("outcome", "error"), [("0", ins.BusTimeout), (timeout(), ins.BusTimeout), ("520", ins.Refused)]
)
def test_other_faults_are_not_taken_for_a_refusal(outcome, error):
    with pytest.raises(error):
        acal_temperature(*RECOVERY, ("ERR?", outcome))


def test_only_acal_dcv_moves_the_acal_temperature():
    bench = connected()
    meter = bench.meters[0]
    before = meter.acal_temperature()
    bench.world.sleep(3 * 7200)  # to the coldest hour
    meter.autocalibrate("AC")
    assert meter.acal_temperature() == before != meter.temperature()
    meter.autocalibrate("DCV")
    assert meter.acal_temperature() == meter.temperature()


def test_examining_reports_what_connecting_wipes_out():
    bench = connected()
    bench.source.apply(POINT)
    bench.source.output_on()
    for number in (1, 10, 18):
        bench.bus.link("someone else", address(number)).write("NONSENSE")
    everything = (bench.meters[0], bench.clock, bench.source)
    found = [instrument.examine() for instrument in everything]
    assert [len(each.errors) for each in found] == [1, 1, 1]
    assert found[2].output_was_on
    assert not bench.world.output_on
    again = [instrument.examine() for instrument in everything]
    assert not any(each.errors or each.output_was_on for each in again)


def test_an_instrument_of_the_other_language_is_named_and_left_clean():
    bench = connected()
    bench.world.power_cycle("L1.voltage")
    with pytest.raises(ins.WrongModel, match="HP3458A"):
        ins.create_calibrator("6105A", bench.bus.link("source", address(1))).examine()
    with pytest.raises(ins.WrongModel, match="6105A"):
        ins.create_digitizer("3458A", bench.bus.link("meter", address(18))).examine()
    assert bench.meters[0].errors() == bench.source.errors() == []


def test_options_are_read_from_the_current_channels_masks():
    steps = [
        "<clear>",
        *twice("*IDN?", "Fluke Ltd,6105A,1,1"),
        "OUTP:STAT OFF",
        *twice("OUTP:STAT?", "0"),
        "*CLS",
        *(s for n in (1, 2, 3, 4) for s in twice(f"SOUR:PHAS{n}:FITT?", "0" if n == 3 else "1")),
        *(
            step
            for n in (1, 2)
            for q in ("MOD", "SER")
            for step in twice(f"SOUR:PHAS{n}:{q}?", '"1"')
        ),
        *twice("*OPT?", "1,64,64,1,0,0,0,65"),
    ]
    with Script(*to("C", *steps)) as script:
        source = ins.create_calibrator("6105A", script.link("C"))
        source.connect()
        assert source.phases() == (1, 2)
        assert source.current_options() == {1: (50,), 2: (80,)}
