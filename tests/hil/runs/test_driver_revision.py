"""A bus replay trusts the drivers' revision to tell whether it can repeat a run's commands."""

import json
from pathlib import Path

import pytest

from hil.acquisition import Operator
from hil.runs import check_plan, run_plan
from instruments import Playback
from tests.hil.benches import POWER, bench, plan

pytestmark = pytest.mark.usefixtures("no_certificate")
DISTURBED = {
    "name": "disturbed",
    "frequency": 50,
    "L1": {
        "voltage": {
            "fundamental": 100,
            "harmonics": [{"order": 3, "percent": 5, "phase": 30}],
            "interharmonics": [{"frequency": 180, "percent": 2}],
        }
    },
}


def exchange(folder, checked):
    """A line for each turn of an instrument: what it was sent, without its replies."""
    operator = Operator()
    operator.wants_autocalibration = lambda *_: not checked.bench.clock
    run_plan(checked, folder, operator, seed=1)
    turns = []
    for entry in map(json.loads, (folder / "bus.jsonl").read_bytes().splitlines()):
        if entry.get("op") in ("write", "poll", "clear"):
            if not turns or turns[-1][0] != entry["instrument"]:
                turns.append((entry["instrument"], []))
            turns[-1][1].append(entry.get("text", entry["op"][0]).strip())
    return [f"{name}: {';'.join(sent)}" for name, sent in turns]


def test_the_exchange_is_the_one_of_this_revision(tmp_path):
    clocked = check_plan(plan(POWER, DISTURBED, repeats=1), bench())
    timed = check_plan(plan(function="DSDC", samples=512), bench(timer=True))
    found = exchange(tmp_path / "clocked", clocked) + exchange(tmp_path / "timed", timed)
    (tmp_path / "exchange.txt").write_text(
        "\n".join([f"revision {Playback.current_revision}", *found, ""]), encoding="ascii"
    )
    stored = Path(__file__).with_name("exchange.txt")
    assert (tmp_path / "exchange.txt").read_text("ascii") == stored.read_text("ascii"), (
        "The drivers' exchange has changed. Unless no release has had this revision yet, raise "
        f"DRIVER_REVISION in instruments/_transcript.py. Then copy {tmp_path / 'exchange.txt'} "
        f"over {stored}."
    )
