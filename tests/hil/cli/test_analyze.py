import json

import numpy as np
import pytest

from estimators import methods
from hil.cli import _analyze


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
    assert ["2", "spare", "-", "-", "-", "-", "-", "constant"] in rows
    assert "spare: not measured: it is constant at 0" in err


def test_json_and_a_bad_file_among_good_ones(hil, csv, tmp_path):
    status, out, err = hil("analyze", csv, tmp_path / "absent.csv", csv, "--json", "--jobs", 1)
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
        (["--rate", "nan"], 2, "“nan” is not a number of Hz"),
        (["--decimal", ";"], 2, "--decimal must be"),
        (["--voltage", "1"], 2, "go in pairs"),
        (["--voltage", "1", "--current", "1"], 2, "both a voltage and a current"),
        (["--voltage", "spare", "--current", "1"], 3, "its voltage could not be measured"),
        (["--current-scale", "10"], 2, "go with --voltage and --current"),
        (["--scale", "1=1,500"], 2, "must be CH=FACTOR"),
        (["--scale", "1=0"], 2, "other than 0"),
        (["--scale", "1=2", "--scale", "1=3"], 2, "given twice"),
        (["--out", "plots"], 2, "for --plot and --report"),
        (["--time-column", "9"], 2, "none of its columns"),
    ],
)
def test_status(hil, csv, options, expected, words):
    status, _, err = hil("analyze", csv, *options)
    assert status == expected
    assert words in err


def test_power_from_a_scope_with_probes(hil, tmp_path):
    t = np.arange(500) / 2000
    angle = 2 * np.pi * 49.9 * t
    table = [t, 1.15 * 2**0.5 * np.cos(angle), 0.5 * 2**0.5 * np.cos(angle - np.pi / 3)]
    path = tmp_path / "scope.csv"
    np.savetxt(path, np.column_stack(table), delimiter=",", header="t,CH1 (V),CH2 (V)", comments="")
    pair = ("analyze", path, "--voltage", "CH1", "--current", "CH2")
    status, out, err = hil(*pair)
    assert (status, "/W" in out, "Give --current-scale" in err) == (0, False, True)
    status, out, _ = hil(*pair, "--voltage-scale", 200, "--current-scale", 10)
    assert "P/W" in out
    row = ["CH1", "CH2", "575.000", "575.000", "995.929", "1150.000", "0.500000", "-60.000"]
    assert row in [line.split() for line in out.splitlines()]
    data = json.loads(hil(*pair, "--scale", "CH1=200", "--scale", "2=10", "--json")[1])
    (power,) = data["power"]
    assert (power["unit"], power["warnings"], data["total_power"]) == ("W", [], None)
    assert (power["active_power"], power["phase_deg"]) == pytest.approx((575, -60))
    assert [(c["unit"], round(c["rms"], 5)) for c in data["channels"]] == [("V", 230), ("A", 5)]


@pytest.fixture
def feeder(tmp_path):
    def write(names="Ua (V),Ub (V),Uc (V)", hole=None):
        t = np.arange(500) / 2000
        rms = [230, 220, 240, 5][: len(names.split(","))]
        waves = [a * 2**0.5 * np.cos(2 * np.pi * (49.9 * t - k / 3)) for k, a in enumerate(rms)]
        if hole:
            waves[1][hole] = np.nan
        path = tmp_path / "feeder.csv"
        table = np.column_stack([t, *waves])
        np.savetxt(path, table, delimiter=",", header=f"t,{names}", comments="")
        return path

    return write


@pytest.mark.parametrize("method", _analyze._THREE_PHASE)
def test_three_phases_share_a_frequency(hil, feeder, method):
    status, out, err = hil("analyze", feeder(), "--method", method, "--json")
    assert (status, err) == (0, "")
    channels = json.loads(out)["channels"]
    (frequency,) = {c["frequency_hz"] for c in channels}
    assert frequency == pytest.approx(49.9)
    assert [c["rms"] for c in channels] == pytest.approx([230, 220, 240])
    assert [c["phase_deg"] for c in channels] == pytest.approx([0, -120, 120], abs=1e-5)


def test_three_phases_among_more_channels(hil, feeder):
    path = feeder("Ua (V),Ub (V),Uc (V),In (A)", hole=100)

    def run(*names):
        return hil("analyze", path, "--method", "ham", *(f"--channel={name}" for name in names))

    for names in ([], ["Ua", "Ub"], ["Ua", "Ub", "1"]):
        status, _, err = run(*names)
        assert status == 2
        assert "Give --channel three times" in err
    status, out, err = run("Ua", "Uc", "Ub")
    assert (status, out.count("49.900000"), err.count("order is reversed")) == (0, 3, 1)
    assert "the frequency is from samples 101:500" in err
    assert "in V and A" in run("Ua", "Ub", "In")[2]


def test_three_phases_that_are_not_there(hil, csv, feeder):
    status, _, err = hil("analyze", csv, "--method", "tiwls")
    assert status == 2
    assert "needs three phases, but its channels are only" in err
    status, _, err = hil("analyze", feeder(), "--method", "tiwls", "--samples", "0:5")
    assert status == 3
    assert "too few samples" in err


def test_the_help_lists_every_method(hil):
    listed = dict.fromkeys(_analyze._SINGLE_PHASE, "single-phase")
    listed |= dict.fromkeys(_analyze._THREE_PHASE, "three-phase")
    assert listed == {name: method.kind for name, method in methods().items()}
    out = "".join(hil("analyze", "--help")[1].split())  # lines may break at a hyphen
    assert all(name in out for name in listed)
