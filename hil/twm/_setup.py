"""A measurement's transducers, how they are connected, and the correction of their signals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from estimators import Notice
from hil._errors import InputError
from hil.twm._files import (
    Digitizer,
    Input,
    Transducer,
    direct_connection,
    read_digitizer,
    read_transducer,
)
from hil.twm._info import Section, as_number
from hil.twm._loading import Circuit, Complex, input_admittance
from hil.twm._paths import File
from hil.twm._table import Floats

_MAPPING = "transducer to digitizer channels mapping"
_CYCLES = "transducer to multiplexing cycle mapping"
_ALGORITHM = 5e-12 / np.sqrt(3)  # rad/Hz: TWM's allowance for its own arithmetic


class Corrected(NamedTuple):
    """Peak phasors, and the standard uncertainties of their amplitudes and phases (rad)."""

    phasors: Complex
    u_amplitude: Floats
    u_phase: Floats


@dataclass(frozen=True, eq=False)
class Connection:
    """A transducer on one channel, or on a high and a low one. `channels` count from 0.

    Transducers of one `phase`, other than 0, belong together for power.
    """

    transducer: Transducer
    channels: Sequence[int]
    inputs: Sequence[Input]
    phase: int = 0

    def correct(self, hertz: Floats, digitized: Sequence[Complex], aperture: float) -> Complex:
        """The input's peak phasors from each channel's, which must be all of the signal's.

        Raises InputError for a frequency or an amplitude that a table does not cover.
        """
        sides = self._sides(hertz, digitized, aperture)
        return self._at_level(self._circuit(hertz), [side.phasors for side in sides]).phasors

    def with_uncertainty(
        self, hertz: Floats, digitized: Sequence[Complex], aperture: float
    ) -> Corrected:
        """As `correct`, with TWM's budget: first order, and all inputs independent."""
        sides, circuit = self._sides(hertz, digitized, aperture), self._circuit(hertz)
        volts = [side.phasors for side in sides]
        moves = list(circuit.moves(volts))
        for index, side in enumerate(sides):
            along = side.u_amplitude * np.exp(1j * np.angle(side.phasors))
            for step in (along, 1j * side.u_phase * side.phasors):
                moves.append(circuit.solve([step * (k == index) for k in range(len(sides))]))
        with np.errstate(invalid="ignore", divide="ignore"):  # a phasor of zero has no phase
            relative = np.array(moves) / circuit.solve(volts)
        phasors, u_table, u_table_phase = self._at_level(circuit, volts)
        u_amplitude = np.hypot(abs(phasors) * np.linalg.norm(relative.real, axis=0), u_table)
        u_phase = np.linalg.norm([*relative.imag, u_table_phase, _ALGORITHM * hertz], axis=0)
        return Corrected(phasors, u_amplitude, u_phase)

    def _circuit(self, hertz: Floats) -> Circuit:
        admittances = [input_admittance(each.admittance, hertz) for each in self.inputs]
        return Circuit(self.transducer, hertz, admittances)

    def _sides(
        self, hertz: Floats, digitized: Sequence[Complex], aperture: float
    ) -> list[Corrected]:
        sides = zip(self.inputs, digitized, strict=True)
        return [_at_channel(each, hertz, phasors, aperture) for each, phasors in sides]

    def _at_level(self, circuit: Circuit, volts: Sequence[Complex]) -> Corrected:
        """The transducer's tables are read at the rms of its whole input."""
        hertz, rough = circuit.hertz, circuit.solve(volts)
        rms = np.sqrt(np.sum(abs(rough) ** 2 / np.where(hertz == 0, 1, 2)))
        ratio, u_ratio = self.transducer.ratio.at(hertz, rms)
        phase, u_phase = self.transducer.phase.at(hertz, rms)
        output = rough / circuit.transfer
        return Corrected(output * ratio * np.exp(1j * phase), abs(output) * u_ratio, u_phase)


def _at_channel(channel: Input, hertz: Floats, phasors: Complex, aperture: float) -> Corrected:
    """The volts at a channel's input. A sample's time is that of its aperture's end."""
    gain, u_gain = channel.whole_gain.at(hertz, abs(phasors))
    phase, u_phase = channel.phase.at(hertz, abs(phasors))
    cycles = hertz * (aperture if channel.corrects_aperture else 0.0)
    phase = phase + np.pi * cycles - 2 * np.pi * hertz * channel.shift.value
    volts = phasors / np.sinc(cycles) * np.exp(1j * phase)
    u_phase = np.hypot(u_phase, 2 * np.pi * hertz * channel.shift.u)
    return Corrected(volts * gain, abs(volts) * u_gain, u_phase)


class Setup(NamedTuple):
    """True sample rate = nominal × (1 + `timebase`)."""

    connections: Sequence[Connection]
    timebase: float
    warnings: Sequence[str]


def read_setup(file: File, header: Section, group: Section, channels: int) -> Setup:
    """The corrections of one group. `channels` counts those of all multiplexer cycles.

    Raises InputError, naming the file and the key or cell.
    """
    count = header.count("channels count")
    setup = header.sections.get("measurement setup configuration", Section(header.name))
    names = [header.row("channel descriptors", index)[0] for index in range(count)]
    warnings: list[str] = []
    if path := setup.scalars.get("digitizer corrections path", "").strip('"'):
        settings = [partial(_setting, header, group, index) for index in range(count)]
        digitizer = read_digitizer(file.beside(path), names, settings)
    else:
        digitizer = Digitizer([Input()] * count)
        text = "it names no digitizer file, so no channel is corrected, nor is the aperture"
        warnings.append(Notice(text, code="uncorrected"))

    if paths := [row[0] for row in setup.matrices.get("transducer paths", [])]:
        transducers = [read_transducer(file.beside(path)) for path in paths]
        wiring = [_wiring(setup, index, len(paths), count, channels) for index in range(len(paths))]
    else:
        transducers = [direct_connection(names[index % count]) for index in range(channels)]
        wiring = [[index] for index in range(channels)]
        text = "it names no transducer file, so values are volts at the digitizer"
        warnings.append(Notice(text, code="uncorrected"))
    connections = [
        Connection(
            transducer,
            sides,
            [digitizer.inputs[side % count] for side in sides],
            next(iter(_whole_numbers(setup, "channel phase indexes", index)), 0),
        )
        for index, (transducer, sides) in enumerate(zip(transducers, wiring, strict=True))
    ]
    used = [side for sides in wiring for side in sides]
    if shared := sorted({side + 1 for side in used if used.count(side) > 1}):
        text = f"several transducers share a channel: {', '.join(map(str, shared))}"
        warnings.append(Notice(text, code="layout_assumed"))
    for doubts in [digitizer.warnings, *(each.warnings for each in digitizer.inputs)]:
        warnings += doubts
    warnings += [text for each in transducers for text in each.warnings]
    timebase = digitizer.timebase.value if digitizer.timebase else 0.0
    return Setup(connections, timebase, list(dict.fromkeys(warnings)))


def _setting(header: Section, group: Section, channel: int, key: str) -> str | None:
    """TWM chooses a group's corrections by its first repetition."""
    for section in (group, header):
        if key in section.scalars:
            return section.scalars[key]
        if rows := section.matrices.get(key):
            row = rows[0] * (channel + 1) if len(rows[0]) == 1 else rows[0]
            return row[channel] if channel < len(row) else None
    return None


def _wiring(setup: Section, index: int, transducers: int, count: int, channels: int) -> list[int]:
    """A transducer's channels, from 0. With no mapping, each has the channel of its own number."""
    rows = len(setup.matrices.get(_MAPPING, []))
    if rows not in (0, transducers):
        text = f"{setup.name}: '{_MAPPING}' has {rows} rows for {transducers} transducers"
        raise InputError(text, code="damaged")
    given = _whole_numbers(setup, _MAPPING, index) if rows else [index + 1]
    cycle = next(iter(_whole_numbers(setup, _CYCLES, index)), 1)
    sides = [number - 1 + (cycle - 1) * count for number in given if number]
    exist = all(0 <= side < channels for side in sides)
    if not given[0] or len(sides) > 2 or len(set(sides)) < len(sides) or not exist:
        text = (
            f"{setup.name}: row {index + 1} of '{_MAPPING}' needs one channel or two different "
            f"ones, of the {channels} that were recorded, and has {given} in cycle {cycle}"
        )
        raise InputError(text, code="damaged")
    return sides


def _whole_numbers(setup: Section, key: str, index: int) -> list[int]:
    """A row of a matrix, unless that is empty. An empty cell counts as 0."""
    numbers = []
    for cell in setup.row(key, index) if setup.matrices.get(key) else ():
        number = as_number(cell or "0")
        if number is None or number < 0 or not number.is_integer():
            text = f"{setup.name}: row {index + 1} of '{key}' holds {cell[:40]!r}, not a count"
            raise InputError(text, code="damaged")
        numbers.append(int(number))
    return numbers
