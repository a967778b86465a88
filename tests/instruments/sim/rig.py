"""A two-meter bench, driven through raw PyVISA with the fact sheet's own sequences."""

from contextlib import contextmanager

import numpy as np
import pytest
import pyvisa

from instruments.sim import (
    BenchSpec,
    CalibratorSpec,
    GeneratorSpec,
    MeterSpec,
    ShuntSpec,
    SimulatedBench,
    Stated,
)

V = "SOUR:PHAS1:VOLT"
C = "SOUR:PHAS1:CURR"
SHUNTS = (ShuntSpec("1 A", 1, Stated(0.8)), ShuntSpec("5 A", 5, Stated(0.16)))


def make_spec(u=None, i=None, source=None, timebase=0.0, shunts=SHUNTS, real=False, **switches):
    return BenchSpec(
        CalibratorSpec("GPIB0::18::INSTR", **(source or {})),
        (
            MeterSpec("U", "GPIB0::22::INSTR", "L1.voltage", **(u or {})),
            MeterSpec("I", "GPIB0::23::INSTR", "L1.current", **(i or {})),
        ),
        GeneratorSpec("GPIB0::10::INSTR", Stated(timebase)),
        shunts,
        **{"hidden_errors": real, "noise": real, "quantisation": real, **switches},
    )


class Rig:
    def __init__(self, seed=1, session=0, realtime=False, **options):
        self.bench = SimulatedBench(make_spec(**options), seed, session, realtime)
        self.manager = self.bench.resource_manager()
        self.source, self.clock, self.u, self.i = (
            self.manager.open_resource(f"GPIB0::{address}::INSTR") for address in (18, 10, 22, 23)
        )
        self.meters = self.u, self.i
        for meter in self.meters:
            meter.write("RESET;END ALWAYS")

    def set(self, *commands):
        for command in commands:
            self.source.write(command)
        assert code(self.source) == 0

    def power(self, *commands, volts=230, amperes=5, angle=-60, settle=2):
        self.set(
            f"{V}:RANG 0,{volts};STAT ON;MHAR:STAT ON;HARM1 {volts},0",
            f"{C}:RANG {amperes},{amperes};STAT ON;MHAR:STAT ON;HARM1 {amperes},{angle}",
            *commands,
            "OUTP:STAT ON",
        )
        self.bench.sleep(settle)

    def prepare(self, count, extra="", form="DINT", aperture=10e-6):
        for meter, volts in ((self.u, 1000), (self.i, 1)):
            meter.write(f"PRESET DIG;INBUF ON;DCV {volts};APER {aperture};TRIG AUTO")
            meter.write(f"MFORMAT {form};OFORMAT {form};NRDGS {count},EXT;MEM FIFO;{extra}")

    def prepare_clock(self, count, rate=8192):
        self.clock.write("OUTP1:LOAD INF;:FUNC PULS;FUNC:PULS:WIDT 1E-6")
        self.clock.write(f"VOLT:LOW 0;HIGH 4;:FREQ {rate};:TRIG:SOUR BUS")
        self.clock.write(f"BURS:MODE TRIG;NCYC {count};STAT ON;:OUTP1 ON")
        assert code(self.clock) == 0

    def arm(self, *meters):
        for meter in meters or self.meters:
            meter.write("TARM SGL")
        self.bench.sleep(0.05)

    def fire(self, seconds=2):
        self.clock.write("*TRG")
        self.bench.sleep(seconds)

    def capture(self, count=512, rate=8192, **settings):
        self.prepare_clock(count, rate)
        self.prepare(count, **settings)
        self.arm()
        self.fire(count / rate + 0.01)
        return fetch(self.u), fetch(self.i)

    def chain(self, count, timer, slave="TRIG EXT", master="TRIG AUTO"):
        self.prepare(count, "EXTOUT APER,NEG")
        self.u.write(f"TIMER {timer};NRDGS {count},TIMER;{master}")
        self.i.write(slave)
        self.arm(self.i, self.u)
        self.bench.sleep(count * timer + 0.1)


def counts(meter):
    number = int(meter.query("MCOUNT?"))
    kind = np.dtype({2: ">i2", 3: ">i4"}[int(meter.query("OFORMAT?"))])
    meter.write(f"END OFF;RMEM 1,{number}")
    data = meter.read_bytes(number * kind.itemsize)
    meter.write("END ALWAYS")
    return np.frombuffer(data, kind)[::-1]


def fetch(meter):
    return counts(meter) * float(meter.query("ISCALE?"))


def code(instrument):
    return int(instrument.query("SYST:ERR?").split(",")[0])


def ready(meter):
    return bool(meter.read_stb() & 16)


@contextmanager
def times_out():
    with pytest.raises(pyvisa.VisaIOError, match="VI_ERROR_TMO"):
        yield


def phasors(samples, rate, *frequencies):
    """For each frequency, rms·exp(jφ) of a sine; then the mean, and the largest residual."""
    angle = 2 * np.pi * np.outer(np.arange(len(samples)) / rate, frequencies)
    basis = np.column_stack([np.sin(angle), np.cos(angle), np.ones(len(samples))])
    fit = np.linalg.lstsq(basis, samples, rcond=None)[0]
    size = len(frequencies)
    lines = (fit[:size] + 1j * fit[size:-1]) / np.sqrt(2)
    return lines, fit[-1], np.abs(samples - basis @ fit).max()


def phasor(samples, rate=8192, frequency=50):
    return phasors(samples, rate, frequency)[0][0]


def meter_response(frequency, pole, aperture=10e-6):
    x = np.pi * frequency * aperture
    return np.sin(x) / x * np.exp(1j * x) / (1 + 1j * frequency / pole)


# Current channel over voltage channel, for 230 V and 5 A at -60° through the 5 A shunt.
def expected_ratio(frequency=50):
    shunt = 0.16 / (1 + 0.16 / 1e10 + 2j * np.pi * frequency * 0.16 * 150e-12)
    current = 5 * np.exp(-1j * np.pi / 3) * shunt * meter_response(frequency, 120e3)
    return current / (230 * meter_response(frequency, 36e3))
