"""Each effect against its closed form. A stated value with no uncertainty is the true one."""

import numpy as np
import pytest

from instruments.sim import AcDcRow, DividerSpec, RangeSpec, ShuntSpec, Stated
from instruments.sim._chance import Chance
from instruments.sim._input_stage import ApertureGain, InputStage
from instruments.sim._room import Room
from instruments.sim._spec import MeterSpec
from instruments.sim._tables import Curve
from instruments.sim._transducers import Transducer
from instruments.sim._unrest import Unrest
from instruments.sim.imperfections import (
    Ageing,
    Effects,
    OfBench,
    OfMeter,
    OfRange,
    OfTransducer,
    Row,
)

from .rig import C, Rig, V, fetch, phasor, phasors

approx = pytest.approx
SEEDS = range(400)


def bench(effect, **more):
    return OfBench(Effects(**{effect: True}), **more)


def room(effect, seed=1, **more):
    return Room(bench(effect, **more), Chance(seed, 0, True, True))


def ranged(volts=1000, **flaws):
    return {"ranges": (RangeSpec("DCV", volts, imperfections=OfRange(**flaws)),)}


def stage(effect, seed, **flaws):
    exact = RangeSpec("DCV", 1, pole=Stated(1e15), imperfections=OfRange(**flaws))
    return InputStage(
        MeterSpec("U", "", "L1.voltage", ranges=(exact,)), "DCV", 1, room(effect, seed)
    )


def shunt(**flaws):
    return (ShuntSpec("5 A", 5, Stated(0.16), imperfections=OfTransducer(5, **flaws)),)


def change(effect, meter=0, bench_flaws=None, **options):
    """What an effect does to the fundamental, as a complex share. Switched off, it does nothing."""
    found = []
    for flaws in (bench(effect, **bench_flaws or {}), OfBench(**bench_flaws or {})):
        rig = Rig(imperfections=flaws, **options)
        rig.power()
        found.append(phasor(rig.capture()[meter]))
    return found[0] / found[1] - 1


def test_rows_err_by_themselves_or_as_correlated_and_no_less_between():
    rows = [(100, Stated(0, 1)), (200, Stated(0, 1))]
    for correlation in (0, 0.8):
        at = np.array([100, 150, 200])
        drawn = np.array([Curve(rows, correlation, room("table_rows", s))(at) for s in SEEDS])
        assert drawn.std(axis=0) == approx(1, rel=0.12)
        assert np.corrcoef(drawn.T)[0, 2] == approx(correlation, abs=0.15)  # 3 σ


def test_a_parabola_is_followed_between_its_rows_and_a_zigzag_is_not():
    at = np.array([0.5, 2, 7])
    parabola = [(x, Stated(x * x)) for x in (0, 1, 4, 10)]
    assert Curve(parabola, 0, room("table_rows"))(at) == approx(at**2)
    assert Curve(parabola, 0, room("hum"))(at) == approx([0.5, 6, 58])
    zigzag = [(x, Stated(x % 2)) for x in range(4)]
    assert Curve(zigzag, 0, room("table_rows"))(np.array([1.25])) == approx(0.75)


def test_dielectric_loss_reads_low_in_proportion_to_frequency():
    found = change("response", u=ranged(dielectric_loss=Stated(0.104e-6)))
    assert found == approx(-0.104e-6 * 50, abs=2e-8)


def test_relaxations_spare_dc_and_add_up_to_the_stated_tail():
    hertz = np.array([0, 1e6])
    drawn = np.array([stage("response", s, settling_tail=9e-6).response(hertz) for s in SEEDS])
    assert (drawn[:, 0] == 1).all()
    assert drawn[:, 1].real.std() == approx(9e-6, rel=0.12)


def test_the_meters_clock_times_its_aperture():
    # 1 % fast shortens 10 µs by 99 ns, so the aperture's middle comes half of that sooner.
    found = change("response", u={"timebase": Stated(0.01)})
    assert found.imag == approx(-2 * np.pi * 50 * 99e-9 / 2, rel=1e-3)


def test_a_shunts_phase_bends_but_holds_at_1_khz():
    spec = ShuntSpec("", 5, Stated(1), phase=Stated(0.01), imperfections=OfTransducer(phase_form=1))
    part = Transducer(spec, room("response"))
    degrees = np.angle(part.response(np.array([1000, 2000, 4000])), deg=True)
    assert degrees[0] == approx(0.01)
    # 1.25/(1 + (f/2 kHz)²) − 1 is −3/8 and −3/4.
    assert (degrees[2] / 0.04 - 1) / (degrees[1] / 0.02 - 1) == approx(2)


def test_tables_of_a_divider_and_a_shunt():
    gains, phases = ((Row(0, Stated(0)), Row(100, Stated(end))) for end in (2e-5, 0.002))
    flaws = OfTransducer(gain_response=gains, phase_response=phases)
    divider = Transducer(DividerSpec(Stated(100), imperfections=flaws), room("hum"))
    assert divider.response(np.array([50])) - 1 == approx(1e-5 + 1j * np.radians(0.001), rel=1e-4)
    rows = (AcDcRow(10, Stated(1e-5)), AcDcRow(100, Stated(1e-5)))
    part = Transducer(ShuntSpec("", 5, Stated(1), rows), room("table_rows"))
    assert part.response(np.array([0, 50])) == approx([1, 1 / (1 + 1e-5)], abs=1e-12)


def test_the_polynomial_gives_the_stated_spurs_at_full_range_and_less_below():
    turn = np.sin(2 * np.pi * np.arange(128) / 128)
    stages = [stage("non_linearity", s, spurs=1.4e-6, linearity=1.0) for s in SEEDS]
    for peak in (1, 0.5):
        spectra = np.abs([np.fft.rfft(each.bent(peak * turn)) for each in stages]) / (64 * peak)
        spurs = np.sqrt((spectra[:, 2:4] ** 2).mean(axis=0))
        assert spurs == approx([1.4e-6 * peak, 1.4e-6 * peak**2], rel=0.15)
    assert np.ptp(stages[0].bent(np.array([-1.0, 1.0]))) == approx(2, abs=1e-14)
    assert stages[0].bent(np.zeros(1)) == approx(0, abs=1e-20)


def test_a_ripple_is_left_beyond_the_polynomial():
    """A parabola leaves 0.25 µV rms of a real meter's staircase, whose spur is 1.4 ppm."""
    volts = np.linspace(-1, 1, 201)
    bent = [stage("non_linearity", s, spurs=1.4e-6, linearity=1.0).bent(volts) for s in SEEDS]
    left = [each - np.polyval(np.polyfit(volts, each, 3), volts) for each in bent]
    assert np.sqrt(np.mean(np.square(left))) == approx(0.25e-6, rel=0.1)


def test_the_polynomial_acts_on_the_samples():
    flaws = bench("non_linearity")
    rig = Rig(imperfections=flaws, hidden_errors=True, u=ranged(spurs=1e-2))
    rig.power()
    (first, second), mean, _ = phasors(rig.capture()[0], 8192, 50, 100)
    # sin² = ½ − ½·cos 2x: the second harmonic's peak equals the shift of the mean.
    assert abs(second) > 1e-4 * abs(first)
    assert 2**0.5 * abs(second) == approx(abs(mean), rel=0.1)


def test_gain_rises_with_the_square_of_the_level():
    found = change("non_linearity", u=ranged(level_coefficient=Stated(12e-6)))
    assert found == approx(12e-6 * 0.23**2, abs=5e-9)


@pytest.mark.parametrize(
    ("aperture", "limit"), [(1.4e-6, 153e-6), (30e-6, 30e-6), (100e-6, 20e-6), (0.2, 0.01e-6)]
)
def test_gain_against_aperture_keeps_to_swerleins_limit(aperture, limit):
    meters = [
        ApertureGain(MeterSpec("U", "", "L1.voltage"), room("aperture_gain", s)) for s in SEEDS
    ]
    gains = np.array([each.beyond(aperture, None) for each in meters])
    assert gains.std() == approx(limit / 3**0.5, rel=0.15)
    assert np.corrcoef(gains, [each.beyond(1.1 * aperture, None) for each in meters])[0, 1] > 0.99
    assert meters[0].beyond(aperture, (aperture / 2, aperture)) == 0


def test_a_stated_gain_against_aperture_is_straight_in_its_logarithm():
    table = OfMeter(aperture_gain=(Row(1e-6, Stated(40e-6)), Row(100e-6, Stated(10e-6))))
    assert change("aperture_gain", u={"imperfections": table}) == approx(25e-6, abs=5e-9)


def test_drift_is_slope_times_age():
    ageing = Ageing(Stated(4e-6), 2.5)
    assert change("drift", u=ranged(ageing=ageing)) == approx(10e-6, abs=5e-9)
    assert change("drift", 1, shunts=shunt(ageing=ageing)) == approx(10e-6, abs=5e-9)
    divider = DividerSpec(Stated(2), imperfections=OfTransducer(ageing=ageing))
    assert change("drift", u={"divider": divider}) == approx(-10e-6, abs=1e-8)


def test_a_drifted_clock_samples_early():
    rig = Rig(imperfections=bench("drift", clock_ageing=Ageing(Stated(1e-3), 1)))
    rig.power()
    assert phasors(rig.capture()[0], 8192 * 1.001, 50)[2] < 1e-5


def test_a_shunt_follows_the_room():
    warm = {"temperature": Stated(28)}
    found = change("temperature", 1, warm, shunts=shunt(temperature_coefficient=Stated(3e-6)))
    assert found == approx(15e-6, abs=5e-9)


@pytest.mark.parametrize(("humidity", "spread"), [(35, 0), (80, 10e-6)])
def test_only_damp_air_moves_a_shunt(humidity, spread):
    (spec,) = shunt(humidity_effect=10e-6)
    rooms = [room("temperature", s, humidity=Stated(humidity)) for s in SEEDS]
    ohms = [Transducer(spec, each).transfer for each in rooms]
    assert np.std(ohms) / 0.16 == approx(spread, rel=0.12, abs=1e-8)


def test_a_shunt_warms_and_cools_in_two_minutes():
    shunts = shunt(power_coefficient=Stated(100e-6), calibration_level=0)
    rig, cold = Rig(imperfections=bench("temperature"), shunts=shunts), Rig()
    cold.power()
    nominal = abs(phasor(cold.capture()[1]))
    rig.power(settle=130)  # counts as 2 min and 2 s
    warm = 100e-6 * -np.expm1(-122.03 / 120)
    assert abs(phasor(rig.capture()[1])) / nominal - 1 == approx(warm, abs=2e-8)
    rig.set("OUTP:STAT OFF")
    rig.bench.sleep(3600)
    rig.power()
    assert abs(phasor(rig.capture()[1])) / nominal - 1 == approx(100e-6 * 2.03 / 120, abs=3e-8)


def test_gain_follows_the_meters_own_thermometer_since_its_acal():
    flaws = ranged(temperature_coefficient=Stated(100e-6))
    rig, plain = Rig(imperfections=bench("temperature"), u=flaws), Rig()
    plain.power()
    rig.u.write("INBUF ON")
    rig.u.write("ACAL DCV")
    rig.bench.sleep(7200)
    rig.power()
    kelvins = float(rig.u.query("TEMP?")) - float(rig.u.query("CAL? 175"))
    found = abs(phasor(rig.capture()[0]) / phasor(plain.capture()[0])) - 1
    assert kelvins == approx(0.4, abs=0.11)
    assert found == approx(100e-6 * kelvins, abs=1e-6)


def unrest(seed):
    flaws = bench("stability", amplitude_stability=3e-6, phase_stability=np.degrees(2e-6))
    return Unrest(flaws, room("stability", seed))


def test_settings_scatter_about_the_truth_by_the_stated_stability():
    drawn = np.array([unrest(s).departure("L1.current", np.zeros(1))[0] for s in SEEDS])
    assert [drawn.real.std(), drawn.imag.std()] == approx([3e-6, 2e-6], rel=0.12)
    assert abs(drawn.mean()) < 0.5e-6


def test_the_wander_has_the_same_power_in_each_decade():
    seconds = np.arange(4000) / 20
    wanders = [unrest(s).departure("L1.voltage", seconds).real for s in range(12)]
    power = (np.abs(np.fft.rfft(wanders * np.hanning(4000))) ** 2).mean(axis=0)
    assert power[16:128].sum() / power[128:1024].sum() == approx(1, rel=0.2)


def test_switching_on_again_moves_the_output_but_not_the_truth():
    rig = Rig(imperfections=bench("stability", amplitude_stability=1e-3), noise=True)
    sizes, truths = [], set()
    for _ in range(12):
        rig.power()
        sizes.append([abs(phasor(rig.capture(count=256)[0])) for _ in range(2)])
        truths.add(rig.bench.terminals().channels["L1.voltage"])
        rig.set("OUTP:STAT OFF")
    errors = np.array(sizes) / 230 - 1
    assert len(truths) == 1
    assert errors.mean(axis=1).std() == approx(0.9e-3, rel=0.45)
    assert np.diff(errors).std() < errors.mean(axis=1).std()


def test_wide_band_noise_folds_in_and_two_meters_share_it():
    rig = Rig(imperfections=bench("source_noise"), noise=True)
    rig.bench.connect_meter("U", "L1.current")
    rig.power(f"{C}:RANG 0.25,0.25", amperes=0.1)
    rig.prepare_clock(2048)
    rig.prepare(2048, "DCV 1", aperture=50e-6)
    rig.arm()
    rig.fire()
    first, second = (fetch(meter) for meter in rig.meters)
    # A third of −50 dB of 0.25 A, through 0.8 Ω; of 4 MHz, 1/(2·50 µs) less the pole's 2.7 % pass.
    expected = 0.25 * 10**-2.5 / 3 * 0.8 * (0.973e4 / 4e6) ** 0.5
    own = 0.9e-6 * (1e-3 / 50e-6) ** 0.5
    angle = 2 * np.pi * 50 * np.arange(2048) / 8192
    basis = np.column_stack([np.sin(angle), np.cos(angle)])
    left = first - basis @ np.linalg.lstsq(basis, first)[0]
    assert left.std() == approx(np.hypot(expected, own), rel=0.06)
    assert (first - second).std() == approx(2**0.5 * own, rel=0.1)


def test_voltage_leaks_into_a_current_that_is_off():
    wiring = OfMeter(coupling=Stated(1e-7), coupling_slope=Stated(1e-9))
    rig = Rig(imperfections=bench("coupling"), i={"imperfections": wiring})
    rig.power(f"{C}:RANG 1,1;STAT OFF", amperes=1)
    volts, leak = map(phasor, rig.capture())
    assert leak / volts == approx(0.8 * (1e-7 + 2j * np.pi * 50e-9), rel=2e-3)


def test_current_induces_a_voltage():
    wiring = OfMeter(coupling_slope=Stated(1e-5))
    expected = 2j * np.pi * 50e-5 * 5 * np.exp(-1j * np.pi / 3) / 230
    assert change("coupling", u={"imperfections": wiring}) == approx(expected, abs=1e-8)


def test_hum_is_a_tone_at_the_mains_frequency_of_the_stated_size():
    flaws = bench("hum", mains_frequency=60)
    rig = Rig(imperfections=flaws, hidden_errors=True, u=ranged(hum=0.1))
    rig.power(f"{V}:STAT OFF")
    (hum,), _, left = phasors(rig.capture()[0], 8192, 60)
    assert left < 0.03 * abs(hum)
    sizes = [stage("hum", s, hum=1e-6).hum[0].rms for s in SEEDS]
    assert np.sqrt(np.mean(np.square(sizes))) == approx(1e-6, rel=0.1)
