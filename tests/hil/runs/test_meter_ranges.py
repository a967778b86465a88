"""Meters are on their ranges before the output goes on. Every test checks for overloads too."""

import pytest

import instruments
from hil.acquisition import plan_step
from hil.captures import take_captures
from tests.hil.benches import POWER, plan

LOW = {"name": "low", "frequency": 50, "L1": {"voltage": 5, "current": 5}}
VOLTAGE_ONLY = {"name": "voltage", "frequency": 50, "L1": {"voltage": 230}}


def ranges(rig, meter, *, live):
    return [
        command
        for name, command, on in rig.sent
        if (name, on) == (meter, live) and command.startswith("DCV ")
    ]


def test_ranges_are_set_with_the_output_off_and_nothing_is_reset_with_it_on(rig):
    rig.before("*TRG", lambda: rig.world.power_cycle("voltage meter"), occurrence=3)
    results = rig.run(plan(VOLTAGE_ONLY, LOW, POWER, samples=512, repeats=1))
    assert [point.status for point in results.points] == ["measured"] * 3
    assert ranges(rig, "voltage meter", live=False) == [
        "DCV 1000",
        "DCV 10",
        "DCV 1000",
        "DCV 1000",
    ]
    assert ranges(rig, "current meter", live=False)[0] == "DCV 1000"  # it takes no part
    assert not [c for _, c, live in rig.sent if live and c.startswith(("PRESET", "RESET", "*RST"))]
    assert rig.world.overloads("voltage meter") == 0


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_a_driver_with_no_way_to_select_a_range_is_configured_instead(rig, monkeypatch):
    monkeypatch.setattr(instruments._capture, "Ranging", type("AbilityThatNoneHas", (), {}))
    rig.run(plan(LOW, POWER, samples=512, repeats=1))
    assert ranges(rig, "voltage meter", live=False) == ["DCV 10", "DCV 1000"]


@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_a_range_that_is_not_taken_keeps_the_output_off(rig, monkeypatch):
    write = instruments.Link.write
    monkeypatch.setattr(
        instruments.Link, "write", lambda link, text: text == "DCV 1000" or write(link, text)
    )
    results = rig.run(plan(LOW, POWER, samples=512, repeats=1))
    assert [point.status for point in results.points] == ["measured", "failed"]
    assert rig.count("OUTP:STAT ON") == 1


def test_continuous_captures_switch_off_for_a_new_range(rig):
    plans = [plan(LOW, samples=512, repeats=1, voltage_range=volts) for volts in (100, 10)]
    first, second = (plan_step(each, each.points[0], rig.bench) for each in plans)
    with rig.session() as session:
        following = iter([second, None]).__next__
        take_captures(session, first, plans[0].analysis, id, following=following)
    assert ranges(rig, "voltage meter", live=False) == ["DCV 100", "DCV 10"]


@pytest.mark.overloads
@pytest.mark.parametrize(
    ("volts", "commands", "count"),
    [
        (230, ["PRESET DIG", "DCV 1", "DCV 1000", "PRESET DIG"], 2),
        (230, ["RESET", "DCV 100"], 0),
        (72, ["DCV 10"], 1),  # 101.8 V peak
        (70, ["DCV 10"], 0),
    ],
)
@pytest.mark.parametrize("rig", ["direct"], indirect=True)
def test_the_simulator_counts_overloads(rig, volts, commands, count):
    the_plan = plan(VOLTAGE_ONLY | {"L1": {"voltage": volts}})
    meter = rig.world.resource_manager().open_resource(rig.bench.meter[0].resource)
    with (
        rig.session() as session,
        session.energised(plan_step(the_plan, the_plan.points[0], rig.bench)),
    ):
        for command in commands:
            meter.write(command)
    assert rig.world.overloads("voltage meter") == count
