import cmath
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hil import InputError
from hil.analysis import analyse_point
from hil.config import Analysis
from hil.readers import Channel, Recording
from hil.recordings import measure
from hil.views import inspect_recording, inspect_records
from tests.hil.analysis import synthetic

CURRENT = {"fundamental": 5, "phase": -60}
POINT = synthetic.make_point(
    L1={"voltage": synthetic.wave(230, (3, 5, 0), (49, 3, 40)), "current": CURRENT}
)
RATE = 5000.0
TIME = np.arange(20_000) / RATE


def captured(point=POINT, phases=1, **options):
    data = synthetic.bench_data(phases)
    record = synthetic.capture(point, data, **options)
    return replace(record, settings=point.model_dump(mode="json")), synthetic.make_bench(data)


def inspected(point=POINT, phases=1, **options):
    record, bench = captured(point, phases, **options)
    return inspect_records([record], bench, Analysis())


def recorded(*channels):
    return Recording(Path("mains.csv"), RATE, tuple(Channel(*each) for each in channels))


def times(curve):
    return curve.start + curve.step * np.arange(len(curve))


def test_waveforms_are_those_at_the_terminals():
    for name, trace in zip(POINT.channels(), inspected(start=0).traces, strict=True):
        t, terms = times(trace.waveform), synthetic.sines(POINT, name, 53)
        truth = sum(math.sqrt(2) * rms * np.sin(math.tau * f * t + phi) for f, rms, phi in terms)
        assert np.abs(trace.waveform.values - truth).max() < 1e-7 * truth.max()


def test_the_spectrum_has_each_lines_true_height_though_the_aperture_lowers_it():
    spectrum = inspected(frequency=53.004).traces[0].spectrum
    for order, share in ((1, 1), (3, 0.05), (49, 0.03)):
        height = spectrum.values[spectrum.index(order * 53.004)]
        assert height == pytest.approx(20 * math.log10(share), abs=0.01)
    assert spectrum.values[spectrum.index(106)] < -140


def test_readouts_are_the_analysis_at_the_frequency_that_was_set():
    record, bench = captured(frequency=53.000106)
    inspection = inspect_records([record], bench, Analysis())
    assert inspection.result == analyse_point(POINT, [record], bench, Analysis())
    row = inspection.readouts[0]
    assert (row.label, row.value, row.unit, row.setpoint) == ("Frequency", "53.000106", "Hz", "53")
    assert row.error.startswith("2.00 ± ")
    assert inspection.traces[0].harmonics[49][0] == pytest.approx(6.9)


def test_phasors_of_three_phases_are_all_from_the_first_voltage():
    point = synthetic.make_point(
        **{line: {"voltage": 230, "current": CURRENT} for line in ("L1", "L2", "L3")}
    )
    phasors = [trace.phasor for trace in inspected(point, 3, size=2048).traces]
    wanted = zip((230, 5) * 3, (0, -60, -120, -180, 120, 60), strict=True)
    assert phasors == pytest.approx([cmath.rect(rms, math.radians(angle)) for rms, angle in wanted])


def test_the_residual_holds_the_hum_but_not_the_inter_harmonic_that_was_set():
    voltage = synthetic.wave(230, interharmonics=[{"frequency": 333, "percent": 5}])
    point = synthetic.make_point(L1={"voltage": voltage})
    trace = inspected(point, unset={"L1.voltage": [(80, 0.01, 0)]}).traces[0]
    assert trace.residual.values.std() == pytest.approx(0.01, rel=0.01)
    assert trace.frequency.values == pytest.approx(53, abs=1e-3)


def test_an_overloaded_record_is_drawn_with_gaps_and_has_no_numbers():
    record, bench = captured(resolution=1e-9)
    counts = record.channels[0].counts.copy()
    counts[5:7] = 2**31 - 1, -(2**31)
    bad = replace(record.channels[0], counts=counts, format="DINT")
    inspection = inspect_records(
        [replace(record, channels=(bad, record.channels[1]))], bench, Analysis()
    )
    assert "overload" in inspection.problem
    assert (inspection.readouts, inspection.frequency) == ((), None)
    assert list(np.flatnonzero(np.isnan(inspection.traces[0].waveform.values))) == [5, 6]
    assert inspection.traces[1].waveform.high == pytest.approx(5 * math.sqrt(2), rel=1e-3)


def test_a_record_without_its_point_is_refused():
    record, bench = captured(size=512)
    with pytest.raises(InputError, match="settings"):
        inspect_records([replace(record, settings={})], bench, Analysis())


def test_dead_channels_do_not_stop_the_rest():
    angle = math.tau * 50 * TIME
    noise = np.random.default_rng(1).normal(0, 0.01, len(TIME))
    recording = recorded(
        ("flat", "V", 0 * TIME),
        ("empty", "V", np.nan * TIME),
        ("U", "V", 100 * np.cos(angle + 1) + 4 * np.cos(5 * angle) + noise),
        ("I", "A", 2 * np.cos(angle + 0.5)),
        ("other", "V", np.cos(1.2 * angle)),
    )
    inspection = inspect_recording(recording, span=slice(5000, 10_000))
    flat, empty, voltage, current, other = inspection.traces
    assert inspection.measurement == measure(recording, span=slice(5000, 10_000))
    assert (flat.spectrum, empty.phasor, other.phasor) == (None, None, None)
    assert [row.value for row in inspection.readouts[:2]] == ["not measured"] * 2
    assert float(inspection.readouts[2].uncertainty) == pytest.approx(
        inspection.frequency_uncertainty, rel=0.05
    )
    assert current.phasor == pytest.approx(cmath.rect(math.sqrt(2), -0.5), rel=1e-4)
    assert voltage.harmonics[5][0] == pytest.approx(4 / math.sqrt(2), rel=1e-3)
    assert (len(voltage.waveform), len(voltage.residual), voltage.residual.start) == (
        20_000,
        5000,
        1,
    )


def test_a_ramp_of_frequency_is_followed_and_keeps_its_harmonics_and_angles():
    angle = math.tau * (49 * TIME + 0.2 * TIME**2)
    recording = recorded(
        ("U", "V", np.cos(angle) + 0.05 * np.cos(7 * angle)),
        ("I", "A", (1 + 0.002 * TIME) * np.cos(angle - 1)),
    )
    voltage, current = inspect_recording(recording).traces
    assert voltage.frequency.values == pytest.approx(49 + 0.4 * times(voltage.frequency), abs=2e-3)
    assert voltage.harmonics[7][0] == pytest.approx(0.05 / math.sqrt(2), rel=0.02)
    assert cmath.phase(current.phasor) == pytest.approx(-1, abs=0.01)
