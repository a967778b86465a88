"""Whole runs through pyvisa-py and a socket."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest
import pyvisa
from pyvisa_py.prologix import PrologixTCPIPIntfcSession

import instruments
from hil import HilError
from hil.acquisition import OutputMayBeLive, simulate, write_served_bench
from hil.config import example, load_bench
from hil.runs import check_plan, run_plan
from hil.storage import RunFolder
from instruments._time import WallTime
from tests.hil.benches import POWER, bench_data, plan, quantities, save

pytestmark = pytest.mark.usefixtures("no_certificate")
both = pytest.mark.parametrize("prologix", [False, True], ids=["vxi11", "prologix"])


@contextmanager
def served(folder, original, prologix):
    bench = load_bench(original)
    simulator = simulate(bench, 7)
    with simulator.serve(prologix=prologix) as server:
        write_served_bench(bench, original, server, folder / "served.toml")
        yield simulator, server, load_bench(folder / "served.toml")


def skip_waits(patch, simulator):
    def sleep(_, seconds):
        for adapter in PrologixTCPIPIntfcSession.boards.values():
            adapter.interface.sendall(b"++eoi\n")  # answered once it has caught up
            assert adapter.interface.recv(3) == b"1\r\n"
        simulator.sleep(seconds)

    patch.setattr(WallTime, "sleep", sleep)


@pytest.mark.parametrize(("timer", "phases"), [(False, 1), (True, 1), (False, 3), (True, 3)])
def test_every_transport_gives_the_same_results(tmp_path, monkeypatch, timer, phases):
    original = save(tmp_path / "bench.toml", bench_data(timer=timer, phases=phases))
    lines = {f"L{n}": POWER["L1"] for n in range(1, phases + 1)}
    the_plan = plan(POWER | lines, sample_rate=16384, samples=2048)
    run_plan(check_plan(the_plan, load_bench(original)), tmp_path / "direct", seed=7)
    expected = quantities(tmp_path / "direct")
    assert expected[0][f"L{phases}.active_power"]["value"] == pytest.approx(575, rel=1e-3)

    for prologix in (False, True):
        out = tmp_path / f"prologix {prologix}"
        with (
            served(tmp_path, original, prologix) as (simulator, _, bench),
            monkeypatch.context() as patch,
        ):
            if timer or phases > 1:  # one case waits in earnest; the others need not
                skip_waits(patch, simulator)
            results = run_plan(check_plan(the_plan, bench), out)
        assert results.simulated
        assert not simulator.output_on
        assert quantities(out) == expected
        for channel in RunFolder.open(out).records(0)[0].channels:
            assert set(channel.counts.tobytes()) >= {0x0A, 0x0D, 0x1B, 0x2B}


@both
def test_the_output_ends_off_after_a_dropped_connection(tmp_path, monkeypatch, prologix):
    original, live = example("bench-simulated.toml"), []
    read_readings = instruments.Link.read_readings
    with served(tmp_path, original, prologix) as (simulator, server, bench):

        def drop_and_read(*arguments, **options):
            live.append(simulator.output_on)
            server.drop_connections()
            return read_readings(*arguments, **options)

        monkeypatch.setattr(instruments.Link, "read_readings", drop_and_read)
        monkeypatch.setattr(WallTime, "sleep", lambda _, seconds: simulator.sleep(seconds))
        source = bench.calibrator.model_copy(update={"settling_time": 0})
        bench = bench.model_copy(update={"calibrator": source})
        try:
            run_plan(check_plan(plan(samples=512, repeats=1), bench), tmp_path / "run")
        except HilError as error:
            assert not isinstance(error, OutputMayBeLive)  # noqa: PT017
        assert live
        assert all(live)
        assert not simulator.output_on
    assert not RunFolder.open(tmp_path / "run").records(0)


def test_the_bench_file_keeps_comments_and_replaces_only_its_own(tmp_path, hil):
    original, written = example("bench-simulated.toml"), tmp_path / "served.toml"
    with served(tmp_path, original, True) as (_, server, bench):
        assert (bench.visa, bench.interface) == ("@py", server.interface)
    with served(tmp_path, written, False) as (_, server, bench):
        assert bench.interface is None
        assert bench.meter[0].resource == f"TCPIP::127.0.0.1,{server.port}::gpib0,22::INSTR"
    before, after = (path.read_text(encoding="utf-8") for path in (original, written))
    assert all(line[line.index("#") :] in after for line in before.splitlines() if "#" in line)
    assert "clocks the others.\n[clock]" in after
    assert after.count("hil sim serve") == 1

    written.write_text(before, encoding="utf-8")
    status, output, errors = hil("sim", "serve", "--write-bench", written)
    assert (status, output) == (2, "")
    assert "did not write it" in errors
    assert written.read_text(encoding="utf-8") == before


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize(
    ("options", "ending"), [([], signal.SIGINT), (["--prologix"], signal.SIGTERM)]
)
def test_the_command_prints_one_line_and_ends_cleanly(tmp_path, options, ending):
    written = tmp_path / "served.toml"
    command = [sys.executable, "-m", "hil", "sim", "serve", "--write-bench", written, *options]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            resources = json.loads(process.stdout.readline())
            bench, interface = load_bench(written), resources.pop("interface", None)
            assert interface == bench.interface
            assert resources["meter under test"] == bench.meter_under_test.resource
            assert all(resources[name] == it.resource for name, it in bench.instruments().items())
            with instruments.Bus(pyvisa.ResourceManager("@py"), interface=interface) as bus:
                assert "SIMULATED" in bus.link("source", resources["calibrator"]).query("*IDN?")
                process.send_signal(ending)
                output, errors = process.communicate(timeout=20)
        finally:
            with suppress(OSError):
                process.kill()
    assert (process.returncode, output) == (0, b"")
    assert b"Traceback" not in errors
