"""QCoDeS's own 34465A driver, unchanged, against the served bench. QCoDeS is not a dependency."""

import numpy as np
import pytest
import pyvisa

from hil.acquisition import simulate
from hil.config import example, load_bench

from .rig import V, phasors

keysight = pytest.importorskip("qcodes.instrument_drivers.Keysight")


def test_a_time_trace():
    bench = load_bench(example("bench-34465a.toml"))
    simulator = simulate(bench, seed=1)
    with simulator.serve() as server:
        source = pyvisa.ResourceManager("@py").open_resource(
            server.resource(bench.calibrator.resource)
        )
        source.write(f"{V}:RANG 0,5;STAT ON;MHAR:STAT ON;HARM1 5,0;:OUTP:STAT ON")
        source.query("*OPC?")
        simulator.sleep(10)
        address = server.resource(bench.meter[0].resource)
        meter = keysight.Keysight34465A("meter", address, visalib="@py", silent=True)
        try:
            meter.reset()
            meter.range(10)
            meter.autozero("OFF")
            meter.aperture_time(100e-6)
            meter.timetrace_dt(200e-6)
            meter.timetrace_npts(500)
            trace = meter.timetrace()
            assert meter.error() == (0, "No error")
        finally:
            meter.close()
            source.close()
    line, _, worst = phasors(trace, 5000, 50)
    assert trace.shape == (500,)
    assert np.abs(line[0]) == pytest.approx(5, rel=1e-3)
    assert worst < 0.1  # QCoDeS takes the timer's steps for exact
