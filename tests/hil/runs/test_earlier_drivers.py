import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from hil import HilError
from hil.runs import check_plan, replay_run, resume_run, run_plan
from hil.storage import RunFolder, read_record, write_record
from instruments import Playback
from tests.hil.benches import bench, plan
from tests.hil.runs.test_bus_replay import replays, rewrite

pytestmark = pytest.mark.usefixtures("no_certificate")
STORED = Path(__file__).parents[2] / "stored/format-1"


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(STORED / "run", tmp_path / "run")


def play(folder):
    replay_run(folder, folder.with_name("again"), bus=True)


def store(folder, number, change):
    run = RunFolder.open(folder)
    name = run.manifest.points[0].records[number]
    write_record(change(read_record(folder / name)), folder.with_name(f"{number}.h5"))
    run.write(name, folder.with_name(f"{number}.h5").read_bytes())
    run.save()


def test_a_format_1_run_replays_with_a_note(old, hil):
    status, _, error = hil("replay", old, "--out", old.with_name("again"), "--bus")
    assert status == 0
    assert "revision 1 of the drivers" in " ".join(error.split())


def test_a_format_1_run_that_is_resumed_today_replays(tmp_path):
    folder = shutil.copytree(STORED / "interrupted", tmp_path / "run")
    resume_run(folder)
    revisions = [each.revision for each in Playback.load(folder / "bus.jsonl")]
    assert revisions == [1, Playback.current_revision]
    assert replays(folder)


@pytest.mark.parametrize("key", ["counts", "scale", "range", "aperture", "temperature"])
def test_a_changed_channel_is_caught(old, key):
    def change(record):
        first, second = record.channels
        value = getattr(second, key)
        if key == "counts":
            value[500] += 1
        else:
            value *= 1 + 1e-6
        return replace(record, channels=(first, replace(second, **{key: value})))

    store(old, 1, change)
    with pytest.raises(HilError, match=rf"0001-002\.h5: .* other {key} of current meter"):
        play(old)


def test_a_changed_rate_is_caught(old):
    store(old, 0, lambda record: replace(record, sample_rate=4096.001))
    with pytest.raises(HilError, match="other sample_rate"):
        play(old)


def test_one_capture_cannot_stand_for_two(old):
    first = read_record(old / "records/point0001-001.h5")
    store(old, 1, lambda record: replace(record, channels=first.channels))
    with pytest.raises(HilError, match=r"0001-002\.h5: .* other counts"):
        play(old)


@pytest.mark.parametrize("copies", [[0], [1], [0, 1]])
def test_a_changed_block_is_caught(old, copies):
    def change(raw):
        entries = [json.loads(line) for line in raw.splitlines()]
        blocks = [each for each in entries if "base64" in each]
        for copy in copies:
            text = blocks[copy]["base64"]
            blocks[copy]["base64"] = text[:403] + ("B" if text[403] == "A" else "A") + text[404:]
        return "\n".join(map(json.dumps, entries)).encode()

    rewrite(old, change)
    with pytest.raises(HilError, match=r"0001-001\.h5: .* other counts of voltage meter"):
        play(old)


@pytest.mark.parametrize(("timer", "function"), [(False, "DCV"), (True, "DCV"), (False, "DSDC")])
def test_todays_runs_will_replay_under_later_drivers(tmp_path, monkeypatch, timer, function):
    checked = check_plan(plan(samples=512, function=function), bench(timer=timer))
    run_plan(checked, tmp_path / "run", seed=1)
    monkeypatch.setattr(Playback, "current_revision", Playback.current_revision + 1)
    assert replays(tmp_path / "run")


def test_a_later_revision_is_refused(old):
    rewrite(old, lambda raw: raw.replace(b'{"format": 1}', b'{"format": 1, "drivers": 999}'))
    with pytest.raises(HilError, match="revision 999 is newer"):
        play(old)
