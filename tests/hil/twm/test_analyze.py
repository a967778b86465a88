"""`hil analyze --corrections`, on circuits solved by nodal analysis and on TWM's own numbers."""

import cmath
import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from hil.readers import read_recording
from hil.recordings import apply_corrections

from . import files

CASE = Path(__file__).parents[3].parent / "shared" / "reference" / "twm-case"
needs_case = pytest.mark.skipif(not CASE.exists(), reason="TWM's worked case is absent")
TONES = {0: 0.05, 50: cmath.rect(1, 0.3), 350: cmath.rect(0.2, -2), 3000: cmath.rect(0.01, 1)}


def waveform(tones, size):
    time = np.arange(size) / files.RATE
    return sum((phasor * np.exp(2j * np.pi * f * time)).real for f, phasor in tones.items())


@pytest.mark.parametrize("differential", [False, True])
@pytest.mark.parametrize("kind", ["divider", "shunt"])
def test_the_input_is_recovered_through_cable_and_terminals(tmp_path, kind, differential):
    files.write_measurement(tmp_path, kind, differential, TONES)
    (channel,) = apply_corrections(read_recording(tmp_path)[0]).recording.channels
    assert (channel.name, channel.unit) == (f"the {kind}", "A" if kind == "shunt" else "V")
    np.testing.assert_allclose(channel.samples, waveform(TONES, 640), atol=1e-9, rtol=0)


def test_part_cycles_and_a_span_cost_nothing(hil, tmp_path):
    tones = {51.3: cmath.rect(300, 0.3), 7 * 51.3: 30}
    files.write_measurement(tmp_path, "divider", True, tones)
    status, output, errors = hil(
        "analyze", tmp_path, "--corrections", "--json", "--samples", ":500"
    )
    (channel,) = json.loads(output)["channels"]
    assert (status, channel["warnings"]) == (0, [])
    assert channel["fundamental_rms"] == approx(300 / math.sqrt(2), rel=1e-7)
    assert channel["phase_deg"] == approx(math.degrees(0.3), abs=1e-5)
    assert channel["thd_percent"] == approx(10, rel=1e-7)
    assert "5 ppm and 2 µrad" in errors  # 4 ppm of the nominal ratio, and 3 of its table
    assert "--corrections applies them" in hil("analyze", tmp_path)[2]


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("T/csv/gain.csv", "\n50;", "\n50;x", "gain.csv, line 5, column 2: 'x"),
        ("T/csv/Zca.csv", "2.0", "2,0", "Zca.csv, line 3, column 2: '2,0'"),
        ("T/divider.info", "zlo.csv", "none.csv", "divider.info: the file csv\\none.csv is miss"),
        ("T/divider.info", "csv\\zlo", "..\\..\\zlo", "leads out of the folder"),
        ("T/divider.info", "csv\\zlo", "C:\\zlo", "leads out of the folder"),
        ("T/divider.info", "ratio:: 50", "ratio:: -50", "'nominal ratio' must be positive"),
        ("T/divider.info", "type:: divider", "type:: probe", "must be shunt or divider"),
        ("DIGITIZER/digitizer.info", "TWO", "THREE", "digitizer.info is for other channels"),
        ("session.info", "1; 2", "1; 3", "row 1 of 'transducer to digitizer channels mapping'"),
        ("session.info", "1; 2", "1; 1", "two different"),
        ("session.info", "0.0001\n", "0.01\n", "does not fit between samples"),
    ],
)
def test_a_bad_file_is_refused_by_name(hil, tmp_path, file, old, new, words):
    path = files.write_measurement(tmp_path, "divider", True, TONES) / file
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    status, output, errors = hil("analyze", tmp_path, "--corrections")
    assert (status, output) == (2, "")
    assert words in errors


def test_a_table_that_ends_too_soon_is_refused(hil, tmp_path):
    files.write_measurement(tmp_path, "shunt", False, TONES)
    files.write_table(tmp_path / "T/csv/gain.csv", [[0, 1, 0], [2000, 1, 0]], [])
    assert (
        "line 5, column 1: the table ends at 2000 Hz"
        in hil("analyze", tmp_path, "--corrections")[2]
    )
    files.write_table(tmp_path / "T/csv/gain.csv", [["", 1, 1, 0, 0]], [0, 0.5])
    status, _, errors = hil("analyze", tmp_path, "--corrections")
    assert status == 2
    assert "gain.csv, line 3, column 3: the table ends at the amplitude 0.5, but 0.72" in errors


def test_a_misspelt_correction_is_not_dropped_in_silence(tmp_path):
    files.write_measurement(tmp_path, "shunt", False, TONES)
    for file, old in (
        ("T/shunt.info", "phase transfer"),
        ("DIGITIZER/chn1/channel.info", "dc off"),
    ):
        text = (tmp_path / file).read_text(encoding="utf-8")
        (tmp_path / file).write_text(text.replace(old, old.title()), encoding="utf-8")
    warnings = apply_corrections(read_recording(tmp_path)[0]).recording.warnings
    assert [each.code for each in warnings] == ["uncorrected"] * 2


def test_other_formats_have_no_corrections(hil, tmp_path):
    np.save(tmp_path / "a.npy", waveform(TONES, 640))
    status, _, errors = hil("analyze", tmp_path / "a.npy", "--rate", "6400", "--corrections")
    assert (status, "--corrections applies a TWM folder's" in errors) == (2, True)


def expected(name):
    return np.genfromtxt(CASE / name, delimiter=",", names=True)


@needs_case
def test_twms_own_transfers_and_uncertainties():
    connections = read_recording(CASE / "measurement")[0].setup().connections
    for row in expected("expected-transfer.csv"):
        connection = connections[int(row["transducer"]) - 1]
        high, low = (cmath.rect(row[f"{side}_V"], row[f"{side}_rad"]) for side in ("high", "low"))
        sides = [np.array([high]), np.array([low])][: len(connection.inputs)]
        found = np.ravel(connection.with_uncertainty(np.array([row["f_Hz"]]), sides, 2e-5))
        assert found[0] / (high - low) == approx(cmath.rect(row["gain"], row["phase_rad"]), 1e-10)
        assert found[1] / abs(high - low) == approx(row["u_gain"], rel=1e-4)
        assert found[2] == approx(row["u_phase_rad"], rel=1e-4)


@needs_case
def test_twms_own_record(hil):
    channels = apply_corrections(read_recording(CASE / "measurement")[0]).recording.channels
    printed = json.loads(hil("analyze", CASE / "measurement", "--corrections", "--json")[1])
    for number, hertz, peak, sine_phase in expected("expected-record.csv"):
        true = cmath.rect(peak, sine_phase - math.pi / 2)
        spectrum = np.fft.rfft(channels[int(number) - 1].samples) / 512
        assert spectrum[int(hertz / 25)] == approx(true, rel=1e-10)
        if hertz == 50:
            own = printed["channels"][int(number) - 1]
            phasor = cmath.rect(own["fundamental_rms"] * 2**0.5, math.radians(own["phase_deg"]))
            assert phasor == approx(true, rel=1e-9)
    assert len(printed["power"]) == 2
