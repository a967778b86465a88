"""The key `twm`, by which a bench file takes a standard's values from TWM's correction files.

It is replaced by the keys that it stands for as the file is read. A bench therefore holds its
tables itself, and a run stores them like any others.
"""

import copy
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hil._errors import InputError, InputWarning
from hil.config._fields import Model, Name, Positive
from hil.config._problems import validate
from hil.config._standards import Meter, RangeCorrections
from hil.config._twm_tables import Keys, Load, range_keys, transducer_keys
from hil.twm import Figure, File, Input, Table, read_digitizer, read_input, read_transducer

KEY = "twm"


class _Reference(Model):
    """A channel file, or a digitizer file and the identifier of a `channel` in it.

    `aperture`, in seconds, is for files whose entries depend on it.
    """

    file: Name
    channel: Name | None = None
    aperture: Positive | None = None


class _Rated(Model):
    rating: Positive
    twm: Name


def with_twm_tables(bench: Keys, path: Path) -> Keys:
    """A bench file's data without `twm`. Raises InputError, naming the file and the cell."""
    bench = copy.deepcopy(bench)
    meters = _tables(bench.get("meter"))
    admittances: dict[str, Table] = {}
    for number, meter in enumerate(meters, 1):
        if KEY in meter:
            with _placed(f"{path}: meter {number}"):
                clock = bench.get("clock", meter if number == 1 else None)
                admittances |= _import_meter(meter, clock, path)
    for number, meter in enumerate(meters, 1):
        if isinstance(divider := meter.get("divider"), dict) and KEY in divider:
            with _placed(f"{path}: meter {number}, divider"):
                _import_transducer(divider, "divider", [_bare(meter)], admittances, path)
    for number, shunt in enumerate(_tables(bench.get("shunt")), 1):
        if KEY in shunt:
            with _placed(f"{path}: shunt {number}"):
                readers = [
                    meter
                    for meter in map(_bare, meters)
                    if meter.signal == "current" and shunt.get("meter") in (None, meter.name)
                ]
                _import_transducer(shunt, "shunt", readers, admittances, path)
    return bench


def _tables(entries: Any) -> list[Keys]:
    """What is malformed is left for the bench's validation to describe."""
    return [each for each in entries if isinstance(each, dict)] if isinstance(entries, list) else []


@contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.reworded(f"{place}: {error}") from None


def _file(bench: Path, name: str) -> File:
    if Path(name).is_absolute():
        return File(Path(name), name)
    return File(bench, bench.name).beside(name)


def _bare(meter: Keys) -> Meter:
    return validate(Meter, {k: v for k, v in meter.items() if k != "divider"}, "its meter")


def _add(table: Keys, keys: Keys, doubts: Iterable[str] = ()) -> None:
    if twice := sorted(table.keys() & keys.keys()):
        raise InputError(f"{KEY} gives {', '.join(twice)}, which the bench file must leave out")
    table |= keys
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=1)


def _import_meter(table: Keys, clock: Any, path: Path) -> dict[str, Table]:
    """Fill each range that the meter lists, and give the ranges' input admittances."""
    given = table.pop(KEY)
    reference = validate(_Reference, {"file": given} if isinstance(given, str) else given, KEY)
    meter, file = _bare(table), _file(path, reference.file)
    if not meter.range:
        raise InputError(f"{KEY} fills the meter's ranges, so give a [[meter.range]] for each")
    admittances = {}
    for entry, known in zip(table["range"], meter.range, strict=True):
        settings = {"voltage ranges [V]": str(known.range), "sampling mode": known.function}
        if reference.aperture:
            settings["aperture [s]"] = str(reference.aperture)
        if reference.channel is None:
            channel = read_input(file, settings.get)
        else:
            digitizer = read_digitizer(file, [reference.channel], [settings.get])
            (channel,) = digitizer.inputs
            if known is meter.range[0]:
                _add(table, _figure("delay", digitizer.first_shift), digitizer.warnings)
                timebase = _figure("timebase", digitizer.timebase)
                # Every meter may name the same digitizer, and so the same timebase.
                if isinstance(clock, dict) and not timebase.items() <= clock.items():
                    _add(clock, timebase)
        _check_aperture(channel, meter, known.function, file)
        keys = range_keys(channel)
        if reference.aperture:
            keys["gain_apertures"] = [0.999 * reference.aperture, 1.001 * reference.aperture]
        _add(entry, keys, channel.warnings)
        if channel.admittance.name:
            admittances[meter.range_name(known.function, known.range)] = channel.admittance
    return admittances


def _figure(key: str, figure: Figure | None) -> Keys:
    return {key: figure._asdict()} if figure else {}


def _check_aperture(channel: Input, meter: Meter, function: str, file: File) -> None:
    tabled = channel.gain.name and not channel.corrects_aperture
    if tabled and meter.sheet.function(function).integrates:
        raise InputError(
            f"{file.name} turns the aperture correction off, so its tables may hold the "
            "aperture's effect, which a run would correct a second time"
        )


def _import_transducer(
    table: Keys, kind: str, meters: list[Meter], admittances: dict[str, Table], path: Path
) -> None:
    """Cable and terminals are solved with the input of the range that the rating needs."""
    rated = validate(_Rated, {k: table[k] for k in ("rating", KEY) if k in table}, KEY)
    file = _file(path, table.pop(KEY))
    transducer = read_transducer(file, kind)
    if not meters:
        raise InputError("no meter reads this shunt, so its loading is not known")
    nominal = transducer.nominal.value
    peak = 2**0.5 * rated.rating * (nominal if transducer.is_shunt else 1 / nominal)
    loads = {
        meter.range_name(known.function, known.range): known
        for meter in meters
        for known in meter.all_corrections()
    }
    usual = _usual_range(meters[0], peak)
    modelled = _admittance(loads[usual])
    load = Load(admittances.get(usual, modelled), modelled)
    keys = transducer_keys(transducer, rated.rating, load)
    # The analysis loads a bare shunt with each range's own input, but nothing else.
    if transducer.is_shunt == transducer.buffered:
        keys["holds_on"] = [name for name, each in loads.items() if _alike(each, loads[usual])]
    _add(table, keys, transducer.warnings)
    table.setdefault("serial", transducer.serial)
    table.setdefault("model", transducer.name)
    if transducer.is_shunt:
        table.setdefault("name", transducer.name)


def _usual_range(meter: Meter, peak: float) -> str:
    """The lowest that holds the peak, of those that the meter lists if one does."""
    function = meter.range[0].function if meter.range else meter.sheet.usual_function
    listed = sorted(each.range for each in meter.range if each.function == function)
    every = sorted(meter.sheet.function(function).ranges)
    # A meter reads somewhat beyond its range.
    volts = next((each for each in [*listed, *every] if 1.2 * each >= peak), every[-1])
    return meter.range_name(function, volts)


def _admittance(known: RangeCorrections) -> Table:
    ohms, farads = known.input_resistance, known.input_capacitance
    return Table.constant(farads.value, 1 / ohms.value, farads.u, ohms.u / ohms.value**2)


def _alike(first: RangeCorrections, second: RangeCorrections) -> bool:
    """Whether the first's input lies within the uncertainty of the second's."""
    farads, siemens, _, _ = _admittance(first).values.ravel()
    usual_farads, usual_siemens, u_farads, u_siemens = _admittance(second).values.ravel()
    negligible = 1e-10  # siemens: 0.1 ppm of a 1 kΩ source
    alike_farads = abs(farads - usual_farads) <= u_farads
    return bool(alike_farads and abs(siemens - usual_siemens) <= u_siemens + negligible)
