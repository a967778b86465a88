import csv
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from estimators import methods


@pytest.fixture
def wave(tmp_path, monkeypatch):
    """Three phases of 230 V rms at 59.5 Hz, the first at 30°, and a channel with a dropout."""
    monkeypatch.chdir(tmp_path)
    time = np.arange(2000) / 2000
    phases = [230 * 2**0.5 * np.cos(2 * np.pi * (59.5 * time + 1 / 12 - k / 3)) for k in range(3)]
    table = np.column_stack([time, *phases, phases[0] * ((time < 0.4) | (time > 0.6)), 0 * time])
    np.savetxt("wave.csv", table, delimiter=",", header="time,$U_{$,U2,U3,cut,dead", comments="")
    return tmp_path / "wave.csv"


def read(path):
    with Path(path).open(encoding="ascii", newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def test_it_writes_a_table_and_a_plot_and_replaces_nothing(hil, wave):
    mine = wave.with_name("wave-track.png")
    mine.write_bytes(b"mine")
    status, out, _ = hil("track", wave, "--samples", "500:")
    assert status == 0
    assert "nominal 60 Hz (found" in out
    assert "Wrote wave-track-2.csv and wave-track-2.png" in out
    assert mine.read_bytes() == b"mine"
    assert wave.with_name("wave-track-2.png").read_bytes().startswith(b"\x89PNG")
    table = read("wave-track-2.csv")
    assert 0.25 < table["time_s"][0] < 0.27
    assert table["frequency_hz"] == pytest.approx(59.5)
    assert table["rms"] == pytest.approx(230)
    assert table["phase_deg"] == pytest.approx(30 - 180 * table["time_s"], abs=1e-4)


def test_rows_without_lock_have_no_frequency(hil, wave):
    arguments = ("--channel", "cut", "--method", "mgn", "--harmonic", 3, "--out", "new/a.csv")
    status, _, errors = hil("track", wave, *arguments)
    assert status == 0
    assert "no lock at 0.4" in errors
    table = read("new/a.csv")
    assert np.array_equal(np.isnan(table["frequency_hz"]), table["locked"] == 0)
    assert np.isnan(table["rocof_hz_per_s"][table["locked"] == 0]).all()
    assert table["h3_frequency_hz"][-1] == pytest.approx(178.5, abs=0.01)


@pytest.mark.skipif("ham" not in methods(), reason="needs a three-phase method")
def test_three_phases(hil, wave):
    assert hil("track", wave, "--method", "ham", "--window", 400, "--step", 800)[0] == 0
    assert read("wave-track.csv")["rms"] == pytest.approx([230] * 3, rel=1e-4)


@pytest.mark.parametrize("channels", [[1], [1, 2, 3]])
def test_synchrophasors_come_with_rocof_and_uncertainties(hil, tmp_path, channels):
    time, sigma = np.arange(4000) / 2000, 0.03
    angle = 2 * np.pi * (49.5 * time + time**2 / 4 - np.arange(3)[:, None] / 3)
    waves = 230 * 2**0.5 * np.cos(angle) + np.random.default_rng(0).normal(0, sigma, angle.shape)
    path = tmp_path / "ramp.csv"
    np.savetxt(path, np.vstack([time, waves]).T, delimiter=",", header="time,a,b,c", comments="")
    chosen = [word for number in channels for word in ("--channel", number)]
    status, out, _ = hil("track", path, "--method", "pmu", *chosen, "--out", tmp_path)
    assert status == 0
    assert "frequency is on time and ROCOF 10 ms late" in out
    table = read(tmp_path / "ramp-track.csv")
    when = table["time_s"]
    assert when == pytest.approx(np.arange(3, 99) / 50)
    for name, truth in (
        ("frequency_hz", 49.5 + when / 2),
        ("rocof_hz_per_s", 0.5),
        ("rms", 230),
        ("phase_deg", 360 * (when**2 / 4 - when / 2)),
    ):
        assert 0.6 < np.sqrt(np.mean(((table[name] - truth) / table[f"u_{name}"]) ** 2)) < 1.3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--out", "wave.csv"), "never overwritten; choose another --out"),
        (("--out", "wave.png"), "never overwritten; choose another --out"),
        (("--method", "fft"), "is not known"),
        (("--method", "ekf", "--postfilter"), "--postfilter does not go with"),
        (("--harmonic", 3, "--harmonic", 5), "one harmonic"),
        (("--channel", "U9"), "no channel 'U9'"),
        (("--channel", 1, "--channel", 2), "takes one channel"),
        (("--method", "pmu", "--channel", 1, "--channel", 2), "one channel or three different"),
        (("--nominal", 400), "strongest is near 59.5"),
        (("--record", 2), "no record 2"),
    ],
)
def test_bad_input_writes_nothing(hil, wave, arguments, cause):
    before = wave.read_bytes()
    status, _, errors = hil("track", wave, *arguments)
    assert status == 2
    assert cause in errors
    assert list(wave.parent.iterdir()) == [wave]
    assert wave.read_bytes() == before


def test_no_tone_has_the_status_of_analyze(hil, wave):
    status, _, errors = hil("track", wave, "--channel", "dead")
    assert (status, hil("analyze", wave, "--channel", "dead")[0]) == (3, 3)
    assert "dead: the record is constant" in errors
    assert list(wave.parent.iterdir()) == [wave]


def test_simulated_samples_are_marked(hil, wave, monkeypatch):
    mark = "# SIMULATED: these samples come from the simulator, not from instruments\n"
    wave.write_text(mark + wave.read_text())
    titles = []
    monkeypatch.setattr(
        Figure, "savefig", lambda self, *_, **__: titles.append(self.get_suptitle())
    )
    assert hil("track", wave)[0] == 0
    assert Path("wave-track.csv").read_text().startswith(mark + "time_s,")
    assert titles[0].startswith("SIMULATED")


def test_a_real_fault(hil, recordings, tmp_path):
    assert hil("track", recordings / "generator_bench_fault.csv", "--out", tmp_path)[0] == 0
    table = read(tmp_path / "generator_bench_fault-track.csv")
    assert table["frequency_hz"][table["time_s"] < 0.14] == pytest.approx(60, abs=0.1)
    assert not table["locked"].all()


def test_missing_values_leave_the_longest_stretch(hil, wave):
    lines = wave.read_text().splitlines()
    lines[101] = "0.05,,,,,"
    wave.write_text("\n".join(lines) + "\n")
    status, _, errors = hil("track", wave)
    assert status == 0
    assert "only samples 101:2000 were tracked" in errors
    table = read("wave-track.csv")
    assert table["phase_deg"] == pytest.approx(30 - 180 * table["time_s"], abs=1e-4)


def test_the_plot_has_a_font_for_hangul(hil, wave, monkeypatch):
    titles = []
    monkeypatch.setattr(Figure, "savefig", lambda self, *_, **__: titles.extend(self.texts))
    assert hil("track", wave.rename("계통.csv"))[0] == 0
    (title,) = titles
    faces = [
        get_font(findfont(FontProperties(family=[family]))) for family in title.get_fontfamily()
    ]
    assert "계통" in title.get_text()
    assert any(face.get_char_index(ord("계")) for face in faces)
