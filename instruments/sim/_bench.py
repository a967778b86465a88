"""The bench: instruments wired to one physical model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from pyvisa import ResourceManager

from .. import sheets
from ..sheets import ClockSheet, CounterSheet, DigitizerSheet, MeterProfile, Sheet, SourceSheet
from ..sheets._models import find_model
from ._chance import Chance
from ._clock import Clock
from ._device import Device
from ._edges import Captures, TriggerLine
from ._energy_meter import EnergyMeter, RegisteringMeter
from ._frontend import FrontEnd
from ._loom import Loom
from ._modbus_meter import ModbusMeter, ModbusSocket
from ._port import Port, Rack
from ._prologix import Prologix
from ._room import Room
from ._server import Server
from ._spec import CHANNELS, BenchSpec
from ._updates import UnderTestWiring
from ._visa import SimulatedVisa, canonical
from ._vxi11 import Gateway
from ._waveform import Terminals
from ._wiring import (
    ClockWiring,
    CounterWiring,
    MeterWiring,
    SimulatedMeter,
    SimulatedSource,
    SourceWiring,
)


def _build(role: type[Sheet], name: str, wiring: object, options: Mapping[str, Any]) -> Any:
    model = find_model(name, role)
    return model.load_simulated()(wiring, **model.sheet.with_defaults(options))


def _under_test(wiring: UnderTestWiring) -> Any:
    if profile := wiring.spec.profile:
        return find_model(profile.model, MeterProfile).load_simulated()(wiring)
    return RegisteringMeter(wiring.energy, wiring.source, wiring.unrest, wiring.chance)


class SimulatedBench:
    """The instruments of `spec`, all just switched on.

    `seed` fixes the hidden errors and, with `session`, the noise and the source's phase in each
    capture: give a resumed run a new session. Time is virtual unless `realtime`.
    """

    def __init__(
        self, spec: BenchSpec, seed: int, session: int = 0, realtime: bool = False
    ) -> None:
        self.spec = spec
        chance = Chance(seed, session, spec.hidden_errors, spec.noise)
        line, captures = TriggerLine(), Captures(chance)
        self._clock = Clock(realtime)
        calibrator, clock = spec.calibrator, spec.generator
        room = Room(spec.imperfections, chance)
        timing = reference = None
        if clock:
            timebase = chance.true(clock.timebase, "generator", "timebase")
            timebase += room.drift(spec.imperfections.clock_ageing, "generator")
            timing = ClockWiring(timebase, line, chance)
            reference = timing if sheets.clock(clock.model).sources else None
        source: SimulatedSource = _build(
            SourceSheet,
            calibrator.model,
            SourceWiring(calibrator, chance, self._before_switching_on, reference),
            calibrator.options,
        )
        self._source = source.output
        self._loom = Loom(spec, self._source, room, self._loads)
        devices: list[tuple[str, Device]] = [(calibrator.resource, source.device)]
        if clock and not reference:
            devices.append((clock.resource, _build(ClockSheet, clock.model, timing, clock.options)))
        self._energy = EnergyMeter(spec.energy_meter, self._source, self._loom.unrest, chance)
        if counter := spec.counter:
            timebase = chance.true(counter.timebase, "counter", "timebase")
            pulses = CounterWiring(counter.model, timebase, self._energy)
            device = _build(CounterSheet, counter.model, pulses, counter.options)
            devices.append((counter.resource, device))
        self._modbus: dict[str, ModbusMeter] = {}
        if tested := spec.meter_under_test:
            inputs = UnderTestWiring(tested, self._source, self._loom.unrest, self._energy, chance)
            devices.append((tested.resource, device := _under_test(inputs)))
            if isinstance(device, ModbusMeter):
                self._modbus[canonical(tested.resource)] = device
        self._sources = [device for _, device in devices]
        self._fronts: dict[str, FrontEnd] = {}
        self._meters: dict[str, SimulatedMeter] = {}
        for meter in spec.meters:
            front = self._fronts[meter.name] = FrontEnd(meter, self._loom)
            wiring = MeterWiring(front, line, captures, chance, spec.quantisation)
            self._meters[meter.name] = _build(DigitizerSheet, meter.model, wiring, meter.options)
            devices.append((meter.resource, self._meters[meter.name]))
        self._rack = Rack(self._clock, line, self._in_trigger_order)
        self._ports: dict[str, Port] = {}
        for resource, device in devices:
            if canonical(resource) in self._ports:
                raise ValueError(f"two instruments have the address {resource!r}")
            self._ports[canonical(resource)] = Port(self._rack, device)
        self._library = SimulatedVisa.over(self._ports)

    def resource_manager(self) -> ResourceManager:
        """A PyVISA resource manager that reaches this bench's instruments and no others."""
        return ResourceManager(self._library)

    def serve(self, *, prologix: bool = False) -> Server:
        """Start a VXI-11 gateway, or a Prologix adapter, on a free port of 127.0.0.1.

        A Modbus meter gets its own port. From now on wall time counts on the bench's clock too.
        """
        self._clock.run()
        ports, beside = dict(self._ports), {}
        for resource, meter in self._modbus.items():
            meter.move_to_socket()
            socket = partial(ModbusSocket, meter.is_tcp)
            beside[resource] = Server({resource: ports.pop(resource)}, socket)
        return Server(ports, Prologix if prologix else Gateway, beside)

    def now(self) -> float:
        """Seconds since the bench was built."""
        return self._clock.now()

    def sleep(self, seconds: float) -> None:
        self._clock.sleep(seconds)

    @property
    def output_on(self) -> bool:
        return self._source.on

    def overloads(self, meter_name: str) -> int:
        """How often that meter was overdriven: a 3458A by 100 V peak on 10 V or less."""
        with self._rack.in_step():
            return self._meter(meter_name).overloads

    def terminals(self) -> Terminals:
        """The truth of the calibrator's present settings, with the output on or off.

        It is the settled output's mean, over time and over switching on again.
        """
        with self._clock.lock:
            return self._source.terminals()

    def energy_error(self, *, reactive: bool = False) -> float:
        """The energy meter's hidden error at the present settings, as a share of true energy."""
        with self._clock.lock:
            return self._energy.error(reactive)

    def connect_meter(self, meter_name: str, channel: str | None, *, divided: bool = True) -> None:
        """Move a meter's leads to any channel of the source, or with None back to its own.

        Several meters may share a channel. On a current, it reads the shunt of that channel's own
        meter. On a voltage, `divided=False` bypasses its divider. The output must be off.
        """
        front = self._front(meter_name)
        if channel is not None and channel not in CHANNELS:
            raise ValueError(f"{channel!r} is not one of {', '.join(CHANNELS)}")
        with self._rack.in_step():
            if self._source.on:
                raise ValueError(f"the leads of {meter_name!r} cannot move with the output on")
            front.connect(channel or front.spec.measures, divided)

    def connect_shunt(self, meter_name: str, shunt_name: str | None) -> None:
        """Fit a shunt until further notice. None leaves the choice to the technician again."""
        front = self._front(meter_name)
        shunts = {shunt.name: shunt for shunt in front.shunts}
        if front.channel != front.spec.measures:  # it borrows another meter's place
            shunts = {shunt.name: shunt for shunt in self.spec.shunts}
        if not front.channel.endswith("current"):
            raise ValueError(f"meter {meter_name!r} measures {front.channel}, not a current")
        if shunt_name is not None and shunt_name not in shunts:
            raise ValueError(f"meter {meter_name!r} has no shunt {shunt_name!r}: {list(shunts)}")
        with self._rack.in_step():
            front.chosen_shunt = None if shunt_name is None else shunts[shunt_name]

    def open_lead(self, meter_name: str, fault: bool = True) -> None:
        """The meter sees only its own offset and noise. `fault=False` mends it."""
        with self._rack.in_step():
            self._front(meter_name).lead_open = fault

    def reverse_polarity(self, meter_name: str, fault: bool = True) -> None:
        """Swap the meter's leads. `fault=False` swaps them back."""
        with self._rack.in_step():
            self._front(meter_name).lead_reversed = fault

    def unplug_trigger(self, meter_name: str, fault: bool = True) -> None:
        """Pull the cable from the meter's EXT TRIG. `fault=False` plugs it in again."""
        with self._rack.in_step():
            self._meter(meter_name).unplug_trigger(fault)

    def skip_timer(self, meter_name: str, sample: int) -> None:
        """Have a 3458A's timer insert 100 ns before that sample of its next burst."""
        meter = self._meter(meter_name)
        if not hasattr(meter, "skip_timer"):
            raise ValueError(f"the timer of {meter_name!r} does not skip")
        meter.skip_timer(sample)

    def power_cycle(self, meter_name: str) -> None:
        """Return the meter to its power-on state, losing its settings and readings."""
        with self._rack.in_step():
            self._meter(meter_name).power_on()

    def _meter(self, name: str) -> SimulatedMeter:
        if name not in self._meters:
            raise ValueError(f"no meter is named {name!r}: {list(self._meters)}")
        return self._meters[name]

    def _front(self, name: str) -> FrontEnd:
        self._meter(name)
        return self._fronts[name]

    def _before_switching_on(self) -> None:
        hosts = {front.spec.measures: front for front in self._fronts.values()}
        for front in self._fronts.values():
            front.fit_shunt(
                None if front.channel == front.spec.measures else hosts.get(front.channel)
            )
        self._loom.switch_on(self.now())

    def _loads(self) -> dict[object, float]:
        return dict(item for front in self._fronts.values() for item in front.loads().items())

    def _in_trigger_order(self) -> list[Device]:
        meters = sorted(self._meters.values(), key=lambda meter: meter.listening)
        return [*self._sources, *meters]
