"""Unevenly sampled files give the closed form's values, or say that they cannot."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.readers import RecordingCode, read_recording
from hil.readers._interpolation import interpolate
from hil.recordings import follow, measure
from hil.views import inspect_recording

HERTZ = 50.02
LEVELS = {1: 230.0, 3: 11.5, 5: 6.9}
THD = 100 * np.hypot(11.5, 6.9) / 230


def mains(t, levels=LEVELS):
    return sum(v * 2**0.5 * np.cos(2 * np.pi * h * HERTZ * t + 0.5 * h) for h, v in levels.items())


def after(steps):
    return np.concatenate(([0], np.cumsum(steps)))


def text(folder, stamps, *signals, style="%.12e", header="Time (s)"):
    names = ",".join([header, *(f"u{n} (V)" for n in range(len(signals)))])
    table, styles = np.column_stack([stamps, *signals]), [style] + ["%.9e"] * len(signals)
    np.savetxt(folder / "a.csv", table, styles, ",", header=names, comments="")
    return folder / "a.csv"


def comtrade(folder, t, rates, stamps=None):
    stamps = np.rint(t * 1e6) if stamps is None else stamps
    lines = ["S,R,1999", "1,1A,0D", "1,U,A,,V,1e-4,0,0,-9999999,9999999,1,1,P", "50", *rates]
    lines += ["01/01/2021,00:00:00.000000"] * 2 + ["ASCII", "1"]
    (folder / "a.cfg").write_text("\n".join(lines) + "\n")
    rows = np.column_stack([np.arange(len(t)) + 1, stamps, np.rint(mains(t) * 1e4)])
    np.savetxt(folder / "a.dat", rows, "%d", ",")
    return folder / "a.cfg"


def check(result, error=2e-5):
    (channel,) = result.channels
    assert channel.frequency == pytest.approx(HERTZ, rel=error)
    for order, level in LEVELS.items():
        assert channel.harmonics[order - 1] == pytest.approx(level, abs=230 * error)
    assert channel.thd == pytest.approx(THD, abs=100 * error)
    return channel


RANDOM = np.random.default_rng(4)
STEPS = {
    "ramp": 1 / np.linspace(790, 830, 900),
    "slight step": 1 / np.repeat([4000, 4002], 700),
    "wander": 1 / (1600 + 8 * np.sin(np.arange(1500) / 90)),
    "run-up": 1 / np.linspace(700, 960, 900),
    "halved": 1 / np.repeat([8000, 4000], 700),
    "solver": np.r_[1e-8 * 2.0 ** np.arange(13), 1.3e-4 + 9e-5 * np.sin(np.arange(1500) / 150)],
    "solver at its limit": np.tile(np.r_[1e-6 * 2.0 ** np.arange(7), np.full(500, 1e-4)], 3),
    "random": RANDOM.uniform(2e-5, 1.8e-4, 2000),
    "jittered instants": np.diff(np.arange(2000) + RANDOM.uniform(-0.3, 0.3, 2000)) / 1e4,
}


@pytest.mark.parametrize("steps", STEPS.values(), ids=STEPS)
def test_samples_are_measured_at_their_true_times(tmp_path, steps):
    t = after(steps)
    (recording,) = read_recording(text(tmp_path, t, mains(t)))
    result = measure(recording)
    assert check(result).phase == pytest.approx(np.degrees(0.5), abs=0.005)
    assert not recording.gaps
    assert not result.warnings
    assert not result.channels[0].warnings
    # A program that knows only the rate and the samples is right too.
    even = np.arange(recording.length) / recording.sample_rate
    assert recording.channels[0].samples == pytest.approx(mains(even), abs=0.03)


@pytest.mark.parametrize(("start", "stop", "rate"), [(0, 400, 800.6), (700, 1200, 790)])
def test_a_span_has_its_own_rate_phase_and_time(tmp_path, start, stop, rate):
    t = after(1 / np.repeat([800.6, 790], [500, 800]))
    (recording,) = read_recording(comtrade(tmp_path, t, ["0", f"0,{len(t)}"]))
    span = slice(start, stop)
    result = measure(recording, span=span)
    assert (result.samples, result.sample_rate) == (stop - start, pytest.approx(rate, rel=2e-6))
    turned = np.radians(check(result).phase) - 2 * np.pi * HERTZ * t[start] - 0.5
    assert np.exp(1j * turned) == pytest.approx(1, abs=3e-4)
    check(inspect_recording(recording, span=span).measurement)
    tracked = follow(recording, span=span, method="multiharmonic", nominal=50, window=160)
    assert tracked.curves[0].frequency == pytest.approx(HERTZ, abs=2e-3)
    expected = np.degrees(0.5) + 360 * (HERTZ - 50) * tracked.time
    assert tracked.curves[0].phase == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("stamps", ["late", "early", "none"])
def test_a_table_of_trimmed_rates_is_one_record(tmp_path, stamps):
    rates = np.round(1200 * (1 + np.random.default_rng(1).uniform(-0.004, 0.004, 40)), 2)
    periods = np.repeat(1 / rates, 20)
    t = after(periods[:-1] if stamps == "early" else periods[1:])
    table = ["40", *(f"{rate},{20 * n}" for n, rate in enumerate(rates, 1))]
    path = comtrade(tmp_path, t, table, 0 * t if stamps == "none" else None)
    (recording,) = read_recording(path)
    check(measure(recording))
    assert recording.sample_rate == pytest.approx(799 / t[-1])
    assert (recording.length, recording.warnings, recording.nominal_frequency) == (800, (), 50)


@pytest.mark.parametrize("period", [1 << 16, 10**6])
@pytest.mark.parametrize("rate", [0, 1440])
def test_stamps_that_wrap_are_no_gap(tmp_path, period, rate):
    t = np.arange(1800) / 1440
    table = [str(min(rate, 1)), f"{rate},1800"]
    (recording,) = read_recording(comtrade(tmp_path, t, table, np.rint(t * 1e6) % period))
    assert check(result := measure(recording))
    assert result.samples == 1800


def test_a_logger_whose_timer_wraps_still_shows_its_gap(tmp_path):
    micros = np.delete(np.arange(1500) * 250, range(1200, 1210))
    stamps = (micros + 2**32 - 100_000) % 2**32
    path = text(tmp_path, stamps, mains(micros / 1e6), style="%d", header="micros")
    (recording,) = read_recording(path)
    assert [gap.index for gap in recording.gaps] == [1200]
    check(measure(recording))


def test_a_gap_in_a_drifting_record_is_not_bridged(tmp_path):
    t = np.delete(after(1 / np.linspace(1990, 2010, 2000)), range(600, 630))
    (recording,) = read_recording(text(tmp_path, t, mains(t)))
    assert [gap.index for gap in recording.gaps] == [600]
    check(measure(recording))
    check(measure(recording, span=slice(600)))


def test_coarse_stamps_of_a_changing_rate_are_smoothed(tmp_path):
    t = after(1 / np.repeat([2003, 2021], 3000))
    (recording,) = read_recording(text(tmp_path, t, mains(t), style="%.4f"))
    check(measure(recording), 1e-4)
    assert [each.code for each in recording.warnings] == [RecordingCode.RATE_IN_DOUBT]


@pytest.mark.parametrize("style", ["%.3f", "%.4f", "%.4e"])
def test_coarse_stamps_of_a_drift_give_no_gap_and_no_fault(tmp_path, style):
    t = after(1 / np.linspace(1990, 2010, 4000))
    noise = np.random.default_rng(5).normal(0, 0.1, len(t))
    (recording,) = read_recording(text(tmp_path, t, mains(t) + noise, style=style))
    change = check(measure(recording), 1e-4).change
    assert not recording.gaps
    assert change is None or change.slight


def test_a_wandering_clock_does_not_bend_even_samples(tmp_path):
    t = np.arange(4000) / 2000
    wander = np.convolve(np.random.default_rng(3).normal(0, 1.5e-5, 4000), np.ones(20), "same")
    (recording,) = read_recording(text(tmp_path, t + wander, mains(t)))
    assert recording.channels[0].samples == pytest.approx(mains(t), abs=1e-6)


def test_stamps_that_drift_about_a_declared_rate_are_warned_of(tmp_path):
    t = after(1 / np.repeat([800.5, 799.5], 400))
    (recording,) = read_recording(comtrade(tmp_path, t, ["1", f"800,{len(t)}"]))
    assert (recording.sample_rate, recording.warnings[0].code) == (800, RecordingCode.UNEVEN_TIME)


@pytest.mark.parametrize("jitter", [0.01, 0.3])
def test_jitter_of_the_stamps_alone_leaves_the_samples_untouched(tmp_path, jitter):
    t = np.arange(2000) / 5000
    stamps = t + np.random.default_rng(2).uniform(-jitter, jitter, 2000) / 5000
    (recording,) = read_recording(text(tmp_path, stamps, mains(t)))
    assert recording.channels[0].samples == pytest.approx(mains(t), abs=1e-6)


@pytest.mark.parametrize("first", [-0.0375, 0, 0.05])
def test_times_of_three_digits(tmp_path, first):
    t = first + np.arange(3000) / 40_000
    (recording,) = read_recording(text(tmp_path, t, mains(t), style="%.2E", header="x-axis"))
    (warning,) = recording.warnings
    assert recording.sample_rate == pytest.approx(40_000, rel=warning.fields["relative_error"])
    assert (len(recording.channels), recording.gaps) == (1, ())


def test_a_change_is_placed_by_the_files_own_sample_numbers(tmp_path):
    t = after(1 / np.repeat([1900, 2100], 2000))
    (recording,) = read_recording(text(tmp_path, t, mains(t) * np.where(t < t[2000], 1, 0.5)))
    change = measure(recording).channels[0].change
    assert change.sample == pytest.approx(2000, abs=20)
    check(measure(recording, span=slice(*change.steady)), 1e-4)


def test_a_missing_value_stays_missing(tmp_path):
    t = after(STEPS["ramp"])
    x = mains(t)
    x[800] = np.nan
    (recording,) = read_recording(text(tmp_path, t, x))
    assert 1 <= np.isnan(recording.channels[0].samples).sum() <= 3
    check(measure(recording), 1e-4)


@pytest.mark.parametrize(
    ("steps", "order"), [(1 / np.linspace(735, 745, 900), 7), (STEPS["random"] * 4, 13)]
)
def test_a_harmonic_that_the_samples_cannot_support_is_warned_of(hil, tmp_path, steps, order):
    t = after(steps)
    path = text(tmp_path, t, mains(t, {1: 230}), mains(t, {1: 230, order: 23}))
    clean, rough = json.loads(hil("analyze", path, "--json")[1])["channels"]
    assert not clean["warnings"]
    assert "interpolation" in rough["warnings"][0]
    (recording,) = read_recording(path)
    bound = 230 * recording.warnings[0].fields["relative_error"]
    found = measure(recording, channels=[2]).channels[0].harmonics[order - 1]
    assert 0.05 < abs(found - 23) < bound
    assert any("interpolation" in text for text in follow(recording, channels=[2]).warnings)


def test_a_solvers_edges_do_not_ring(tmp_path):
    half = after(np.r_[1e-7, 1e-7 * 2.0 ** np.arange(9), np.full(99, 1e-4)])
    t = np.concatenate([0.01 * n + half for n in range(12)])
    x = np.where(np.tile(half, 12) > 0, 1, -1) * (-1) ** np.repeat(np.arange(12), len(half))
    x = x * (1 + 0.01 * np.sin(2 * np.pi * 100 * t))
    (recording,) = read_recording(text(tmp_path, t, x))
    assert np.abs(recording.channels[0].samples).max() < 1.011
    found = measure(recording).channels[0]
    assert found.fundamental_rms == pytest.approx(8**0.5 / np.pi, rel=2e-3)


def test_a_given_rate_overrules_true_times_with_a_warning(tmp_path):
    t = after(STEPS["solver"])
    (recording,) = read_recording(text(tmp_path, t, mains(t)), 1e4)
    assert recording.channels[0].samples == pytest.approx(mains(t), abs=1e-6)
    assert "true times" in recording.warnings[0]


def test_the_x_column_of_an_lvm_file(tmp_path):
    t = after(STEPS["wander"])
    head = (
        "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\nX_Columns\tOne\n"
        f"***End_of_Header***\t\n\nChannels\t1\nSamples\t{len(t)}\nX0\t0\nDelta_X\t1\n"
        "***End_of_Header***\t\nX_Value\tU\tComment"
    )
    np.savetxt(tmp_path / "a.lvm", np.c_[t, mains(t)], "%.6f", "\t", header=head, comments="")
    check(measure(*read_recording(tmp_path / "a.lvm")))


def test_the_time_vector_of_an_array_file(tmp_path):
    t = after(STEPS["solver"])
    np.savez(tmp_path / "a.npz", time=t, u=mains(t))
    check(measure(*read_recording(tmp_path / "a.npz")))


@settings(max_examples=25)
@given(st.floats(0.001, 0.42), st.floats(0, 6.3), st.floats(0.01, 0.99))
def test_the_spline_keeps_its_bound(cycles, phase, shift):
    rows = np.arange(400.0)
    at = rows[150:250] + shift
    found = interpolate(rows, np.cos(2 * np.pi * cycles * rows + phase), at).values
    bound = 2.1 * (cycles / (1 - cycles)) ** 16 + 1e-11
    assert found == pytest.approx(np.cos(2 * np.pi * cycles * at + phase), abs=bound)


def test_blocks_join_without_a_seam():
    rows = np.arange(70_000.0)
    at = rows[100:-100] + 0.5
    assert np.abs(interpolate(rows, np.sin(rows), at).values - np.sin(at)).max() < 1e-9
