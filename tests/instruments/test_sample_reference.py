"""The exact exchange with a 6105A whose sample reference clocks the meters."""

import pytest

from instruments import Refused, create_clock, sheets
from tests.instruments.scripted import Script, to, twice

QUIET = ["OUTP:ROSC OFF", ("SYST:ERR?", '0,"No error"')]


def test_it_is_seen_to_be_off_before_the_meters_are_armed_and_nothing_is_reset():
    steps = ["<clear>", *twice("*IDN?", "Fluke Ltd,6105A,1,1.00"), "OUTP:ROSC OFF", *QUIET]
    steps += [("OUTP:ROSC?", "0"), *twice("SOUR:FREQ?", "6.0E1"), "OUTP:ROSC ON", "OUTP:ROSC OFF"]
    with Script(*to("clock", *steps)) as script:
        clock = create_clock("6105A-reference", script.link("clock"))
        clock.connect()
        assert clock.configure(61440, 4096) == 61440
        clock.fire()
        clock.stop()


@pytest.mark.parametrize(
    "replies", [twice("OUTP:ROSC?", "1"), [("OUTP:ROSC?", "0"), *twice("SOUR:FREQ?", "5.0E1")]]
)
def test_one_that_runs_on_or_has_another_rate_is_refused(replies):
    with Script(*to("clock", *QUIET, *replies)) as script, pytest.raises(Refused):
        create_clock("6105A-reference", script.link("clock")).configure(61440, 4096)


def test_its_rates_are_the_manual_s():
    rate_at = sheets.clock("6105A-reference").rate_at
    assert [rate_at(hertz) for hertz in (16, 50, 60, 400)] == [32768, 51200, 61440, 51200]
