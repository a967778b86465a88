"""Reads an energy meter over a span of time in which the power is sampled, with the output on.

Every wait is counted, never read off a clock, so that a playback sends the same commands.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

from hil.acquisition._energy_test import EnergyTest
from hil.acquisition._output import LOOK_EVERY
from hil.acquisition._reading_form import ReadingForm, WantedReading
from hil.acquisition._session import ATTEMPTS, Session
from hil.acquisition._steps import Step
from hil.storage import EnergyReadings, PulseTimes, RegisterReading, RegisterReadings
from instruments import GarbledReply

# A meter that is slower than this gives no result in any case.
_PATIENCE = 1.7
_PROMPT = 20.0  # seconds within which a typed reading is wanted
_PLAUSIBLE = 0.25
_BETWEEN_QUERIES = 2.0  # seconds, at most


class EnergyTiming(ABC):
    """Call `before_capture` ahead of each of the step's captures, and then `finish`."""

    def __init__(self, session: Session, step: Step, test: EnergyTest) -> None:
        self._session = session
        self._point = step.point.name
        self._test = test
        self._burst = step.samples / step.sample_rate
        self._share = test.seconds / step.repeats
        self._passed = 0.0

    def before_capture(self, done: int) -> None:
        """Put each burst in the middle of its share of the time, so that a drift cancels."""
        self._wait_until((done + 0.5) * self._share - self._burst / 2)
        self._passed += self._burst

    @abstractmethod
    def finish(self) -> EnergyReadings: ...

    def _wait_until(self, seconds: float) -> None:
        self._session.output.wait(seconds - self._passed)
        self._passed = max(seconds, self._passed)


def begin_timing(session: Session, step: Step) -> EnergyTiming | None:
    """None for a point that has no energy. Call it once the output has settled."""
    if not (test := step.energy):
        return None
    return (_Pulses if test.pulses else _Register)(session, step, test)


class _Pulses(EnergyTiming):
    def __init__(self, session: Session, step: Step, test: EnergyTest) -> None:
        super().__init__(session, step, test)
        assert session.counter
        assert test.pulses
        self._counter, self._settings = session.counter, test.pulses
        with session.output.talking():
            self._counter.start(self._settings)

    def finish(self) -> PulseTimes:
        output, settings = self._session.output, self._settings
        limit = _PATIENCE * settings.seconds + 2 * LOOK_EVERY
        while not (finished := self._finished()) and self._passed < limit:
            self._wait_until(self._passed + LOOK_EVERY)
        with output.talking():
            periods = self._counter.fetch(settings) if finished else []
            taken = len(periods) or self._counter.stop()
        output.confirm_on()  # or the last period may have outlasted the power
        return PulseTimes(
            periods=periods,
            gate=settings.gate,
            wanted=settings.readings,
            taken=taken,
            waited=self._passed,
        )

    def _finished(self) -> bool:
        with self._session.output.talking():
            return self._counter.finished()


class _Register(EnergyTiming):
    def __init__(self, session: Session, step: Step, test: EnergyTest) -> None:
        super().__init__(session, step, test)
        self._now = session.calibrator.time.now
        self._before = self._read("at the start", lambda _: "")
        if self._before is None:
            self._share = 0.0

    def finish(self) -> RegisterReadings:
        if self._before is None:
            return RegisterReadings(before=None, after=None)
        self._wait_until(self._test.seconds)
        return RegisterReadings(before=self._before, after=self._read("at the end", self._doubt))

    def _read(self, when: str, doubt: Callable[[float], str]) -> RegisterReading | None:
        if self._test.energy.read == "bus":
            return self._from_bus()
        key = self._test.energy.key
        label = f"{key.kind.label} register {when}, as it stands now"
        for attempt in range(1, ATTEMPTS + 1):
            reading = self._typed(WantedReading(key.name, label, key.unit, doubt))
            if not reading or reading.answered - reading.asked <= _PROMPT or attempt == ATTEMPTS:
                break
            self._session.operator.warn(
                f"that took over {_PROMPT:g} s, and the time of the reading counts: read it afresh"
            )
        return reading

    def _typed(self, wanted: WantedReading) -> RegisterReading | None:
        asked, reading = self._now(), None
        with self._session.vigil() as vigil:

            def keep(name: str, values: list[float]) -> None:
                nonlocal reading
                answered = self._now()
                vigil.confirm_on()
                reading = None
                if values:
                    reading = RegisterReading(value=values[-1], asked=asked, answered=answered)

            self._session.operator.take_readings(ReadingForm(self._point, [wanted], keep))
        return reading

    def _from_bus(self) -> RegisterReading:
        """A second reading vouches for the first, in which one wrong digit would still parse."""
        energy, read = self._test.energy, self._session.read_meter_under_test
        asked, value, answered = self._now(), read(energy.key.name), self._now()
        again = read(energy.key.name)
        if abs(again - value) > self._slack(energy.register_interval + _BETWEEN_QUERIES):
            cause = f"its register reads {value:.12g}, and a moment later {again:.12g}"
            raise GarbledReply("meter under test", cause)
        return RegisterReading(value=value, asked=asked, answered=answered)

    def _slack(self, seconds: float) -> float:
        """Two steps of the register, and the energy of so many seconds."""
        return 2 * (self._test.energy.register_step or 0.0) + self._test.power * seconds / 3600

    def _doubt(self, value: float) -> str:
        assert self._before
        seconds, unit = self._now() - self._before.answered, self._test.energy.key.unit
        rise, expected = value - self._before.value, self._test.power * seconds / 3600
        if abs(rise - expected) <= self._slack(_PLAUSIBLE * seconds + 2 * _PROMPT):
            return ""
        return f"a rise of {rise:.6g} {unit} is implausible, since {expected:.4g} {unit} are due"
