"""The servers, as unmodified pyvisa-py and hand-written clients see them."""

import socket
import struct
import time
from contextlib import ExitStack, suppress

import numpy as np
import pytest
import pyvisa
from hypothesis import given, settings
from hypothesis import strategies as st
from pyvisa.constants import StatusCode
from pyvisa_py.tcpip import Vxi11CoreClient

import instruments as ins
from instruments.sim import BenchSpec, CalibratorSpec, MeterSpec, SimulatedBench

SOURCE, METER = "GPIB0::18::INSTR", "GPIB0::22::INSTR"
SPEC = BenchSpec(CalibratorSpec(SOURCE), (MeterSpec("U", METER, "L1.voltage"),))
TEN_VOLTS = "SOUR:PHAS1:VOLT:RANG 0,10;STAT ON;MHAR:HARM1 10,0;:OUTP:STAT ON"
LONG_BURST = "PRESET DIG;INBUF {};TIMER 0.1;NRDGS 1500,TIMER;TRIG AUTO;MEM FIFO;TARM SGL"
END, TERMCHAR = 8, 128
both = pytest.mark.parametrize("prologix", [False, True], ids=["vxi11", "prologix"])


class Lab(ExitStack):
    def serve(self, prologix=False, realtime=False, spec=SPEC):
        self.bench = SimulatedBench(spec, seed=1, realtime=realtime)
        self.server = self.enter_context(self.bench.serve(prologix=prologix))
        self.manager = pyvisa.ResourceManager("@py")
        return self

    def open(self, resource):
        if self.server.interface:
            self.enter_context(self.manager.open_resource(self.server.interface))
        return self.enter_context(self.manager.open_resource(self.server.resource(resource)))

    def link(self, resource):
        bus = self.enter_context(ins.Bus(self.manager, interface=self.server.interface))
        return bus.link("it", self.server.resource(resource))

    def socket(self):
        return self.enter_context(socket.create_connection(("127.0.0.1", self.server.port), 5))

    def core(self, name="gpib0,22"):
        client = Vxi11CoreClient("127.0.0.1", self.server.port)
        self.callback(client.close)
        return client, client.create_link(1, 0, 0, name)[1]

    def adapter(self, lines):
        """All that a Prologix adapter says in answer to `lines`."""
        connection = self.socket()
        connection.sendall(lines + b"\n++ver\n")
        heard = b""
        while not heard.endswith(b"SIMULATED\r\n"):
            heard += connection.recv(65536) or pytest.fail("the adapter hung up")
        return heard[: heard.rindex(b"Prologix")]


@pytest.fixture
def lab():
    with Lab() as lab:
        yield lab


@both
def test_an_output_left_on_stays_on(lab, prologix):
    lab.serve(prologix)
    source = lab.open(SOURCE)
    assert source.query(TEN_VOLTS + ";STAT?").strip() == "1"
    source.close()
    assert lab.link(SOURCE).query("OUTP:STAT?") == "1"
    assert lab.bench.output_on


@both
@pytest.mark.parametrize("state", ["power-on", "OFF", "ON", "unread"])
@pytest.mark.parametrize("realtime", [False, True])
def test_connecting_from_any_state(lab, prologix, state, realtime):
    lab.serve(prologix, realtime)
    other = lab.bench.resource_manager().open_resource(METER)
    if state == "unread":
        other.write("PRESET DIG;SWEEP 2E-5,500;TRIG AUTO;MEM FIFO;TARM SGL;RMEM 1,500")
        other.read_bytes(7)
    elif state != "power-on":  # with INBUF OFF, the meter holds the bus
        other.write_raw(LONG_BURST.format(state).encode())
        assert not other.read_stb() & 16
    link = lab.link(METER)
    assert ins.create_digitizer("3458A", link).connect().model == "3458A"
    assert (link.query("ERR?"), link.query("MCOUNT?")) == ("0", "0")


@both
@pytest.mark.parametrize("realtime", [False, True])
def test_a_poll_ends_a_burst_unless_in_real_time(lab, prologix, realtime):
    link = lab.serve(prologix, realtime).link(METER)
    link.write("END ALWAYS;" + LONG_BURST.format("ON"))
    assert [link.serial_poll() & 16 for _ in range(2)] == [0, 0 if realtime else 16]
    assert (lab.bench.now() > 149) != realtime


def test_wall_time_counts_once_served(lab):
    before = lab.serve().bench.now()
    time.sleep(0.05)
    assert lab.bench.now() - before > 0.03


@both
def test_a_hang_up_is_a_lost_connection_and_not_a_timeout(lab, prologix, monkeypatch):
    link = lab.serve(prologix).link(SOURCE)
    device = lab.bench._ports[SOURCE]._device
    with monkeypatch.context() as patch:
        patch.setattr(device, "address_to_talk", lab.server.drop_connections)
        with pytest.raises(ins.ConnectionLost, match="closed the connection"):
            link.query("*IDN?")
    link.clear()
    assert "SIMULATED" in link.query("*IDN?")


@both
def test_rubbish_harms_nobody_else(lab, prologix):
    link = lab.serve(prologix).link(SOURCE)
    call = struct.pack(">5I", 1, 0, 2, 0x0607AF, 1)

    def framed(procedure, data):
        record = call + struct.pack(">I", procedure) + bytes(16) + data
        return struct.pack(">I", 1 << 31 | len(record)) + record

    words = st.sampled_from(
        ["addr", "read", "spoll", "trg", "eos", "", "-1", "99", "²", "9" * 5000]
    )
    commands = st.lists(words).map(lambda line: f"++{' '.join(line)}\n".encode())

    @settings(max_examples=40)
    @given(st.binary() | commands | st.builds(framed, st.integers(0, 27), st.binary()))
    def send(rubbish):
        with lab.socket() as connection, suppress(OSError):
            connection.sendall(rubbish)
            connection.shutdown(socket.SHUT_WR)
            while connection.recv(4096):
                pass
        assert "SIMULATED" in link.query("*IDN?")

    send()


def test_instruments_without_a_free_gpib_address_get_one(lab):
    meters = (MeterSpec("U", "GPIB1::1::INSTR", "L1.voltage"),)
    meters += (MeterSpec("I", "TCPIP::meter::5025::SOCKET", "L1.current"),)
    lab.serve(True, spec=BenchSpec(CalibratorSpec("GPIB0::1::INSTR"), meters))
    served = [lab.server.resource(r) for r in ("GPIB::1", *(m.resource for m in meters))]
    assert served == [f"GPIB0::{address}::INSTR" for address in (1, 2, 3)]


def test_gateway_says_why_a_read_ended(lab):
    client, link = lab.serve().core()
    assert client.device_write(link, 1000, 0, END, b"RESET;TARM HOLD;END ON;ID?") == (0, 26)
    assert client.device_read(link, 2, 1000, 0, 0, 0) == (0, 1, b"HP")
    assert client.device_read(link, 99, 1000, 0, TERMCHAR, 13) == (0, 2, b"3458A\r")
    assert client.device_read(link, 1, 1000, 0, TERMCHAR, 10) == (0, 7, b"\n")
    client.device_write(link, 1000, 0, END, b"END OFF;ID?")
    assert client.device_read(link, 99, 20, 0, 0, 0) == (15, 0, b"HP3458A\r\n")


def test_gateway_refuses_unknown_devices_and_links(lab):
    client, link = lab.serve().core()
    assert [client.create_link(1, 0, 0, name)[0] for name in ("gpib0,9", "inst0")] == [3, 3]
    assert lab.core()[0].device_clear(link, 0, 0, 0) == 4  # another client's
    assert [client.destroy_link(link) for _ in range(2)] == [0, 4]


def test_gateway_joins_fragments(lab):
    connection = lab.serve().socket()
    call = struct.pack(">14I", 7, 0, 2, 0x0607AF, 1, 10, 0, 0, 0, 0, 1, 0, 0, 8) + b"gpib0,22"
    connection.sendall(struct.pack(">I", 9) + call[:9])
    connection.sendall(struct.pack(">I", 1 << 31 | len(call) - 9) + call[9:])
    with connection.makefile("rb") as stream:
        assert struct.unpack(">11I", stream.read(44))[:8] == (1 << 31 | 40, 7, 1, 0, 0, 0, 0, 0)


def test_a_meter_at_power_on_sends_no_end(lab):
    with pytest.raises(pyvisa.VisaIOError) as failure:
        lab.serve().open(METER).query("ID?")
    assert failure.value.error_code == StatusCode.error_timeout


def test_a_lock_keeps_others_out_until_its_holder_goes(lab):
    first, mine = lab.serve().core()
    second, theirs = lab.core()
    assert (first.device_lock(mine, 0, 0), second.device_lock(theirs, 1, 30)) == (0, 11)
    assert (second.device_clear(theirs, 0, 0, 0), second.device_unlock(theirs)) == (11, 12)
    assert (first.device_clear(mine, 0, 0, 0), first.device_unlock(mine)) == (0, 0)
    assert first.device_lock(mine, 0, 0) == 0
    first.close()
    assert second.device_lock(theirs, 1, 4000) == 0


def test_a_vanished_reader_takes_nobody_s_reply(lab):
    client, link = lab.serve().core("gpib0,18")
    read = (9, 0, 2, 0x0607AF, 1, 12, 0, 0, 0, 0, link, 99, 0xFFFFFFFF, 0, 0, 0)
    client.sock.sendall(struct.pack(">17I", 1 << 31 | 64, *read))
    client.sock.shutdown(socket.SHUT_WR)
    client.sock.settimeout(5)
    while client.sock.recv(4096):  # the server gives the endless read up
        pass
    assert "SIMULATED" in lab.open(SOURCE).query("*IDN?")


@both
def test_a_bus_trigger_takes_readings(lab, prologix):
    meter = lab.serve(prologix).open(METER)
    meter.write("PRESET NORM;END ON;NPLC 0.1;TRIG HOLD;NRDGS 3,AUTO;MEM FIFO")
    meter.assert_trigger()
    assert float(meter.query("MCOUNT?")) == 3


@pytest.mark.parametrize(
    ("lines", "answer"),
    [
        (b"++addr 22 96\r\n++addr\n++read_tmo_ms\n++eos 2\n++eos", b"22 96\r\n500\r\n2\r\n"),
        (b"++addr 31\n++read_tmo_ms 3001\n++what", b"Unrecognized command\r\n" * 3),
        (b"++addr 9\nID?\n++read eoi\n++spoll", b""),
        (b"ID?", b""),
        (b"++auto 1\nID?", b"HP3458A\r\n"),
        (b"ID?\nID?\n++read eoi", b"HP3458A\r\n"),
        (b"REV?\nID?\n++read", b"HP3458A\r\n"),
        (b"ID?\n++read 52", b"HP34"),
        (b"++eot_enable 1\n++eot_char 42\nID?\n++read eoi", b"HP3458A\r\n*"),
        (b"++eos 3\n++eoi 0\nID?\n++read eoi", b""),
        (b"++eos 3\n++eoi 0\nID?\x1b\n\n++read eoi", b"HP3458A\r\n"),
        (b"I+D?\n++read eoi", b"HP3458A\r\n"),
        (b"I\x1b+D?\n++read eoi", b""),
        (b"ID?\n++clr\n++read eoi", b""),
        (b"++mode 0\nID?\n++read eoi", b""),
        (b"CSB\n++spoll\n++spoll 18\n++srq", b"16\r\n0\r\n0\r\n"),
    ],
)
def test_adapter_commands(lab, lines, answer):
    assert lab.serve(True).adapter(b"++addr 22\nRESET;TARM HOLD;END ON\n" + lines) == answer


def test_adapter_gives_up_on_a_slow_reply(lab):
    ask = b"++addr 22\nPRESET NORM;END ON;NPLC 10\n++read_tmo_ms %d\n++read eoi\n++clr"
    assert lab.serve(True).adapter(ask % 50) == b""
    assert abs(float(lab.adapter(ask % 1000))) < 1e-3


def test_an_endless_stream_gives_way_to_the_next_command(lab):
    readings = lab.serve(True).adapter(b"++addr 22\n++read_tmo_ms 3000\n++read eoi").split()
    assert len(readings) > 3
    assert np.abs(np.array(readings[:-1], float)).max() < 1e-3
