import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.integrate import quad

from instruments.sim import (
    AcDcRow,
    ChannelTruth,
    DividerSpec,
    Modulation,
    RangeSpec,
    ResponseRow,
    ShuntSpec,
    Stated,
    Tone,
)
from instruments.sim._waveform import Signal

from .rig import C, Rig, V, counts, expected_ratio, fetch, meter_response, phasor, phasors


@pytest.mark.parametrize("elapsed", [0, 1e8])
def test_harmonics_and_dc_match_the_closed_form(rig, elapsed):
    rig.bench.sleep(elapsed)
    rig.power("SOUR:FREQ 60", f"{V}:MHAR:HARM49 23,30;HARM0 -1.5,0")
    u, i = rig.capture(4096, aperture=80e-6)
    lines, dc, residual = phasors(u, 8192, 60, 2940)
    first, high = lines / meter_response(np.array([60, 2940]), 36e3, 80e-6)
    assert residual < 3e-7  # half a count
    assert dc == approx(-1.5, abs=2e-8)
    assert abs(first) == approx(230, rel=5e-11)
    assert high / (first / abs(first)) ** 49 == approx(23 * np.exp(1j * np.pi / 6), rel=5e-9)
    assert phasor(i, frequency=60) / lines[0] == approx(expected_ratio(60), rel=1e-10, abs=0)


def test_real_numbers_show_the_model_exact_to_1e_11(rig):
    rig.bench.sleep(1e8)
    rig.power("SOUR:FREQ 60.1", f"{V}:MHAR:HARM49 23,30")
    rig.prepare_clock(2000, rate=997)
    rig.prepare(2000, form="DREAL")
    rig.arm()
    rig.fire(3)
    rig.u.write("END ON;RMEM 1,2000")
    hertz = np.array([60.1, 49 * 60.1])
    lines, _, residual = phasors(np.frombuffer(rig.u.read_raw(), ">f8")[::-1], 997, *hertz)
    first, high = lines / meter_response(hertz, 36e3)
    assert residual < 1e-11 * 325
    assert abs(first) == approx(230, rel=1e-11)
    assert high / (first / abs(first)) ** 49 == approx(23 * np.exp(1j * np.pi / 6), rel=1e-11)


def test_stated_values_act_with_their_stated_signs():
    volts = RangeSpec("DCV", 1000, Stated(1e-3), Stated(0.2), Stated(2e4), Stated(5e4))
    table = (
        ResponseRow(10, Stated(1e-3), Stated(0.1)),
        ResponseRow(90, Stated(3e-3), Stated(0.3)),
    )
    amperes = RangeSpec(
        "DCV", 1, response=table, input_resistance=Stated(100), input_capacitance=Stated(1e-5)
    )
    ac_dc = (AcDcRow(0, Stated(0)), AcDcRow(100, Stated(4e-4)))
    rig = Rig(
        timebase=1e-4,
        u={
            "ranges": (volts,),
            "delay": Stated(2e-6),
            "aperture_error": Stated(3e-6),
            "divider": DividerSpec(Stated(2), Stated(1)),
        },
        i={"ranges": (amperes,), "delay": Stated(-1e-6)},
        shunts=(ShuntSpec("S", 5, Stated(0.1), ac_dc, Stated(2)),),
    )
    rig.power(f"{C}:RANG 10,10;MHAR:HARM0 1,0;HARM1 4,-60")
    u, i = rig.capture(2048)
    (u,), u_dc, _ = phasors(u, 8192 * 1.0001, 50)
    (i,), i_dc, _ = phasors(i, 8192 * 1.0001, 50)
    w, degree = 2j * np.pi * 50, 1j * np.pi / 180
    true_u = 230 / 2 * 1.001 * meter_response(50, 2e4, 13e-6) * (1 + 50j / 5e4)
    true_u *= np.exp(0.05 * degree + w * 2e-6)
    true_i = 4 * 0.1 / 1.0002 / (1.001 + w * 0.1 * 1e-5) * 1.002 * meter_response(50, np.inf)
    true_i *= np.exp((-60 + 0.1 + 0.2) * degree - w * 1e-6)
    assert abs(u) == approx(abs(true_u), rel=1e-9)
    assert i / u == approx(true_i / true_u, rel=1e-9, abs=0)
    assert (u_dc, i_dc) == approx((0.2, 0.1 / 1.001), rel=1e-6)


def test_the_masters_timebase_sets_the_rate():
    rig = Rig(u={"timebase": Stated(1e-4)}, i={"timebase": Stated(-1e-4)})
    rig.power()
    rig.chain(1000, 1e-4)
    assert phasors(fetch(rig.i), 10001, 50)[2] < 1e-9


def test_the_100_mv_range_peaks_and_dsdc_loads_the_shunt():
    rig = Rig(shunts=(ShuntSpec("S", 0.1, Stated(0.5)),))
    rig.power("SOUR:FREQ 800", amperes=0.1)
    _, i = rig.capture(extra="DCV 0.1")
    response = meter_response(800, 120e3) * (1 + 800j / 82e3)
    assert abs(phasor(i, frequency=800)) == approx(0.05 * abs(response), rel=1e-8)
    _, i = rig.capture(extra="DSDC 0.1")
    assert abs(phasor(i, frequency=800)) == approx(0.05 / (1 + 0.5e-6), rel=1e-8)


def test_fluctuation_and_interharmonics_appear_as_lines(rig):
    rig.power(
        f"{V}:MHAR:HARM3 20,0;HARM5 10,0",
        f"{V}:FHAR:FLUC3 ON;MOD 30,10;SHAP SIN;STAT ON",
        f"{V}:IHAR:SIGN1 ON,2,83;SIGN2 ON,3,1234.5;STAT ON",
    )
    hertz = np.array([50, 140, 150, 160, 250, 83, 1234.5])
    lines, _, residual = phasors(rig.capture(4096)[0], 8192, *hertz)
    assert abs(lines / meter_response(hertz, 36e3)) == approx([230, 3, 20, 3, 10, 2, 3], rel=1e-7)
    assert residual < 1e-6
    truth = rig.bench.terminals().channels["L1.voltage"]
    assert truth.modulation == Modulation("fluctuation", 0.3, 10, "SIN", 0.5, (3,))
    assert [tone.order for tone in truth.tones] == [1, 3, 5, None, None]


def test_flicker_depth_is_peak_to_peak(rig):
    rig.power(f"{V}:FLIC:FREQ:UNIT CPM", f"{V}:FLIC:FREQ 240;DEPT 10;SHAP RECT;DUTY 20;STAT ON")
    volts, _ = rig.capture(5000, rate=10000)
    rms = np.sqrt(np.mean(volts.reshape(-1, 100) ** 2, axis=1))
    assert (rms.min(), rms.max()) == approx((218.5, 241.5), rel=1e-5)
    assert np.mean(rms > 230) == approx(0.2, abs=0.021)


@pytest.mark.parametrize("shape", ["SIN", "RECT"])
def test_modulated_apertures_match_quadrature(shape):
    modulation = Modulation("flicker", 0.3, 40, shape, 0.25, (1,))
    truth = ChannelTruth(0, (Tone(16, 1, 0.4, 1),), modulation)
    starts, width, origin = np.linspace(0, 0.05, 11), 0.013, 0.5

    def wave(t):
        m = np.sin(80 * np.pi * t) if shape == "SIN" else 1 if 40 * t % 1 < 0.25 else -1
        return (1 + 0.3 * m) * np.sqrt(2) * np.sin(32 * np.pi * t + 0.4)

    steps = np.arange(80, 100) / 160
    expected = [quad(wave, t, t + width, points=steps)[0] / width for t in origin + starts]
    signal = Signal(truth, 16, lambda f: np.ones(f.size, complex), origin)
    assert signal.mean(starts, width) == approx(expected, abs=1e-11)


def test_settling_is_visible_and_then_exactly_over(rig):
    rig.power("OUTP:RAMP:TIME 2", settle=0)
    errors = []
    for moment in (1, 2.3, 3.45):
        rig.bench.sleep(moment - rig.bench.now())
        errors.append(1 - abs(phasor(rig.capture()[0]) / meter_response(50, 36e3)) / 230)
    assert errors[0] > 0.3 > errors[1] > 1e-3
    assert abs(errors[2]) < 1e-9
    rig.set("OUTP:STAT OFF")
    assert not rig.capture()[0].any()


def test_noise_and_jitter_have_the_stated_size():
    rig = Rig(noise=True)
    assert rig.capture(4096)[0].std() == approx(9e-6 * 1000, rel=0.05)
    rig.power("SOUR:FREQ 800", volts=700)
    u = rig.capture(4096)[0]
    angle = 2 * np.pi * 800 * np.arange(4096) / 8192
    residual = u - np.sqrt(2) * (phasor(u, frequency=800) * np.exp(1j * angle)).imag
    assert residual.std() == approx(700 * 2 * np.pi * 800 * 30e-9, rel=0.05)


@pytest.mark.parametrize(("aperture", "bits"), [(0.8e-6, 15), (1.4e-6, 16), (6e-6, 18)])
def test_resolution_follows_the_aperture(aperture, bits):
    rig = Rig(quantisation=True)
    rig.power("SOUR:FREQ 50.3")
    step = np.diff(np.unique(rig.capture(4096, aperture=aperture)[1])).min()
    assert step == approx(2.4 / 2**bits, rel=0.05)


def test_hidden_errors_have_the_stated_spread_and_the_source_is_within_specification():
    scores, source = [], []
    for seed in range(100):
        volts = RangeSpec("DCV", 1000, gain_error=Stated(1e-3, 1e-4), pole=Stated(36e3))
        rig = Rig(seed, hidden_errors=True, u={"ranges": (volts,)})
        rig.power()
        truth = rig.bench.terminals()
        tones = truth.channels["L1.voltage"].tones
        line = phasors(rig.capture(256)[0], 8192, *(tone.frequency for tone in tones))[0][0]
        scores.append((abs(line / meter_response(50, 36e3)) / tones[0].rms - 1.001) / 1e-4)
        source.append((tones[0].rms - 230) / (42e-6 * 230 + 10e-6 * 360))
    assert np.mean(scores) == approx(0, abs=0.3)
    assert np.std(scores) == approx(1, abs=0.2)
    assert np.mean(np.abs(source) < 1) > 0.95
    assert np.std(source) > 0.2


@pytest.mark.parametrize("clocking", ["generator", "timer", "level"])
def test_records_depend_on_seed_and_session_but_not_on_timing(clocking):
    def records(seed, session, dawdle):
        rig = Rig(seed, session, real=True)
        rig.bench.sleep(1000.123 * dawdle)
        rig.power(settle=2 + dawdle)
        rig.prepare_clock(2000)
        taken = []
        for _ in range(2):
            rig.prepare(2000, "EXTOUT APER,NEG")
            if clocking != "generator":
                rig.u.write(f"SWEEP 1E-4,2000;TRIG {'LEVEL' if clocking == 'level' else 'AUTO'}")
                rig.i.write("TRIG EXT")
            rig.arm(rig.i, rig.u)
            if clocking == "generator":
                rig.fire(0)
            for _ in range(20 * dawdle):
                rig.bench.sleep(0.0071)
                rig.i.read_stb()
            rig.bench.sleep(1)
            taken += [counts(rig.u).tobytes(), counts(rig.i).tobytes()]
        return taken

    first = records(1, 0, 0)
    assert records(1, 0, 1) == first
    assert len({*first, *records(2, 0, 0), *records(1, 1, 0)}) == 12


def test_a_dsdc_sample_is_taken_at_the_trigger_itself():
    rig = Rig()
    rig.power("SOUR:FREQ 800")
    rig.prepare_clock(512, 8192)
    rig.prepare(512)
    rig.i.write("DSDC 1")
    rig.arm()
    rig.fire(0.1)
    u, i = (phasor(fetch(meter), frequency=800) for meter in rig.meters)
    loading = 1 + 0.16 / 1e6 + 2j * np.pi * 800 * 0.16 * 140e-12
    ratio = np.exp(-1j * np.pi / 3) / loading / (1 + 800j / 12e6) / meter_response(800, 36e3)
    assert np.angle(i / u / ratio) == approx(0, abs=1e-8)  # a skew of 1 ns would be 5e-6
