import json
import socket
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hil.runs._procedure
import instruments
from hil import HilError
from hil.acquisition import Operator, simulate
from hil.runs import check_plan, replay_run, resume_run, run_plan
from hil.storage import RunFolder
from tests.hil.benches import bench, plan, quantities
from tests.hil.runs.test_bus_faults import FaultyBus

pytestmark = pytest.mark.usefixtures("no_certificate")


def run(folder, operator=None):
    run_plan(check_plan(plan(), bench()), folder, operator, seed=1)
    return folder


def faulty(monkeypatch, fault, at):
    def build(*arguments):
        simulator = simulate(*arguments)
        if arguments[2] == 0:
            FaultyBus(simulator, fault, at)
        return simulator

    monkeypatch.setattr(hil.runs._procedure, "simulate", build)


def rewrite(folder, change):
    stored = RunFolder.open(folder)
    stored.write("bus.jsonl", change((folder / "bus.jsonl").read_bytes()))
    stored.save()


def replays(folder):
    out = folder.with_name("again")
    replay_run(folder, out, bus=True)
    return quantities(out) == quantities(folder)


def test_a_run_with_acal_replays_without_a_socket(tmp_path, monkeypatch):
    operator = Operator()
    operator.wants_autocalibration = lambda *_: True
    folder = run(tmp_path / "run", operator)
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    monkeypatch.setattr(socket.socket, "__init__", lambda *_, **__: pytest.fail("a socket"))
    assert replays(folder)
    assert before == {path: path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.parametrize("fault", ["timeout", "dropped connection", "interrupt", "dead bus"])
@pytest.mark.parametrize("at", [120, 260])
def test_faults_and_resumes_play_back(tmp_path, monkeypatch, fault, at):
    faulty(monkeypatch, fault, at)
    with suppress(HilError, KeyboardInterrupt):
        run(tmp_path / "run")
    resume_run(tmp_path / "run")
    assert b'"error"' in (tmp_path / "run/bus.jsonl").read_bytes()
    assert replays(tmp_path / "run")


def test_a_stopped_run_with_a_torn_line_plays_back(tmp_path):
    operator = Operator()
    operator.progress = lambda fraction, _: fraction > 0.7 and operator.stop.set()
    with pytest.raises(HilError):
        run(tmp_path / "run", operator)
    with (tmp_path / "run/bus.jsonl").open("ab") as file:
        file.write(b'{"t": 1, "instr')
    resume_run(tmp_path / "run")
    assert replays(tmp_path / "run")


@pytest.mark.parametrize("command", ["OUTP:STAT ON", "OUTP:STAT OFF"])
def test_the_first_difference_is_named(tmp_path, hil, command):
    folder = run(tmp_path / "run")
    head, _, tail = (folder / "bus.jsonl").read_bytes().rpartition(command.encode())
    rewrite(folder, lambda _: head + b"OTHER" + tail)
    status, _, error = hil("replay", folder, "--out", tmp_path / "again", "--bus")
    line = head.count(b"\n") + 1
    expected = f"line {line}: calibrator: expected 'OTHER', but the drivers sent '{command}'"
    assert status == 1
    assert expected in " ".join(error.split())
    assert "LIVE" not in error
    assert not (tmp_path / "again").exists()


def test_other_counts_are_named(tmp_path):
    def change(raw):
        entries = [json.loads(line) for line in raw.splitlines()]
        for block in [each for each in entries if "sha256" in each][:2]:  # both transfers
            block["sha256"] = block["sha256"][::-1]
        return "\n".join(map(json.dumps, entries)).encode()

    rewrite(run(tmp_path / "run"), change)
    with pytest.raises(HilError, match=r"001\.h5.*other counts"):
        replays(tmp_path / "run")


SMALL = b"""{"format": 1}
{"instrument": "m", "op": "open", "address": "GPIB0::1::INSTR"}
{"instrument": "m", "op": "write", "text": "ID?\\n"}
{"instrument": "m", "op": "read", "base64": "SFAK"}
{"instrument": "m", "op": "poll", "status": 16}
"""


def test_a_labs_own_test_through_an_adapter(tmp_path):
    (tmp_path / "bus").write_bytes(SMALL)
    (playback,) = instruments.Playback.load(tmp_path / "bus")
    adapter = "PRLGX-TCPIP0::127.0.0.1::1234::INTFC"
    with playback, instruments.Bus(playback.manager(), time=playback, interface=adapter) as bus:
        link = bus.link("m", "GPIB0::1::INSTR")
        assert (link.query("ID?"), link.serial_poll()) == ("HP", 16)


def test_a_newer_transcript_is_refused(tmp_path):
    (tmp_path / "bus").write_bytes(SMALL.replace(b": 1}", b": 3}"))
    with pytest.raises(instruments.TranscriptError, match="line 1: format 3 is newer"):
        instruments.Playback.load(tmp_path / "bus")


@settings(max_examples=150)
@given(
    st.integers(0, len(SMALL)),
    st.integers(0, 12),
    st.binary(max_size=4) | st.sampled_from([b"[]", b"null", b"\n", b'"', b"\\u00e9"]),
)
def test_a_mutated_transcript_loads_or_is_refused(tmp_path, at, cut, put):
    (tmp_path / "bus").write_bytes(SMALL[:at] + put + SMALL[at + cut :])
    try:
        outcome = bool(instruments.Playback.load(tmp_path / "bus"))
    except instruments.TranscriptError as error:
        outcome = str(error).startswith(str(tmp_path))
    assert outcome
