import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hil import HilError, InputError
from hil._simulated import SIMULATED
from hil.captures import save_capture
from hil.readers import Channel, Gap, Recording, read_recording
from hil.recordings import measure
from hil.runs import check_plan, run_plan
from hil.storage import RunFolder
from hil.views import compare, export_measurement, export_samples, open_path
from tests.hil import benches

RATE, HERTZ = 2000.0, 50.3


def three_phases(names="abc"):
    angle = 2 * np.pi * HERTZ * np.arange(600) / RATE
    noise = np.random.default_rng(1).normal(0, 1e-4, (3, 600))
    waves = [(n + 1) * np.cos(angle - n * 2 * np.pi / 3) + noise[n] for n in range(3)]
    return Recording(Path("x"), RATE, tuple(map(Channel, names, "VVV", waves)))


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_every_method_finds_the_chosen_phase():
    trials = list(compare(three_phases(), 2, phases=(1, 2, 3)))
    assert trials[0].method == "auto"
    assert {"4psf", "tiwls"} <= {trial.method for trial in trials}
    for trial in trials:
        assert trial.result.frequency == pytest.approx(HERTZ, abs=0.02)
        assert trial.result.fundamental_rms == pytest.approx(2 / np.sqrt(2), rel=1e-3)
        assert trial.result.phase == pytest.approx(-120, abs=1)
        assert trial.difference == trial.result.frequency - trials[0].result.frequency
        assert trial.seconds > 0


def test_a_refusal_is_a_row_with_its_reason():
    flat = Recording(Path("x"), RATE, (Channel("a", "V", np.ones(100)),))
    trials = list(compare(flat, 1, phases=(1,)))
    assert "tiwls" not in {trial.method for trial in trials}
    assert {(t.result.frequency, t.difference, t.seconds) for t in trials} == {(None, None, None)}
    assert all("constant" in trial.remarks[0] for trial in trials)


def test_exported_samples_stay_marked_as_simulated(tmp_path):
    export_samples(tmp_path / "s.csv", replace(three_phases(), warnings=(SIMULATED,)), [1])
    assert open_path(tmp_path / "s.csv").simulated


def test_exported_samples_read_back_exactly(tmp_path):
    recording = replace(three_phases(), warnings=('doubt, =1+1;\n"more"',))
    export_samples(tmp_path / "s.csv", recording, [3, 1], slice(100, 400))
    (back,) = read_recording(tmp_path / "s.csv")
    assert back.sample_rate == pytest.approx(RATE, rel=1e-12)
    assert [channel.unit for channel in back.channels] == ["V", "V"]
    assert np.array_equal(back.channels[0].samples, recording.channels[2].samples[100:400])
    assert rows(tmp_path / "s.csv")[0] == ["# doubt =1+1 more"]


def test_names_never_become_formulas(tmp_path):
    recording = three_phases(["=1+1", " @x", "-y"])
    export_samples(tmp_path / "s.csv", recording, [1, 2, 3])
    assert rows(tmp_path / "s.csv")[0][1:] == ["'=1+1 (V)", "' @x (V)", "'-y (V)"]
    export_measurement(tmp_path / "m.csv", measure(recording, method="ipdft"))
    head, first, second, _ = rows(tmp_path / "m.csv")
    assert first[head.index("name")] == "'=1+1"
    assert float(second[head.index("phase_deg")]) == pytest.approx(-120, abs=0.1)


def test_a_gap_is_not_hidden_and_a_bad_folder_is_named(tmp_path):
    recording = replace(three_phases(), gaps=(Gap(200, "line 201"),))
    with pytest.raises(InputError, match="gap before sample 200"):
        export_samples(tmp_path / "s.csv", recording, [1])
    with pytest.raises(HilError, match=r"s\.csv: cannot be written"):
        export_samples(tmp_path / "absent" / "s.csv", recording, [1], slice(200, None))
    assert not list(tmp_path.iterdir())


def test_captures_and_runs_keep_bad_records_from_giving_numbers(tmp_path):
    plan, bench = benches.plan(), benches.bench()
    run_plan(check_plan(plan, bench), tmp_path / "run", seed=1)
    run = RunFolder.open(tmp_path / "run")
    records = run.records(0)

    save_capture(tmp_path / "c.h5", records, bench, plan.analysis)
    capture = open_path(tmp_path / "c.h5")
    power = capture.entries[0].load().results.points[0].quantities["L1.active_power"]
    assert capture.simulated
    assert power.value == pytest.approx(230 * 5 * 0.5, rel=1e-3)

    voltage = records[0].channels[0]
    counts = voltage.counts.copy()
    counts[7] = {"SINT": 2**15 - 1, "DINT": 2**31 - 1}[voltage.format]
    channels = (replace(voltage, counts=counts), *records[0].channels[1:])
    run.add_rejected(0, replace(records[0], channels=channels))
    (point,) = open_path(run.path / "run.json").entries
    assert [each.state for each in point.children] == ["", "", "rejected"]
    rejected = point.children[2].load().recording
    assert list(np.flatnonzero(np.isnan(rejected.channels[0].samples))) == [7]
    assert "rejected" in rejected.warnings[-1]
    assert open_path(run.path / "records/point0001-rejected001.h5").entries[0].doubtful

    for name in ("results.json", "records/point0001-002.h5"):
        with (run.path / name).open("ab") as file:
            file.write(b" ")
    opened = open_path(run.path)
    loaded = opened.entries[0].load()
    assert len(opened.faults) == 2
    assert (loaded.results, loaded.taken) == (None, None)
    with pytest.raises(InputError, match="changed since"):
        opened.entries[0].children[1].load()
    with pytest.raises(InputError, match="never replaces"):
        capture.check_target(run.path / "results.csv")
