"""A changed measurement model or default is never silent."""

import json
import math
import shutil
from pathlib import Path
from unittest.mock import Mock

import pytest

from hil import InputError, InputWarning
from hil.acquisition import Operator
from hil.captures import reopen, save_capture
from hil.config import Meter, Stated
from hil.runs import check_plan, load_results, replay_run, resume_run, run_plan
from hil.storage import RunFolder
from hil.views import open_path
from tests.hil.benches import POWER, bench, bench_data, plan

pytestmark = pytest.mark.usefixtures("no_certificate")

STORED = Path(__file__).parents[2] / "stored/format-1"
METERS = [each | {"range": []} for each in bench_data()["meter"]]
NEW_MODEL = "measurement model 3 in place of 1"
RANGE = f"{METERS[0]['name']}, DCV 1000 V"


@pytest.fixture
def revise(monkeypatch):
    """Stand in for a later release, whose data sheet has other figures for the 1000 V range."""
    corrections = Meter.corrections

    def revise(**figures):
        def revised(meter, function, volts):
            found = corrections(meter, function, volts)
            if volts != 1000:
                return found
            return found.model_copy(update=figures | {"assumed": (*found.assumed, *figures)})

        monkeypatch.setattr(Meter, "corrections", revised)

    return revise


@pytest.fixture
def source(tmp_path):
    run_plan(check_plan(plan(repeats=1), bench(meter=METERS)), tmp_path / "source", seed=1)
    return tmp_path / "source"


def changes(source, out):
    replay_run(source, out)
    return RunFolder.open(out).manifest.source.changes


def test_a_run_stores_the_model_and_the_defaults_that_it_used(source, tmp_path):
    stored = json.loads((source / "run.json").read_bytes())
    assert (stored["format"], stored["basis"]["model_version"]) == (2, 3)
    figures = stored["basis"]["defaults"][RANGE]
    assert figures["gain"] == {"value": 0, "u": pytest.approx(50e-6 / math.sqrt(3))}
    assert set(figures) == {
        *("gain", "offset", "input pole", "drift", "temperature", "self-heating"),
        *("dielectric loss", "settling tail", "linearity", "spurs", "hum"),
    }
    assert changes(source, tmp_path / "again") == []


@pytest.mark.parametrize(
    ("figures", "change"),
    [
        (
            {"gain_error": Stated(value=0, u=1e-5)},
            "gain of {}: 0 (u = 1e-05) in place of 0 (u = 2.88675e-05)",
        ),
        ({"zero": Stated(value=1e6, u=1)}, "input zero of {}: 1000000 (u = 1) in place of none"),
        ({"pole": None}, "input pole of {}: none in place of 36000 (u = 6235.38)"),
    ],
)
def test_a_replay_lists_a_changed_default(source, tmp_path, revise, figures, change):
    revise(**figures)
    assert changes(source, tmp_path / "again") == [f"default {change.format(RANGE)}"]


def test_a_replay_lists_a_changed_model(source, tmp_path, monkeypatch):
    monkeypatch.setattr("hil.runs._basis.MODEL_VERSION", 4)
    assert changes(source, tmp_path / "again") == ["measurement model 4 in place of 3"]


def test_a_run_of_format_1_is_compared_with_what_its_release_had(source, tmp_path, revise):
    run = RunFolder.open(source)
    run.manifest.basis = None
    run.save()
    text = run.manifest_file.read_text(encoding="utf-8").replace('"format": 2', '"format": 1', 1)
    run.manifest_file.write_text(text, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RunFolder, "refuse_damaged", Mock())  # the seal, broken above
        assert changes(source, tmp_path / "same") == [NEW_MODEL]
        revise(offset=Stated(value=0, u=1e-3))
        _, change = changes(source, tmp_path / "revised")
    assert change.endswith("0 (u = 0.001) in place of 0 (u = 0.000288675)")


def test_results_of_format_1_have_no_signs_until_they_are_replayed(tmp_path):
    old = shutil.copytree(STORED / "run", tmp_path / "old")
    with pytest.raises(InputError, match="replay the run"):
        load_results(RunFolder.open(old)).uncertain(0, "frequency")
    assert changes(old, tmp_path / "new") == [NEW_MODEL]
    assert load_results(RunFolder.open(tmp_path / "new")).uncertain(0, "frequency").u > 0


def test_a_resume_tells_the_operator_and_the_certificate(tmp_path, revise):
    checked = check_plan(plan(POWER, POWER | {"name": "next"}, repeats=1), bench(meter=METERS))
    with pytest.raises(InputError):
        run_plan(checked, tmp_path / "run", seed=1, on_result=Mock(side_effect=InputError("stop")))
    revise(gain_error=Stated(value=0, u=1e-5))
    operator = Operator()
    operator.warn = Mock()
    resume_run(tmp_path / "run", operator)
    manifest = RunFolder.open(tmp_path / "run").manifest
    (warning,) = (text for text in manifest.warnings if f"gain of {RANGE}" in text)
    operator.warn.assert_any_call(warning)
    assert manifest.basis.defaults[RANGE]["gain"].u == 1e-5


def test_a_reopened_capture_warns(source, tmp_path, revise):
    record = source / "records/point0001-001.h5"
    taken = reopen(record)
    save_capture(tmp_path / "saved.h5", taken.records, taken.bench, taken.analysis)
    assert reopen(tmp_path / "saved.h5").changes == ()
    with pytest.warns(InputWarning, match=NEW_MODEL):
        reopen(STORED / "capture.h5")
    revise(gain_error=Stated(value=0, u=1e-5))
    for path in (record, tmp_path / "saved.h5"):
        with pytest.warns(InputWarning, match="default gain"):
            taken = reopen(path)
        assert taken.inspect().warnings[0].code == "default_changed"
    with pytest.warns(InputWarning):
        shown = open_path(tmp_path / "saved.h5").entries[0].load()
    assert shown.results.points[0].warning_codes == ("default_changed",)
    assert open_path(source).entries[0].load().taken.changes
