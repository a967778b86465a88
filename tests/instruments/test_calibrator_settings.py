"""The 6105A driver on the simulated instrument: what it sets, reads back and really makes."""

import pytest
from pytest import approx  # noqa: PT013

import instruments as ins
from instruments import ChannelSettings, Harmonic, Interharmonic, Modulation, SourceSettings
from instruments.sim import BenchSpec, CalibratorSpec, SimulatedBench

ADDRESS = "GPIB0::18::INSTR"
# Nothing in it is as a reset leaves it, so every command matters.
EVERYTHING = SourceSettings(
    60,
    {
        "L1.voltage": ChannelSettings(
            100,
            dc=1,
            harmonics=(Harmonic(3, 5, 20, fluctuating=True),),
            modulation=Modulation(10, 5, "rectangular", 30),
            interharmonics=(Interharmonic(83, 2), Interharmonic(131, 1)),
        ),
        "L1.current": ChannelSettings(2, -60, flicker=Modulation(4, 0.1, "square")),
    },
)


def connected(actual=None, **claimed):
    world = SimulatedBench(
        BenchSpec(CalibratorSpec(ADDRESS, **(actual or {})), (), hidden_errors=False), seed=1
    )
    link = ins.Bus(world.resource_manager(), time=world).link("calibrator", ADDRESS)
    driver = ins.create_calibrator("6105A", link, **claimed)
    driver.connect()
    return world, driver


def on_one(name, *arguments, **more):
    return SourceSettings(50, {name: ChannelSettings(*arguments, **more)})


def send(world, command):
    world.resource_manager().open_resource(ADDRESS).write(command)


def test_no_lost_setting_goes_unnoticed(monkeypatch):
    world, driver = connected(
        {"option_50a": True}, four_wire=True, current_option=50, current_terminals="lower"
    )
    write, sent, lost = ins.Link.write, [], None
    units = "UNIT:ANGL RAD;MHAR:VOLT PFUN;CURR PFUN"

    def lossy(link, command):
        sent.append(command)
        if command != lost:
            write(link, f"*RST;:{units}" if command == "*RST" else command)

    monkeypatch.setattr(ins.Link, "write", lossy)
    driver.apply(EVERYTHING)
    settings = [each for each in sent if " " in each and each != "OUTP:STAT OFF"]
    assert len(settings) > 25
    # A reset has left the current's harmonics off already.
    for lost in sorted(set(settings) - {"SOUR:PHAS1:CURR:MHAR:STAT OFF"}):  # noqa: B007
        with pytest.raises(ins.Refused):
            driver.apply(EVERYTHING)
        with pytest.raises(ins.Refused, match="stays off"):
            driver.output_on()
    assert not world.output_on


@pytest.mark.parametrize(
    ("left", "query"),
    [
        ("VOLT:IHAR:SIGN2 ON,1,99", "IHAR:SIGN2"),
        ("VOLT:FHAR:FLUC1 ON", "FHAR:FLUC1"),
        ("CURR:STAT ON", "CURR:STAT"),
    ],
)
def test_what_was_not_asked_for_is_noticed(left, query, monkeypatch):
    _, driver = connected()
    write, last = ins.Link.write, "SOUR:PHAS1:CURR:STAT OFF"
    more = f"{last};:SOUR:PHAS1:{left}"
    monkeypatch.setattr(ins.Link, "write", lambda link, c: write(link, more if c == last else c))
    point = on_one(
        "L1.voltage",
        10,
        harmonics=(Harmonic(3, 1, fluctuating=True),),
        modulation=Modulation(10, 5),
        interharmonics=(Interharmonic(83, 1),),
    )
    with pytest.raises(ins.Refused, match=query):
        driver.apply(point)


def test_current_terminals_that_give_a_voltage_are_refused(monkeypatch):
    _, driver = connected()
    query = ins.Link.query
    monkeypatch.setattr(
        ins.Link,
        "query",
        lambda link, c, *more: "VOLTAGE" if "RANG:UNIT" in c else query(link, c, *more),
    )
    with pytest.raises(ins.Refused, match="a voltage, not a current"):
        driver.apply(on_one("L1.current", 1))


@pytest.mark.parametrize("unit", ["absolute", "percent"])
@pytest.mark.parametrize("reference", ["harmonic", "waveform"])
def test_the_waveform_is_the_same_under_each_convention(unit, reference):
    both = {"interharmonic_unit": unit, "fluctuation_reference": reference}
    world, driver = connected(both, **both)
    driver.apply(
        on_one(
            "L1.voltage",
            230,
            harmonics=(Harmonic(3, 23, fluctuating=True), Harmonic(5, 40)),
            modulation=Modulation(30, 5),
            interharmonics=(Interharmonic(83, 11.5),),
        )
    )
    made = world.terminals().channels["L1.voltage"]
    assert (made.tones[-1].rms, made.modulation.depth) == approx((11.5, 0.3))


@pytest.mark.parametrize("fundamental", [0, 4])
def test_a_percentage_needs_a_fundamental(fundamental):
    point = on_one("L1.voltage", fundamental, interharmonics=(Interharmonic(83, 5),))
    with pytest.raises(ins.SettingsError, match="needs a fundamental"):
        connected(interharmonic_unit="percent")[1].apply(point)


def test_a_misspelt_convention_is_refused():
    with pytest.raises(ins.SettingsError, match="interharmonic_unit"):
        connected(interharmonic_unit="%")


def test_ten_milliamperes():
    world, driver = connected()
    assert driver.apply(on_one("L1.current", 0.01)).ranges == {"L1.current": 0.25}
    assert world.terminals().channels["L1.current"].tones[0].rms == approx(0.01)


@pytest.mark.parametrize("claimed", ["lower", None])
def test_the_routing_outlives_each_reset(claimed):
    wired = {"option_50a": True, "current_terminals": "lower"}
    world, first = connected(wired)
    if claimed is None:
        send(world, "TERM:ROUT LOW")  # as on the front panel
    driver = ins.create_calibrator(
        "6105A", first._link, current_option=50, current_terminals=claimed
    )
    for _ in range(2):
        driver.connect()
        driver.apply(on_one("L1.current", 5))
        assert "L1.current" in world.terminals().channels
        send(world, "*RST")


def test_no_current_is_sent_to_terminals_that_are_not_wired():
    options = {"current_option": 50, "current_terminals": "upper"}
    _, driver = connected({"option_50a": True}, **options)
    assert driver.check(on_one("L1.current", 21)) == {"L1.current": 21}
    with pytest.raises(ins.SettingsError, match="lower terminals"):
        driver.check(on_one("L1.current", 22))
    with pytest.raises(ins.SettingsError, match="lower terminals"):
        ins.check_source("6105A", on_one("L1.current", 22), **options)
