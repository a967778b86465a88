"""The kinds of signal in the rough suite."""

from collections.abc import Callable
from dataclasses import dataclass

from hil.studies._rough import _events, _loads, _others
from hil.studies._rough._supply import Real, Supply
from hil.studies._scores import Trial


@dataclass(frozen=True)
class Record:
    trial: Trial
    nominal: float


@dataclass(frozen=True)
class Kind:
    """A kind that is not `measurable` holds no frequency, so the right answer is a refusal."""

    title: str
    build: Callable[[Supply], Real]
    measurable: bool = True

    def draw(self, seed: int) -> Record:
        supply = Supply(seed)
        x = self.build(supply)
        x = x + supply.random.normal(0, supply.noise_rms, len(x))
        return Record(Trial(x, supply.sample_rate, supply.frequency, None, None, 0), supply.nominal)


KINDS = (
    Kind("Ordinary mains, 0.2 to 10 s", _events.ordinary_mains),
    Kind("Burst firing", _loads.burst_fired),
    Kind("Bursts of one cycle", _loads.single_cycle_bursts),
    Kind("Random bursts", _loads.random_bursts),
    Kind("Burst firing at 400 Hz", _loads.bursts_at_400_hz),
    Kind("Spot welder", _loads.welder),
    Kind("Dimmer", _loads.dimmer),
    Kind("Square wave", _loads.square),
    Kind("Stepped inverter", _loads.stepped_inverter),
    Kind("Six-pulse bridge", _loads.six_pulse),
    Kind("Rectifier", _loads.rectifier),
    Kind("Rectifier, 2 to 4 cycles", _loads.short_rectifier),
    Kind("Half-wave rectifier", _loads.half_wave),
    Kind("Commutation notches", _loads.notches),
    Kind("Two-level PWM", _loads.two_level_pwm),
    Kind("Three-level PWM", _loads.three_level_pwm),
    Kind("Neutral current", _loads.neutral),
    Kind("Resonant capacitor", _loads.resonant_capacitor),
    Kind("Tone with hum", _loads.tone_with_hum),
    Kind("Ripple control", _loads.ripple_control),
    Kind("Arc furnace", _loads.arc_furnace),
    Kind("Rectangular flicker", _loads.flicker),
    Kind("Clipping", _loads.clipped),
    Kind("Coarse quantisation", _loads.coarse_steps),
    Kind("Outage", _events.outage),
    Kind("Reclosing out of phase", _events.reclosing),
    Kind("Switch-on", _events.switch_on),
    Kind("Switch-off", _events.switch_off),
    Kind("Dip with a phase jump", _events.dip),
    Kind("Swell", _events.swell),
    Kind("Phase jump", _events.phase_jump),
    Kind("Load step", _events.load_step),
    Kind("Line fault current", _events.line_fault),
    Kind("Generator fault current", _events.generator_fault),
    Kind("Saturated CT", _events.saturated_transformer),
    Kind("Transformer inrush", _events.inrush),
    Kind("Motor start", _events.motor_start),
    Kind("Restriking earth fault", _events.restriking_fault),
    Kind("Capacitor switching", _events.capacitor_switching),
    Kind("Ferroresonance", _events.ferroresonance),
    Kind("Spikes", _events.spikes),
    Kind("Lost samples", _events.lost_samples),
    Kind("Power swing", _events.power_swing),
    Kind("Ramp", _events.ramp),
    Kind("Ramp, 3 cycles", _events.short_ramp),
    Kind("Frequency step", _events.frequency_step),
    Kind("Drive running up", _events.drive_run_up),
    Kind("Transfer to a generator", _events.transfer),
    Kind("Drifting offset", _events.drifting_offset),
    Kind("Heavy noise", _events.heavy_noise),
    Kind("Rectifier, under 1.5 cycles", _loads.too_short_rectifier, measurable=False),
    Kind("Single pulse", _loads.single_pulse, measurable=False),
    Kind("Railway load at 16.7 Hz", _others.railway),
    Kind("Soft starter", _others.soft_start),
    Kind("Half-cycle skipping", _others.half_cycle_skipping),
    Kind("Lamp switch-on", _others.lamp_switch_on),
    Kind("Evolving fault", _others.evolving_fault),
    Kind("Arcing fault", _others.arcing_fault),
    Kind("Coasting motor", _others.coasting_motor),
    Kind("Subsynchronous resonance", _others.subsynchronous_resonance),
    Kind("Drive through a dip", _others.drive_with_a_dip),
    Kind("Standby current in noise", _others.noisy_standby),
)
