"""TWM's corrections as the keys of a bench file.

TWM states what to multiply a reading by, on a cubic through its rows. A bench states what a
standard does, on straight lines, so rows are added until the two agree.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hil._errors import InputError
from hil.twm import (
    Circuit,
    Complex,
    Element,
    Figure,
    Floats,
    Input,
    Table,
    Transducer,
    common_axis,
    input_admittance,
)

Keys = dict[str, Any]

_SHARE_OF_U = 0.2  # how far a straight line between two rows may stray from TWM's curve
_NEGLIGIBLE = 1e-8
_MOST_ROWS = 80
_WITHOUT_AXIS = np.array([0.0, 1e5])  # the span, in Hz, of tables that hold at any frequency
_LEVELS = 9
_MAINS = 50.0


class _Response(NamedTuple):
    """Output over input and its lead in radians. `u_gain` is relative."""

    gain: Floats
    phase: Floats
    u_gain: Floats
    u_phase: Floats


class Load(NamedTuple):
    """A meter's input. `modelled` is the admittance by which the analysis itself loads a shunt."""

    admittance: Table
    modelled: Table


def range_keys(channel: Input) -> Keys:
    """Those of a [[meter.range]]. What the file does not state is left to the data sheet."""
    keys: Keys = {}
    nominal = channel.nominal or Figure(1.0)
    at_dc = Figure(1 / nominal.value, nominal.u / nominal.value)
    if channel.gain.name or channel.phase.name:
        _require_both(channel.gain, channel.phase)

        def response(hertz: Floats) -> _Response:
            gain, u_gain = _over_amplitudes(channel.gain, hertz, channel.gain.amplitude.nodes)
            phase, u_phase = _over_amplitudes(channel.phase, hertz, channel.phase.amplitude.nodes)
            return _Response(1 / gain, -phase, u_gain / gain, u_phase)

        hertz = _rows(response, [channel.gain, channel.phase])
        at_dc, relative = _relative_to_dc(response(hertz), hertz, at_dc)
        keys["response"] = _response_rows(hertz, relative)
    if channel.nominal or keys:
        keys["gain_error"] = _stated(at_dc.value - 1, at_dc.u * at_dc.value)
    if channel.offset:
        keys["offset"] = _stated(*channel.offset)
    if channel.admittance.name:
        lowest = _span([channel.admittance])[0]
        farads, siemens, u_farads, u_siemens = channel.admittance.at(lowest).ravel()
        keys["input_capacitance"] = _stated(farads, u_farads)
        if siemens > 3 * u_siemens:  # otherwise its inverse has no useful uncertainty
            keys["input_resistance"] = _stated(1 / siemens, u_siemens / siemens**2)
    return keys


def transducer_keys(transducer: Transducer, rating: float, load: Load) -> Keys:
    """Those of a [[shunt]] or a divider, connected single-ended and used up to `rating`."""
    _require_both(transducer.gain, transducer.phase, transducer.name)
    gain = transducer.gain.inverted() if transducer.is_shunt else transducer.gain
    tables = [gain, transducer.phase, *transducer.elements.values(), load.admittance]
    levels = _levels(gain, rating)
    span = _span(tables)
    # The change with level at mains frequency is corrected. How it differs elsewhere is budgeted.
    by_level = gain.at(np.clip(_MAINS, span[0], span[-1]), levels)[0]
    by_level = by_level / by_level[0]

    def response(hertz: Floats) -> _Response:
        ratio, u_ratio = _over_amplitudes(gain, hertz, levels, by_level)
        phase, u_phase = _over_amplitudes(
            transducer.phase, hertz, _levels(transducer.phase, rating)
        )
        loading = _loading(transducer, hertz, load)
        return _Response(
            1 / (ratio * abs(loading.value)),
            -phase - np.angle(loading.value),
            np.hypot(u_ratio / ratio, loading.u_real),
            np.hypot(u_phase, loading.u_imag),
        )

    nominal, hertz = transducer.nominal, _rows(response, tables)
    output = nominal.value if transducer.is_shunt else 1 / nominal.value
    at_dc, relative = _relative_to_dc(
        response(hertz), hertz, Figure(output, nominal.u / nominal.value)
    )
    keys: Keys = {}
    if len(levels) > 1:
        rows = zip(levels.tolist(), by_level, strict=True)
        keys["levels"] = [{"level": at, "gain_error": _stated(1 / k - 1, 0)} for at, k in rows]
    if not transducer.is_shunt:
        ratio = _stated(1 / at_dc.value, at_dc.u / at_dc.value)
        return keys | {"ratio": ratio, "response": _response_rows(hertz, relative)}
    columns = zip(hertz.tolist(), relative.gain, relative.u_gain, strict=True)
    return keys | {
        "resistance": _stated(at_dc.value, at_dc.u * at_dc.value),
        "ac_dc": [{"frequency": f, "difference": _stated(1 / g - 1, u / g)} for f, g, u in columns],
        "phase_response": [
            {key: row[key] for key in ("frequency", "phase")}
            for row in _response_rows(hertz, relative)
        ],
    }


def _loading(transducer: Transducer, hertz: Floats, load: Load) -> Element:
    """The factor by which cable and meter raise input over output, with relative uncertainties."""
    admittance = input_admittance(load.admittance, hertz)
    if transducer.is_shunt:  # the analysis budgets the meter's input itself
        admittance = Element(admittance.value, 0 * hertz, 0 * hertz)
    circuit, volt = Circuit(transducer, hertz, [admittance]), [np.ones(len(hertz), complex)]
    loaded = circuit.solve(volt)
    moves: Complex = np.array([0 * loaded, *circuit.moves(volt)]) / loaded
    factor = loaded / circuit.transfer
    if transducer.is_shunt:
        factor /= 1 + transducer.nominal.value * input_admittance(load.modelled, hertz).value
    return Element(factor, np.linalg.norm(moves.real, axis=0), np.linalg.norm(moves.imag, axis=0))


def _require_both(gain: Table, phase: Table, owner: str = "") -> None:
    if not (gain.name and phase.name):
        raise InputError(
            f"{owner or gain.name or phase.name}: a bench needs both a gain and a phase table, "
            "since TWM takes a missing one as exact"
        )


def _levels(table: Table, rating: float) -> Floats:
    nodes = table.amplitude.nodes
    return np.linspace(nodes[0], rating, _LEVELS) if len(nodes) else np.zeros(1)


def _over_amplitudes(table: Table, hertz: Floats, amplitudes: Floats, known: Any = 1.0) -> Floats:
    """The middle of a table's values over `known`, and a u that holds at all these amplitudes."""
    amplitudes = amplitudes if len(amplitudes) else np.zeros(1)
    values, u = np.stack([table.at(hertz, each) for each in amplitudes], axis=2) / known
    low, high = values.min(axis=1), values.max(axis=1)
    return np.array([(low + high) / 2, np.hypot(u.max(axis=1), (high - low) / np.sqrt(12))])


def _span(tables: list[Table]) -> Floats:
    """Every row's frequency at which all the tables are defined."""
    names = ", ".join(table.name for table in tables if table.name)
    nodes = common_axis([table.defined_frequencies() for table in tables], names).nodes
    return nodes if len(nodes) else _WITHOUT_AXIS


def _rows(response: Callable[[Floats], _Response], tables: list[Table]) -> Floats:
    hertz = _span(tables)
    while len(hertz) < _MOST_ROWS:
        # A cubic may cross its chord in the middle, so the quarters are tried too.
        trials = np.linspace(hertz[:-1], hertz[1:], 5)[1:-1].ravel()
        ends, true = response(hertz), response(trials)
        gain_off = abs(np.interp(trials, hertz, ends.gain) / true.gain - 1)
        phase_off = abs(np.interp(trials, hertz, ends.phase) - true.phase)
        excess = np.maximum(
            gain_off - _SHARE_OF_U * true.u_gain, phase_off - _SHARE_OF_U * true.u_phase
        )
        coarse = excess.reshape(3, -1).max(axis=0) > _NEGLIGIBLE
        if not coarse.any():
            break
        hertz = np.union1d(hertz, (hertz[:-1] + hertz[1:])[coarse] / 2)
    return hertz


class _Split(NamedTuple):
    at_dc: Figure
    relative: _Response


def _relative_to_dc(response: _Response, hertz: Floats, nominal: Figure) -> _Split:
    """The least uncertainty of any row goes to the gain at DC, which no table covers."""
    gain = float(response.gain[0]) if hertz[0] == 0 else 1.0
    least = response.u_gain.min()
    rest = np.sqrt(response.u_gain**2 - least**2)
    at_dc = Figure(nominal.value * gain, float(np.hypot(nominal.u, least)))
    return _Split(at_dc, response._replace(gain=response.gain / gain, u_gain=rest))


def _response_rows(hertz: Floats, response: _Response) -> list[Keys]:
    return [
        {
            "frequency": frequency,
            "gain_error": _stated(gain - 1, gain * u_gain),
            "phase": _stated(np.degrees(phase), np.degrees(u_phase)),
        }
        for frequency, gain, phase, u_gain, u_phase in zip(hertz.tolist(), *response, strict=True)
    ]


def _stated(value: float, u: float) -> Keys:
    """Rounded, so that another computer reads the same bench from the same files."""
    return {"value": float(f"{round(value, 20):.12g}"), "u": float(f"{u:.6g}")}
