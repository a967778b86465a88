import json

import numpy as np
import pytest


@pytest.fixture
def csv(tmp_path):
    t = np.arange(500) / 2000
    table = np.column_stack([t, 230 * np.sqrt(2) * np.cos(2 * np.pi * 49.9 * t - 1), 0 * t])
    path = tmp_path / "mains.csv"
    np.savetxt(path, table, delimiter=",", header="t,[red]U (V),spare", comments="")
    return path


def test_table(hil, csv):
    status, out, err = hil("analyze", csv)
    assert status == 0
    rows = [line.split() for line in out.splitlines()]
    assert ["1", "[red]U", "49.900000", "230.0000", "230.0000", "V", "-57.296", "0.0000"] in rows
    assert ["2", "spare", "-", "-", "-", "-", "-"] in rows
    assert "spare: not measured: it is constant at 0" in err


def test_json_and_a_bad_file_among_good_ones(hil, csv, tmp_path):
    status, out, err = hil("analyze", csv, tmp_path / "absent.csv", csv, "--json")
    assert status == 2
    assert "absent.csv: there is no such file" in err
    first, second = (json.loads(line, parse_constant=pytest.fail) for line in out.splitlines())
    assert first == second
    assert (first["file"], first["samples"]) == (str(csv), 500)
    assert first["sample_rate_hz"] == pytest.approx(2000)
    live, dead = first["channels"]
    assert (live["name"], live["unit"], live["warnings"]) == ("[red]U", "V", [])
    expected = {
        "frequency_hz": 49.9,
        "rms": 230,
        "fundamental_rms": 230,
        "phase_deg": -np.degrees(1),
        "thd_percent": 0,
    }
    assert {key: live[key] for key in expected} == pytest.approx(expected, abs=1e-6)
    assert [dead[key] for key in expected] == [None] * 5


@pytest.mark.parametrize(
    ("options", "expected", "words"),
    [
        (["--channel", "spare"], 3, "no channel could be measured"),
        (["--samples", "0:3"], 3, "no channel could be measured"),
        (["--samples", "12"], 2, "must be A:B"),
        (["--rate", "nan"], 2, "--rate must be"),
        (["--decimal", ";"], 2, "--decimal must be"),
        (["--time-column", "9"], 2, "none of its columns"),
    ],
)
def test_status(hil, csv, options, expected, words):
    status, _, err = hil("analyze", csv, *options)
    assert status == expected
    assert words in err


@pytest.mark.parametrize(
    "name",
    [
        "twm_3458a",
        "enf_whu_001_first10s.wav",
        "enf_whu_130_long.wav",
        "mhkit_three_phase.csv",
        "scope_sds_vacuum_cleaner.CSV",
        "scope_tek_tbs1102b_voltage.CSV",
        "generator_bench_fault.csv",
        "motor_currents_headerless.csv",
    ],
)
def test_real_recordings(hil, recordings, name):
    manifest = json.loads((recordings / "manifest.json").read_text(encoding="utf-8"))
    (entry,) = (entry for entry in manifest if entry["file"] == name)
    reference = entry["reference"]
    options = ["--channel", reference["channel_index"] + 1, "--json"]
    options += ["--samples", "{}:{}".format(*reference["sample_range"])]
    if not entry["rate_in_file"]:
        options += ["--rate", entry["sample_rate_hz"]]
    status, out, _ = hil("analyze", recordings / name, *options)
    assert status == 0
    (channel,) = json.loads(out)["channels"]
    assert channel["frequency_hz"] == pytest.approx(
        reference["frequency_hz"], abs=reference["tolerance_hz"]
    )
    for key in ("rms", "fundamental_rms"):
        assert channel[key] == pytest.approx(reference[key], rel=2e-3)
