"""From the volts at a digitizer back to a transducer's input, through its cable and terminals.

    in ─ Zhi ─┬─ Zca/2 ──┬─ Zca/2 ──o─ Zcb/2 ─┬─ Zcb/2 ─┬─ U
              Z0        Yca    M             Ycb       Yin
    return ───┴─ Zcal/2 ─┴─ Zcal/2 ─o─────────┴─────────┴─

This is TWM's model. The transducer was calibrated at its open terminals. A shunt has no Zhi, and a
buffer follows Z0. When differential, each terminal has a cable and a channel of its own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil.twm._files import Transducer
from hil.twm._table import Floats, Table

Complex = NDArray[np.complex128]

_STEP = 1e-2  # of an uncertainty, for a first-order sensitivity


class Element(NamedTuple):
    """An impedance or admittance, with the standard uncertainties of its two parts."""

    value: Complex
    u_real: Floats
    u_imag: Floats


def input_admittance(table: Table, hertz: Floats) -> Element:
    omega = 2 * np.pi * hertz
    farads, siemens, u_farads, u_siemens = table.at(hertz)
    return Element(siemens + 1j * omega * farads, u_siemens, omega * u_farads)


def _series(table: Table, hertz: Floats) -> Element:
    omega = 2 * np.pi * hertz
    ohms, henries, u_ohms, u_henries = table.at(hertz)
    return Element(ohms + 1j * omega * henries, u_ohms, omega * u_henries)


def _mutual(table: Table, hertz: Floats) -> Element:
    reactance, u = 2 * np.pi * hertz * table.at(hertz)
    return Element(1j * reactance, 0 * u, u)


def _shunting(table: Table, hertz: Floats) -> Element:
    omega = 2 * np.pi * hertz
    farads, loss, u_farads, u_loss = table.at(hertz)
    u_real = omega * np.hypot(farads * u_loss, loss * u_farads)
    return Element(omega * farads * (loss + 1j), u_real, omega * u_farads)


def _low_arm(table: Table, hertz: Floats) -> Element:
    def impedance(cells: Floats) -> Complex:
        return np.asarray(1 / (1 / cells[0] + 2j * np.pi * hertz * cells[1]))

    cells = table.at(hertz)
    value = impedance(cells)
    by_ohms = (value / cells[0]) ** 2 * cells[2]
    by_farads = -2j * np.pi * hertz * value**2 * cells[3]
    between = (value - impedance(table.at(hertz, linear=True))) / np.sqrt(3)
    u_real = np.sqrt(by_ohms.real**2 + by_farads.real**2 + between.real**2)
    return Element(value, u_real, np.hypot(by_farads.imag, between.imag))


@dataclass(frozen=True, eq=False)
class Circuit:
    """A transducer at the frequencies `hertz`, and the admittances of its one or two channels."""

    transducer: Transducer
    hertz: Floats
    admittances: Sequence[Element]

    @cached_property
    def transfer(self) -> Complex:
        """Input over output at the open terminals, averaged over the tables' amplitudes."""
        ratio, phase = self.transducer.ratio, self.transducer.phase
        return np.asarray(ratio.mean_at(self.hertz)[0] * np.exp(1j * phase.mean_at(self.hertz)[0]))

    @cached_property
    def elements(self) -> dict[str, Element]:
        kinds = {"Zca": _series, "Zcal": _series, "Zcb": _series, "M": _mutual}
        kinds |= {"Yca": _shunting, "Ycb": _shunting}
        if self.transducer.buffered:
            kinds["Zbuf"] = _series
        if not self.transducer.is_shunt:
            kinds["Zlo"] = _low_arm
        own = {s: kind(self.transducer.element(s), self.hertz) for s, kind in kinds.items()}
        return own | {f"Yin{side}": each for side, each in enumerate(self.admittances)}

    def solve(self, volts: Sequence[Complex]) -> Complex:
        """The input, given the volts at the high side's channel and, if any, the low side's."""
        return self._solve(volts, {})

    def moves(self, volts: Sequence[Complex]) -> Iterator[Complex]:
        """What one standard uncertainty of each part of each element adds to the input."""
        stated = self.solve(volts)
        for symbol, element in self.elements.items():
            for step in (element.u_real + 0j, 1j * element.u_imag):
                if step.any():
                    moved = {symbol: element.value + _STEP * step}
                    yield (self._solve(volts, moved) - stated) / _STEP

    def _solve(self, volts: Sequence[Complex], moved: Mapping[str, Complex]) -> Complex:
        e = {symbol: element.value for symbol, element in self.elements.items()} | dict(moved)
        high, low, mutual, buffer = e["Zca"] / 2, e["Zcal"] / 2, e["M"], e.get("Zbuf", 0)
        v_high, i_high = _through_cable(volts[0], e["Yin0"], e["Zcb"], e["Ycb"])
        if len(volts) == 1:
            middle = v_high + i_high * (high + low - mutual)
            leak = e["Yca"] * middle
            output = middle + (i_high + leak) * (high + low - mutual + buffer)
            diverted = np.zeros_like(output)
        else:
            v_low, i_low = _through_cable(volts[1], e["Yin1"], e["Zcb"], e["Ycb"])
            middle = v_high - v_low + i_high * (high - mutual) - i_low * (low - mutual)
            leak = e["Yca"] * middle
            output = middle + (i_high + leak) * (high + buffer) - (i_low - leak) * low
            diverted = i_high + i_low  # a shunt's current is that which leaves its low terminal

        if "Zbuf" in e:
            unloaded = self.transfer * output
            return unloaded - diverted if self.transducer.is_shunt else unloaded
        # The calibration included the open terminals, so take them out of it.
        leads = high + low
        terminals = e["Yca"] / (1 + leads * e["Yca"])
        bare = self.transfer / (1 + leads * e["Yca"])
        if self.transducer.is_shunt:
            return output * (bare - terminals) + i_high + leak - diverted
        low_arm = 1 / (1 / (e["Zlo"] - leads) - e["Yca"]) - leads
        high_arm = (bare - 1) / (1 / low_arm + terminals)
        return np.asarray(output + (output / low_arm + i_high + leak) * high_arm)


class _Port(NamedTuple):
    volts: Complex
    amperes: Complex


def _through_cable(volts: Complex, load: Complex, series: Complex, shunting: Complex) -> _Port:
    middle = volts * (1 + load * series / 2)
    amperes = volts * load + middle * shunting
    return _Port(middle + amperes * series / 2, amperes)
