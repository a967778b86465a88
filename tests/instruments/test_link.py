import base64
import json
import socket
import subprocess
import sys
import threading

import pytest
import pyvisa
from hypothesis import given
from hypothesis import strategies as st

from instruments import (
    Bus,
    BusTimeout,
    Cancelled,
    ConnectionLost,
    GarbledReply,
    Playback,
    ShortTransfer,
    Transcript,
    wait,
)

from .scripted import Script, Time, timeout

HEADER = {"format": 2, "drivers": Playback.current_revision}


def ask_number(reply):
    return Script(("m X?", reply)).link("m").query_number("X?")


@pytest.mark.parametrize(
    ("reply", "value"),
    [(" 7.14624294E+00", 7.14624294), ("-15.0394468E-06", -15.0394468e-6), (".1", 0.1)],
)
def test_numbers_in_the_makers_forms(reply, value):
    assert ask_number(reply) == value


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_survives(value):
    assert ask_number(f"{value:+.17E}") == value


@pytest.mark.parametrize(
    "reply", ["", "nan", "inf", "1_0", "1E999", "1,2", "1.2.3", "1 V", b"1.5", b"\x001\r\n"]
)
def test_garbage_and_cut_replies_are_not_numbers(reply):
    with pytest.raises(GarbledReply, match=r"^m: garbled .*'X\?'"):
        ask_number(reply)


@given(st.binary(min_size=1, max_size=12))
def test_arbitrary_bytes_are_refused_or_read_as_python_reads_them(reply):
    try:
        value = ask_number(reply + b"\n")
    except GarbledReply:
        return
    assert value == float(reply.split(b"\n")[0])


@pytest.mark.parametrize(
    ("fault", "error", "opened"),
    [
        (timeout(), BusTimeout, 1),
        (TimeoutError(), BusTimeout, 1),
        (ConnectionResetError("reset"), ConnectionLost, 2),
        (EOFError(), ConnectionLost, 2),
    ],
)
def test_faults_are_named_and_a_broken_link_opens_again(fault, error, opened):
    with Script(("m A", fault), "m B") as script:
        link = script.link("m")
        with pytest.raises(error) as raised:
            link.write("A")
        link.write("B")
    assert (raised.value.instrument, raised.value.command) == ("m", "A")
    assert len(script.opened) == opened


def test_a_second_command_cannot_hide_in_the_first():
    with pytest.raises(ValueError, match="one-line"):
        Script().link("m").write("DISP MSG,a\nRESET")


def test_the_transcript_holds_every_byte_and_failure(tmp_path):
    path, block = tmp_path / "bus.jsonl", b"\n\r\x1b+\xff"
    steps = ["m <clear>", ("m ID?", "HP3458A"), ("m <poll>", 16), ("m RMEM 1,3", block)]
    with Transcript(path) as transcript:
        link = Script(*steps, transcript=transcript).link("m")
        link.clear()
        link.query("ID?")
        link.serial_poll()
        link.write("RMEM 1,3")
        with pytest.raises(ShortTransfer, match="5 of 6 bytes"):
            link.read_block(6)
    header, *entries = map(json.loads, path.read_text(encoding="ascii").splitlines())
    assert header == HEADER
    assert [entry["op"] for entry in entries] == [
        *("open", "clear", "write", "read", "poll", "write", "read")
    ]
    assert [entry["text"] for entry in entries[2:4]] == ["ID?\n", "HP3458A\r\n"]
    assert entries[4]["status"] == 16
    assert (base64.b64decode(entries[6]["base64"]), entries[6]["error"]) == (block, "timeout")


def test_a_transcript_is_continued_after_a_torn_line(tmp_path):
    path = tmp_path / "bus.jsonl"
    path.write_bytes(b'{"format": 1}\n{"t": 0.')
    Transcript(path).close()
    assert path.read_bytes() == b'{"format": 1}\n{"t": 0.\n%s\n' % json.dumps(HEADER).encode()


def test_a_full_disk_does_not_stop_commands(tmp_path):
    class Full:
        closed = False

        def write(self, data):
            raise OSError(28, "No space left on device")

    transcript = Transcript(tmp_path / "bus.jsonl")
    transcript.close()
    transcript._file = Full()
    with Script("c OUTP:STAT OFF", transcript=transcript) as script:
        script.link("c").write("OUTP:STAT OFF")
    assert transcript.failure.errno == 28


def test_a_wait_ends_soon_after_it_is_cancelled():
    cancel = threading.Event()

    class Interrupting(Time):
        def sleep(self, seconds):
            super().sleep(seconds)
            if self.seconds > 1:
                cancel.set()

    time = Interrupting()
    with pytest.raises(Cancelled):
        wait(time, 150, cancel)
    assert 1 < time.now() < 1.2


def test_the_package_does_not_import_the_simulator():
    code = "import instruments, sys; sys.exit('instruments.sim' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_prologix_through_pyvisa_py():
    """No `++read` follows a poll, blocks keep their line feeds, and a hang-up is noticed."""
    lines, block, hung_up = [], b"\n\r\x1b+\n\x00", threading.Event()

    def adapter(server):
        connection, _ = server.accept()
        with connection, connection.makefile("rb") as stream:
            for line in stream:
                lines.append(line.strip().decode())
                if lines[-1] == "++spoll":
                    connection.sendall(b"16\r\n")
                elif lines[-1] == "++read eoi":
                    connection.sendall(b"HP3458A\r\n" if lines[-2] == "ID?" else block)
                elif lines[-1] == "BYE":
                    break
        hung_up.set()

    manager = pyvisa.ResourceManager("@py")
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=adapter, args=(server,), daemon=True).start()
        interface = f"PRLGX-TCPIP0::127.0.0.1::{server.getsockname()[1]}::INTFC"
        with Bus(manager, interface=interface) as bus:
            link = bus.link("m", "GPIB0::22::INSTR")
            assert link.query("ID?") == "HP3458A"
            link.write("TARM SGL")
            assert link.serial_poll() == 16
            link.write("RMEM 1,3")
            assert link.read_block(6) == block
            link.write("BYE")
            assert hung_up.wait(5)
            with pytest.raises(ConnectionLost, match="closed the connection"):
                link.write("TARM HOLD")
    assert lines[lines.index("++savecfg 0") + 1 :] == [
        *("++read_tmo_ms 3000", "++eos 2"),
        *("++addr 22", "ID?", "++read eoi", "TARM SGL", "++spoll", "RMEM 1,3", "++read eoi", "BYE"),
    ]
