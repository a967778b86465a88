"""Each driver has the methods of its role, and no others."""

import numpy as np

from instruments import AppliedSource, Condition, Identity, MeterRecord, Refused
from toy_bench import CLOCK, DIGITIZER, SOURCE


class _Driver:
    def __init__(self, link, **options):
        self._link, self._options = link, options
        self.name, self.time = link.name, link.time

    def connect(self):
        self._link.reopen()
        self._link.write("*RST")
        text = self._link.query("*IDN?")
        return Identity(text, text.split(",")[1])

    def examine(self):
        errors = tuple(self.errors())
        return Condition(self.connect(), errors)

    def errors(self):
        reply = self._link.query("SYST:ERR?")
        return [] if reply.startswith("0") else [reply]

    def _set(self, command):
        self._link.write(command)
        if errors := self.errors():
            raise Refused(self.name, errors[0], command)


class Digitizer(_Driver):
    def memory(self):
        return DIGITIZER.sheet.memory

    def check(self, settings, sample_rate, samples):
        DIGITIZER.sheet.check(settings, sample_rate, samples, self.memory())

    def timer_rate(self, sample_rate):
        return DIGITIZER.sheet.timer_rate(sample_rate)

    def configure(self, settings, sample_rate, samples, trigger):
        self._settings, self._samples = settings, samples
        self._pulses_to_skip = 1 if trigger == "master" else 0
        self._set(f"SNAP {settings.range},{samples},{self._options['filter']}")

    def arm(self):
        self._set(f"INIT {self._pulses_to_skip}")
        return 0.0

    def finished(self):
        return self._link.query("DONE?") == "1"

    def fetch(self, cancel=None):
        self._link.write("FETCH?")
        block = self._link.read_block(4 * self._samples, cancel)
        return MeterRecord(np.frombuffer(block, "<f4"), 1.0, self._settings)

    def diagnose(self, *, stalled):
        pass

    def stop(self):
        self._set("*RST")


class Clock(_Driver):
    def configure(self, sample_rate, pulses):
        rate = CLOCK.sheet.real_rate(sample_rate)
        self._set(f"BURST {rate},{pulses}")
        return rate

    def fire(self):
        self._link.write("FIRE")

    def stop(self):
        self._set("*RST")


class Source(_Driver):
    def check(self, settings):
        return SOURCE.sheet.choose_ranges(settings, self._options)

    def apply(self, settings):
        ranges = self.check(settings)
        self._set("*RST")
        for name, channel in settings.channels.items():
            self._set(f"SINE {name[3:]},{channel.fundamental},{channel.angle},{settings.frequency}")
        return AppliedSource(settings.frequency, ranges)

    def output_on(self, cancel=None):
        self._set("OPER 1")

    def output_off(self):
        self._set("OPER 0")

    def output_is_on(self):
        return self._link.query("OPER?") == "1"

    def phases(self):
        return (1,)

    def current_options(self):
        return {1: ()}
