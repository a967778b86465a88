"""The sizes of a simulated bench's imperfections: the bench file's, or else the data sheets'.

What a bench has measured of itself is never read here, so it stays the same instruments.
"""

import datetime
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from hil.config import Bench, Divider, Meter, RangeCorrections, Shunt, Stated, Traceability
from hil.storage import Surroundings
from instruments import sheets, sim
from instruments.sim import imperfections
from instruments.sim.imperfections import Row

_YEAR = datetime.timedelta(days=365.25)
_UNDATED_YEARS = 1.0
# A room of which the plan says nothing: 20 to 26 °C, and 30 to 70 % RH.
_USUAL_TEMPERATURE, _USUAL_HUMIDITY = sheets.Figure.within(23, 3), sheets.Figure.within(50, 20)
_COUPLING = {
    "current": ("leakage_conductance", "leakage_capacitance"),
    "voltage": ("mutual_resistance", "mutual_inductance"),
}


def _first(*figures: Stated | sheets.Figure | float | None) -> sim.Stated:
    """The first that is given. A plain number is an uncertainty about zero."""
    figure = next((each for each in figures if each is not None), 0.0)
    if isinstance(figure, int | float):
        return sim.Stated(0.0, figure)
    return sim.Stated(figure.value, figure.u)


def _column(rows: Sequence[Any], against: str, key: str) -> tuple[Row, ...]:
    return tuple(Row(getattr(row, against), _first(getattr(row, key))) for row in rows)


def _years(certificate: Traceability, today: datetime.date) -> float:
    return (today - certificate.date) / _YEAR if certificate.date else _UNDATED_YEARS


def _ageing(
    standard: Any, latest: Stated, usual: Any, today: datetime.date, scale: float = 1.0
) -> imperfections.Ageing:
    """With a history, the slopes that its certificates allow. `scale` makes them relative."""
    rate, certificate = _first(standard.drift, usual), standard.certificate
    if standard.history:
        known = [*standard.history, latest]
        years = np.array([*((c.date - certificate.date) / _YEAR for c in standard.history), 0.0])
        values, u = np.array([(each.value - latest.value, each.u) for each in known]).T / scale
        weights = 1 / np.maximum(u, 1e-12) ** 2
        years -= np.average(years, weights=weights)
        spread = float(weights @ years**2)
        rate = sim.Stated(float(weights @ (years * values)) / spread, spread**-0.5)
    return imperfections.Ageing(rate, _years(certificate, today))


def of_bench(bench: Bench, today: datetime.date, room: Surroundings) -> imperfections.OfBench:
    switches = {f.name: getattr(bench.simulation, f.name) for f in fields(imperfections.Effects)}
    stabilities: dict[str, Any] = {
        key: _first(getattr(bench.calibrator, key), usual).u
        for key, usual in sheets.typical.SOURCE.items()
    }
    ageing = imperfections.Ageing()
    if clock := bench.clock:
        ageing = _ageing(clock, clock.timebase, clock.sheet.drift, today)
    return imperfections.OfBench(
        effects=imperfections.Effects(**switches),
        temperature=_first(room.temperature, _USUAL_TEMPERATURE),
        humidity=_first(room.humidity, _USUAL_HUMIDITY),
        mains_frequency=bench.mains_frequency or 50.0,
        clock_ageing=ageing,
        **stabilities,
    )


def of_meter(meter: Meter, today: datetime.date) -> imperfections.OfMeter:
    rate = _first(meter.timebase_drift, meter.sheet.timebase_drift)
    real, slope = (
        _first(getattr(meter, key), sheets.typical.COUPLING[key]) for key in _COUPLING[meter.signal]
    )
    return imperfections.OfMeter(
        ageing=imperfections.Ageing(rate, _years(meter.certificate, today)),
        aperture_gain=_column(meter.aperture_gain, "aperture", "gain_error"),
        coupling=real,
        coupling_slope=slope,
    )


def of_range(known: RangeCorrections, today: datetime.date) -> imperfections.OfRange:
    return imperfections.OfRange(
        row_correlation=known.row_correlation,
        ageing=_ageing(known, known.gain_error, None, today),
        temperature_coefficient=_first(known.temperature_coefficient),
        level_coefficient=_first(known.level_coefficient),
        dielectric_loss=_first(known.dielectric_loss),
        gain_apertures=known.gain_apertures,
        settling_tail=_first(known.settling_tail).u,
        linearity=_first(known.linearity).u,
        spurs=_first(known.spurs).u,
        hum=_first(known.hum).u,
    )


def of_transducer(part: Shunt | Divider, today: datetime.date) -> imperfections.OfTransducer:
    def figure(key: str) -> sim.Stated:
        return _first(getattr(part, key, None), part.typical.get(key))

    gains: tuple[Row, ...] = ()
    if isinstance(part, Shunt):
        latest, phases = part.resistance, _column(part.phase_response, "frequency", "phase")
    else:
        latest, phases = part.ratio, _column(part.response, "frequency", "phase")
        gains = _column(part.response, "frequency", "gain_error")
    return imperfections.OfTransducer(
        rating=part.rating,
        row_correlation=part.row_correlation,
        gain_response=gains,
        phase_response=phases,
        gain_slope=sim.Stated(0.0) if gains else figure("gain_slope"),
        phase_form=figure("phase_form").u,
        ageing=_ageing(part, latest, part.typical["drift"], today, latest.value),
        temperature_coefficient=figure("temperature_coefficient"),
        calibration_temperature=part.calibration_temperature,
        power_coefficient=figure("power_coefficient"),
        calibration_level=part.calibration_level,
        levels=_column(part.levels, "level", "gain_error"),
        humidity_effect=figure("humidity_effect").u,
        spurs=figure("spurs").u,
    )
