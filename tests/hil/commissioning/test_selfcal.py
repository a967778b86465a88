"""A whole self-calibration, on instruments whose errors are the ones that their file states."""

import cmath
import json
import math
import shutil
import tomllib

import pytest
import tomlkit

from hil import InputError
from hil.acquisition import Operator
from hil.commissioning.selfcal import plan_selfcal, self_calibrate
from hil.commissioning.selfcal._bench_file import table_text, write_bench
from hil.config import Bench, example, load_bench, validate
from hil.storage import SelfcalFolder, read_record
from tests.hil.benches import bench, bench_data

POLES = {
    "voltage meter": {0.1: 90e3, 1: 101e3, 10: 133e3, 100: 31e3, 1000: 42e3},
    "current meter": {0.1: 140e3, 1: 118e3, 10: 96e3, 100: 39e3, 1000: 29e3},
}
DELAYS = {"voltage meter": -40e-9, "current meter": 55e-9}
APERTURE_GAINS = {"voltage meter": 17e-6, "current meter": -24e-6}
ONLY_THESE = {"hidden_errors": False, "aperture_gain": True, "coupling": True} | dict.fromkeys(
    ("table_rows", "response", "non_linearity", "temperature"), False
)


def stated(value, u=0.0):
    return {"value": value, "u": u}


def known_bench():
    """As text, with comments of the lab's own."""
    data = tomllib.loads(example("bench-real.toml").read_text(encoding="utf-8"))
    data |= {"visa": "simulated", "simulation": ONLY_THESE}
    data["calibrator"]["settling_time"] = 8
    for meter in data["meter"]:
        name = meter["name"]
        meter["delay"] = stated(DELAYS[name], 30e-9)
        meter["range"] = [
            {"range": volts, "pole": stated(pole, pole / 6), "gain_error": stated(4e-5, 3e-5)}
            for volts, pole in POLES[name].items()
        ]
        for own in meter["range"]:
            own |= {"zero": stated(1e12), "dielectric_loss": stated(0)}
        gain = stated(APERTURE_GAINS[name], 9e-6)
        meter["aperture_gain"] = [{"aperture": t, "gain_error": gain} for t in (1e-6, 300e-6)]
        meter["aperture_gain"].append({"aperture": 0.1, "gain_error": stated(0)})
    data["meter"][0] |= {
        "mutual_resistance": stated(30e-6, 1e-4),
        "mutual_inductance": stated(-80e-9, 1e-7),
    }
    data["meter"][1] |= {
        "leakage_conductance": stated(0, 1e-11),
        "leakage_capacitance": stated(5e-11, 1e-10),
    }
    text = tomlkit.dumps(data).replace("[calibrator]\n", "[calibrator]\n# Müller's, in room 4\n")
    return f"# Our bench.\n{text}# The end.\n"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("selfcal")
    file = folder / "bench.toml"
    file.write_text(known_bench(), encoding="utf-8")
    programme = plan_selfcal(load_bench(file))
    self_calibrate(programme, folder / "new.toml", folder / "raw", Operator(), like=file, seed=3)
    return folder


def test_each_comparison_is_the_ratio_of_two_poles_and_delays(done):
    table = load_bench(done / "new.toml").selfcal
    assert len(table.paths()) == 10

    def response(end, hertz):
        pole = POLES[end.meter][end.range]
        return cmath.exp(2j * math.pi * hertz * DELAYS[end.meter]) / (1 + 1j * hertz / pole)

    for each in table.comparison:
        assert each.response[0].phase.u < 4e-4
        assert each.response[-1].frequency > 5900
        for row in each.response:
            ratio = response(each.compared, row.frequency) / response(each.against, row.frequency)
            assert row.gain_error.value == pytest.approx(abs(ratio) - 1, abs=4 * row.gain_error.u)
            degrees = math.degrees(cmath.phase(ratio))
            assert row.phase.value == pytest.approx(degrees, abs=4 * row.phase.u)


def test_gain_against_aperture_and_leakage_are_found(done):
    voltage, current = load_bench(done / "new.toml").selfcal.meter
    for meter in (voltage, current):
        assert [row.aperture for row in meter.aperture_gain] == [10e-6, 26.5e-6, 100e-6]
        for row in meter.aperture_gain:
            assert row.gain_error.value == pytest.approx(APERTURE_GAINS[meter.name], abs=3e-6)
            assert 1e-6 <= row.gain_error.u < 3e-6
    for found, true in (
        (voltage.mutual_resistance, 30e-6),
        (voltage.mutual_inductance, -80e-9),
        (current.leakage_capacitance, 5e-11),
    ):
        assert found.value == pytest.approx(true, rel=0.15)
        assert found.u > abs(true) / 5
    assert current.leakage_conductance is None  # the file knows it better


def test_the_new_file_keeps_every_value_and_comment_and_the_same_instruments(done):
    before, after = ((done / name).read_text("utf-8") for name in ("bench.toml", "new.toml"))
    assert set(before.splitlines()) <= set(after.splitlines())
    data = tomllib.loads(after)
    assert data["simulation"].pop("seed") == 3
    assert data.pop("selfcal")["simulated"]
    assert data == tomllib.loads(before)
    assert "# No absolute gain is here" in after


def test_a_second_table_replaces_the_first_and_keeps_the_labs_comments(done, tmp_path):
    first = tmp_path / "first.toml"
    text = (done / "new.toml").read_text("utf-8")
    first.write_text(text.replace("level = 100\n", "level = 100\n# Red leads.\n", 1), "utf-8")
    old = load_bench(first)
    new = old.model_copy(update={"selfcal": old.selfcal.model_copy(update={"id": 'se"cond'})})
    write_bench(new, table_text(new.selfcal, first), tmp_path / "second.toml", first)
    second = (tmp_path / "second.toml").read_text("utf-8")
    assert load_bench(tmp_path / "second.toml") == new
    for once in ("[selfcal]", "# Red leads.", "# The end.", "# No absolute gain is here"):
        assert second.count(once) == 1, once


def test_the_raw_records_are_kept_and_verified(done, hil, tmp_path):
    raw = shutil.copytree(done / "raw", tmp_path / "raw")
    manifest = SelfcalFolder.open(raw).manifest
    assert manifest.state == "complete"
    assert manifest.id == load_bench(done / "new.toml").selfcal.id
    takes = plan_selfcal(manifest.bench).takes
    assert sorted(each.take for each in manifest.captures) == sorted(take.name for take in takes)
    assert len({take.name for take in takes}) == len(takes)
    assert read_record(raw / manifest.captures[5].file).point == manifest.captures[5].take
    assert hil("verify", raw) == (
        0,
        f"{raw}: all {len(takes) + 3} files match their checksums.\n",
        "",
    )
    (raw / manifest.captures[5].file).write_bytes(b"lost")
    assert hil("verify", raw)[:2] == (1, f"{manifest.captures[5].file}: changed\n")
    (raw / "selfcal.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 2"):
        SelfcalFolder.open(raw)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('name = "current meter"', 'name = "other"', "which this bench lacks"),
        ('against = { meter = "current meter"', 'against = { meter = "third"', "one path only"),
        ('function = "DCV", range = 1000 }', 'function = "DCV", range = 300 }', "no 300 V range"),
    ],
)
def test_a_table_that_is_not_of_this_bench_is_refused(done, tmp_path, old, new, cause):
    file = tmp_path / "edited.toml"
    file.write_text((done / "new.toml").read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=cause):
        load_bench(file)


def test_another_serial_number_is_another_meter(done):
    data = tomllib.loads((done / "new.toml").read_text("utf-8"))
    data["meter"][0]["serial"] = "B"
    validate(Bench, data, "bench")  # a number that is filled in later
    data["selfcal"]["meter"][0]["serial"] = "A"
    with pytest.raises(InputError, match="with serial 'A'"):
        validate(Bench, data, "bench")


@pytest.mark.parametrize(
    ("new", "out", "cause"),
    [
        ("bench.toml", "raw", "choose another --write-bench"),
        ("absent/new.toml", "raw", "no folder to write in"),
        ("new.toml", ".", "must lie outside"),
        ("new.toml", "bench.toml", "exists already"),
    ],
)
def test_a_bad_name_is_refused_before_anything_is_measured(hil, tmp_path, new, out, cause):
    file = shutil.copy(example("bench-simulated.toml"), tmp_path / "bench.toml")
    arguments = ("--bench", file, "--write-bench", tmp_path / new, "--out", tmp_path / out)
    status, _, errors = hil("selfcal", *arguments)
    assert status == 2
    assert cause in errors
    assert [each.name for each in tmp_path.iterdir()] == ["bench.toml"]


@pytest.mark.parametrize("changes", [{}, {"timer": True}, {"phases": 3}])
def test_every_range_is_reached_with_signals_that_fit(changes):
    own = bench(**changes)
    programme = plan_selfcal(own)
    assert not programme.omissions
    assert len(programme.ladder.rungs) == 5 * len(own.meter) - 1
    assert len(programme.couplings) == len(own.meter)
    for take in programme.takes:
        own.calibrator.sheet.choose_ranges(take.step.source, own.calibrator.options)
        wave = take.waveform
        peak = abs(wave.dc) + math.sqrt(2) * sum(rms for _, rms in wave.tones(1))
        for setup in take.step.meters:
            assert peak * take.transfers[setup.meter] <= setup.range * 1.001, take.name
    # A probe fits every meter, wherever its leads are.
    for probe in (probe for stage in programme.stages for probe in stage.probes):
        assert probe.step.highest_voltage < 5
        assert min(setup.range for setup in probe.step.meters) >= 10


def test_the_benchs_limits_hold_and_what_they_forbid_is_named():
    programme = plan_selfcal(bench(limits={"voltage": 8, "current": 0.3}))
    for take in programme.takes:
        assert take.waveform.rms <= (8 if take.channel.endswith("voltage") else 0.3)
    assert sorted(each.range for each in programme.ladder.unreached) == [1000, 1000]
    assert "voltage meter, DCV 1000 V is not compared" in programme.omissions[0]


def test_one_meter_cannot_calibrate_itself():
    with pytest.raises(InputError, match="two meters"):
        plan_selfcal(bench(meter=bench_data()["meter"][:1]))
