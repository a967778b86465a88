import math

import numpy as np

from instruments.sim import ChannelTruth, Terminals, Tone
from instruments.sim.devices import (
    OutputBuffer,
    ScpiDevice,
    ScpiError,
    SimulatedSource,
    Train,
    command,
)


class _Toy(ScpiDevice):
    no_error = '0,"No error"'

    def __init__(self, model, wiring):
        super().__init__(f"Toyworks,{model},SIMULATED,1")
        self._wiring = wiring
        self.reset()


class Digitizer(_Toy):
    """Takes one reading for each edge on its trigger input."""

    listening, overloads = True, 0

    def __init__(self, wiring, filter):
        super().__init__("Toy-D", wiring)
        self._filter, self._unplugged = filter, False

    def reset(self):
        self._armed = self._burst = None
        self._block = OutputBuffer()

    power_on = reset

    def unplug_trigger(self, unplugged):
        self._unplugged = unplugged

    def advance(self, now):
        super().advance(now)
        while self._armed is not None and (edge := self._wiring.line.next_edge(self._armed)):
            (train, first), name = edge, self._wiring.front.spec.name
            if self._unplugged:
                return
            if self._skip:
                self._armed, self._skip = train.time(first) + 1e-6, self._skip - 1
                continue
            capture = self._wiring.captures.join(name, train, first)
            capture.ends[name] = self._end = train.time(first + self._count - 1)
            edges = capture.since_origin(train, first + np.arange(self._count))
            self._armed, self._burst = None, (capture, edges)

    def read(self, count, termination):
        if self._block:
            return self._block.take(count, termination)
        return super().read(count, termination)

    def address_to_talk(self):
        if not self._block:
            super().address_to_talk()

    @command("SNAP", 3)
    def _configure(self, call):
        if call.parameters[2].lower() != self._filter:
            raise ScpiError(-221)  # driver and device must have been given the same option
        self._range, self._count = call.number(0), round(call.number(1, 1, 2000))

    @command("INIT", 1)
    def _arm(self, call):
        self._armed, self._skip = self.now, call.number(0)

    @command("DONE?")
    def _done(self, call):
        return "1" if self._burst and self.now >= self._end else "0"

    @command("FETCH?")
    def _fetch(self, call):
        (capture, edges), front = self._burst, self._wiring.front
        volts = front.sample("SNAP", self._range, capture, edges, aperture=None)
        noise = self._wiring.chance.stream("toy", front.spec.name, capture.number)
        volts += noise.normal(0, 1e-5 * self._range, volts.size)
        volts = np.where(abs(volts) > self._range, np.sign(volts) * 9.9e37, volts)
        self._block.put(volts.astype("<f4").tobytes(), 4 * volts.size)


class Clock(_Toy):
    def __init__(self, wiring):
        super().__init__("Toy-C", wiring)

    def reset(self):
        self._burst = None

    @command("BURST", 2)
    def _set_burst(self, call):
        self._burst = 1 / call.number(0) / (1 + self._wiring.timebase), call.number(1)

    @command("FIRE")
    def _fire(self, call):
        self._wiring.line.send(Train(self.now, 1e-6, *self._burst))


class _Source(_Toy):
    """It is its own `Output`, and makes 0.1 % more than it is set to."""

    revision = 0

    def reset(self):
        self.on, self.frequency, self._sines = False, 50.0, {}

    def set_rms(self, channel):
        return self._sines[channel].rms if channel in self._sines else 0.0

    def terminals(self):
        channels = {
            name: ChannelTruth(0.0, (Tone(tone.frequency, 1.001 * tone.rms, tone.phase, 1),))
            for name, tone in self._sines.items()
        }
        return Terminals(self.frequency, channels)

    def settling(self, times):
        return 1.0

    @command("SINE", 4)
    def _set_sine(self, call):
        self.frequency = call.number(3)
        tone = Tone(self.frequency, call.number(1), math.radians(call.number(2)), 1)
        self._sines[f"L1.{call.parameters[0].lower()}"] = tone
        self.revision += 1

    @command("OPER", 1)
    def _switch(self, call):
        if call.boolean():
            self._wiring.before_switching_on()
        self.on = call.boolean()

    @command("OPER?")
    def _is_on(self, call):
        return str(int(self.on))


def source(wiring, highest_voltage):
    toy = _Source("Toy-S", wiring)
    return SimulatedSource(device=toy, output=toy)
