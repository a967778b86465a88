import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from pypdf import PdfReader

from hil.cli import main

SHARED = Path(__file__).parents[4] / "shared" / "power-quality"
RATE = 2000


@pytest.fixture
def hil(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["quality", *map(str, arguments)])
        return stop.value.code or 0, *capsys.readouterr()

    return run


def feeder(names=("Ua (V)", "=Ub (V)", "Uc (V)", "Ia (A)"), order=1, holes=()):
    """11 s at 120 V and 59.9 Hz. L2 dips to half for 12 cycles, from a zero crossing."""
    t = np.arange(11 * RATE) / RATE
    turns = 59.9 * t[:, None] - order * np.arange(len(names)) / 3
    waves = 120 * np.sqrt(2) * (np.sin(2 * np.pi * turns) + 0.03 * np.sin(10 * np.pi * turns))
    waves[(turns[:, 1] >= 240) & (turns[:, 1] < 252), 1] *= 0.5
    waves[list(holes), 0] = np.nan
    header = ",".join(["Time (s)", *names])
    np.savetxt("feeder.csv", np.column_stack([t, waves]), "%.5f", ",", header=header, comments="")
    return "feeder.csv"


def test_json_has_the_events_and_says_what_the_record_is_too_short_for(hil):
    status, out, err = hil(feeder(), "--nominal-voltage", 120, "--json")
    found = json.loads(out)
    (dip,) = found["events"]
    assert (status, dip["kind"], dip["channel"]) == (0, "dip", "=Ub")
    assert dip["start_s"] == pytest.approx((240.5 + 1 / 3) / 59.9, abs=1e-4)
    assert dip["duration_s"] == pytest.approx(12.5 / 59.9, abs=1e-4)
    assert dip["extreme_percent"] == pytest.approx(50 * np.hypot(1, 0.03), abs=0.05)
    assert (found["nominal_frequency_hz"], found["lamp_v"]) == (60, 120)
    assert [channel["name"] for channel in found["channels"]] == ["Ua", "=Ub", "Uc"]
    assert found["channels"][0]["three_seconds"]["thd_percent"] == pytest.approx([3] * 3, abs=1e-3)
    assert found["intervals"]["three_seconds"]["flagged"] == [False, True, False]
    assert found["intervals"]["frequency"]["frequency_hz"] == pytest.approx([59.9], abs=1e-4)
    assert "too short for 10-minute values (600 s), Pst (720 s)" in err
    assert [path.name for path in Path().iterdir()] == ["feeder.csv"]


def test_the_folder_has_a_report_and_tables_in_which_names_stay_text(hil):
    status, out, _ = hil(feeder(), "--nominal-voltage", 120, "--dip", 80)
    assert status == 0
    assert "1 dip" in out
    folder = Path("feeder-quality")
    text = " ".join(page.extract_text() for page in PdfReader(folder / "quality.pdf").pages)
    for words in ("not a calibration certificate", "Dips below 80 %", "not claimed", "=Ub"):
        assert words in " ".join(text.split())

    def rows(name):
        return list(csv.DictReader((folder / name).read_text("utf-8-sig").splitlines()))

    assert rows("events.csv")[0]["channel"] == "'=Ub"
    fifth = next(row for row in rows("harmonics.csv") if row["order"] == "5")
    assert float(fifth["'=Ub harmonic_subgroup"]) == pytest.approx(3.6, abs=1e-3)
    assert not (folder / "pst.csv").exists()


def test_pst_of_a_wav_file(hil):
    t = (np.arange(610_000) + 0.5) / 1000
    level = 1 + 0.00361 * np.sign(np.sin(2 * np.pi * 110 / 120 * t))  # table 5
    soundfile.write("mains.wav", 0.5 * level * np.sin(2 * np.pi * 50 * t), 1000, "FLOAT")
    _, out, _ = hil("mains.wav", "--nominal-voltage", 0.3536, "--settling", 10, "--json")
    (channel,) = json.loads(out)["channels"]
    assert channel["pst"] == pytest.approx([1], abs=0.005)
    assert channel["ten_minutes"]["rms"] == pytest.approx([0.5 / np.sqrt(2)], rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "give --nominal-voltage. The record's level is about 120"),
        (("--nominal-voltage", 0), "must be a positive"),
        (("--nominal-voltage", 120, "--nominal", 400), "must be 50 or 60"),
        (("--nominal-voltage", 120, "--rate", 20_000), "If it is one, give --nominal"),
        (("--nominal-voltage", 120, "--dip", 115), "thresholds must rise"),
        (("--nominal-voltage", 120, "--channel", 1, "--channel", 4), "channels in V and A"),
        (("--nominal-voltage", 120, "--samples", "0:20"), "too short"),
        (("--nominal-voltage", 120, "--out", "feeder.csv"), "never overwritten"),
    ],
)
def test_refusals(hil, arguments, words):
    status, _, err = hil(feeder(), *arguments)
    assert status == 2
    assert words in err


def test_doubts_are_named(hil):
    _, out, err = hil(feeder(order=-1, holes=[100, 15_000]), "--nominal-voltage", 208, "--json")
    assert "rotate backwards" in err
    assert "near 57.7 % of the nominal voltage" in err
    assert "--samples 101:15000" in err
    assert json.loads(out)["samples"] == 14_899


@pytest.mark.skipif(not SHARED.exists(), reason="needs the real records")
@pytest.mark.parametrize("index", range(4))
def test_real_records(hil, index):
    entry = json.loads((SHARED / "manifest.json").read_text())["recordings"][index]
    voltage = entry["nominal_voltage"] / (32768 if entry["unit"] == "counts" else 1)
    channels = [word for k in entry["channel_indices"] for word in ("--channel", k + 1)]
    options = ("--nominal-voltage", voltage, "--settling", 353, "--json")
    found = json.loads(hil(SHARED / entry["file"], *channels, *options)[1])
    for event in entry["events"]:
        ours = min(
            (each for each in found["events"] if each["kind"] == event["kind"]),
            key=lambda each: abs(each["start_s"] - event["start_s"]),
        )
        assert ours["start_s"] == pytest.approx(
            event["start_s"], abs=0.02 if event["firm"] else 0.1
        )
        if event["firm"]:
            assert ours["duration_s"] == pytest.approx(event["duration_s"], abs=0.02)
            assert ours["extreme_percent"] == pytest.approx(event["extreme_percent"], abs=0.3)
    if "flicker" in entry:
        assert found["events"] == []
        assert found["channels"][0]["pst"] == pytest.approx([entry["flicker"]["pst"]], rel=0.005)
