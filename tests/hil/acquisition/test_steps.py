import pytest

from hil import InputError
from hil.acquisition import plan_step
from tests.hil.benches import POWER, bench, bench_data, plan


def step(point=POWER, on=None, **capture):
    whole = plan(point, **capture)
    return plan_step(whole, whole.points[0], on or bench())


def single(**channels):
    return {"frequency": 50, "L1": channels}


@pytest.mark.parametrize(("volts", "meter_range"), [(8, 10), (80, 100), (90, 1000), (230, 1000)])
def test_the_range_holds_the_peak(volts, meter_range):
    assert [setup.range for setup in step(single(voltage=volts)).meters] == [meter_range]


@pytest.mark.parametrize(("amperes", "shunt"), [(0.1, "0.1 A"), (1.01, "5 A"), (20, "20 A")])
def test_the_smallest_rated_shunt_is_chosen(amperes, shunt):
    assert step(single(current=amperes)).shunts == {"current meter": shunt}


def test_the_plan_can_fix_every_setting():
    point = single(current={"fundamental": 1, "shunt": "5 A"})
    (setup,) = step(point, shunt_range=10, aperture=8e-6, format="SINT").meters
    assert (setup.range, setup.aperture, setup.format, setup.shunt) == (10, 8e-6, "SINT", "5 A")


def test_a_timer_makes_the_rate_on_its_100_ns_grid():
    assert step(on=bench(timer=True), sample_rate=8192).sample_rate == pytest.approx(1 / 122.1e-6)
    assert step(sample_rate=8192).sample_rate == 8192


def test_the_timers_master_samples_even_if_its_channel_is_not_set():
    made = step(single(current=1), bench(timer=True))
    assert [setup.meter for setup in made.meters] == ["voltage meter", "current meter"]


def test_one_shunt_cannot_serve_two_phases():
    shared = bench(phases=2, shunt=bench_data()["shunt"])
    point = single(current=5) | {"L2": {"current": 5}}
    assert sorted(step(point, shared).shunts.values()) == ["20 A", "5 A"]


@pytest.mark.parametrize(
    ("point", "capture", "cause"),
    [
        (single(voltage=2000), {}, "L1.voltage.*2000 V is above"),
        (single(voltage=800), {}, "peak input of 1000 V"),
        (single(current=21), {}, "20 A rating of shunt '20 A'"),
        (single(current={"fundamental": 2, "shunt": "1 A"}), {}, "1 A rating"),
        (single(current={"fundamental": 2, "shunt": "2 A"}), {}, "no shunt named '2 A'"),
        ({"frequency": 50, "L2": {"voltage": 10}}, {}, "no phase L2"),
        (POWER, {"samples": 100_000}, "do not fit the meter's memory"),
        (POWER, {"samples": 100}, "1.3 cycles"),
        (POWER, {"voltage_range": 100}, "overloads the 100 V range"),
        (POWER, {"sample_rate": 100}, "would alias"),
    ],
)
def test_what_the_bench_cannot_do_is_refused(point, capture, cause):
    with pytest.raises(InputError, match=cause):
        step(point, **capture)


def test_the_benchs_own_limit_counts_the_harmonics():
    point = single(voltage={"fundamental": 230, "harmonics": [{"order": 3, "percent": 10}]})
    with pytest.raises(InputError, match=r"231\.147 V is above the bench's limit, 230 V"):
        step(point, bench(limits={"voltage": 230}))
