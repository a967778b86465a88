"""Transducer, channel and digitizer files."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from estimators import Notice
from hil._errors import InputError
from hil.twm import _csv
from hil.twm._info import Section
from hil.twm._paths import File
from hil.twm._selection import Figure, Selector, Settings
from hil.twm._table import Table

_NO_SHIFT = Figure(0.0)


class _Element(NamedTuple):
    key: str
    layout: _csv.Layout


# The loading model's elements, by TWM's symbols.
ELEMENTS = {
    "Zca": _Element("output terminals series impedance path", _csv.SERIES),
    "Zcal": _Element("output terminals series impedance path (low-side)", _csv.SERIES),
    "M": _Element("output terminals mutual inductance path", _csv.MUTUAL),
    "Yca": _Element("output terminals shunting admittance path", _csv.SHUNTING),
    "Zcb": _Element("output cable series impedance path", _csv.SERIES),
    "Ycb": _Element("output cable shunting admittance path", _csv.SHUNTING),
    "Zlo": _Element("rvd low side impedance path", _csv.LOW_ARM),
    "Zbuf": _Element("buffer output series impedance path", _csv.SERIES),
}
_TABLE_KEYS = {"amplitude transfer path", "phase transfer path", "sfdr path"} | {
    each.key for each in ELEMENTS.values()
}
# SFDR and jitter correct nothing: they only enter the budgets of TWM's own algorithms.
_SECTIONS = {
    *("nominal gain", "gain transfer", "phase transfer", "dc offset", "input admittance"),
    *("aperture correction", "interchannel timeshift", "timebase correction", "sfdr", "rms jitter"),
}


@dataclass(frozen=True, eq=False)
class Transducer:
    """`nominal` is in ohms or input over output, `gain` is relative to it, and `phase` is the
    correction to add, in radians. `elements` holds the tables that the file names."""

    is_shunt: bool
    name: str
    serial: str
    nominal: Figure
    gain: Table
    phase: Table
    elements: Mapping[str, Table]
    warnings: Sequence[str] = ()

    @property
    def buffered(self) -> bool:
        """As TWM decides it, so a purely resistive table means no buffer."""
        if "Zbuf" not in self.elements:
            return False
        ohms, henries = self.elements["Zbuf"].values[:2]
        return bool((ohms > 1e-9).any() and (henries > 1e-12).any())

    @cached_property
    def ratio(self) -> Table:
        """Input over output, and its uncertainty."""
        merged = self.gain.times(*self.nominal)
        return merged.inverted() if self.is_shunt else merged

    def element(self, symbol: str) -> Table:
        return self.elements.get(symbol) or ELEMENTS[symbol].layout.default()


@dataclass(frozen=True, eq=False)
class Input:
    """One channel of a digitizer, at given settings. Gains and phases are corrections to apply.

    `offset` is in volts as digitized, and `shift` is how many seconds late the channel samples.
    """

    nominal: Figure | None = None
    gain: Table = field(default_factory=_csv.GAIN.default)
    phase: Table = field(default_factory=_csv.PHASE.default)
    admittance: Table = field(default_factory=_csv.INPUT.default)
    offset: Figure | None = None
    corrects_aperture: bool = False
    shift: Figure = _NO_SHIFT
    warnings: Sequence[str] = ()

    @cached_property
    def whole_gain(self) -> Table:
        return self.gain.times(*(self.nominal or Figure(1.0)))


class Digitizer(NamedTuple):
    """True sample rate = nominal × (1 + `timebase`), as TWM's manual defines it.

    `first_shift` is the first input's time shift as stated. Each input's own is relative to it.
    """

    inputs: Sequence[Input]
    timebase: Figure | None = None
    first_shift: Figure | None = None
    warnings: Sequence[str] = ()


def direct_connection(name: str) -> Transducer:
    return Transducer(False, name, "", Figure(1.0), _csv.GAIN.default(), _csv.PHASE.default(), {})


def read_transducer(file: File, *types: str) -> Transducer:
    """Raises InputError, naming the file and the key or cell."""
    info = file.info(*(types or ("shunt", "divider")))
    nominal = Figure(info.number("nominal ratio"), info.number("nominal ratio uncertainty"))
    _require_positive(nominal, f"{file.name}: 'nominal ratio'")

    def table(key: str, layout: _csv.Layout) -> Table:
        path = info.scalars.get(key, "").strip('"')
        return _csv.read_table(file.beside(path), layout) if path else layout.default()

    transducer = Transducer(
        is_shunt=info.text("type").lower() == "shunt",
        name=info.scalars.get("name") or file.path.stem,
        serial=info.scalars.get("serial number", ""),
        nominal=nominal,
        gain=table("amplitude transfer path", _csv.GAIN),
        phase=table("phase transfer path", _csv.PHASE),
        elements={s: table(*each) for s, each in ELEMENTS.items() if info.scalars.get(each.key)},
    )
    paths = [key for key, value in info.scalars.items() if "path" in key.lower() and value]
    unknown = _not_applied(file, paths, _TABLE_KEYS)
    return replace(transducer, warnings=[*unknown, *_doubts(transducer, file)])


def _not_applied(file: File, found: Iterable[str], known: Collection[str]) -> list[str]:
    """A misspelt name would otherwise drop its correction in silence."""
    return [
        Notice(f"{file.name}: {name[:60]!r} is not known, and not applied", code="uncorrected")
        for name in found
        if name not in known
    ]


def _other_sections(file: File, info: Section) -> list[str]:
    enabled = [name for name, each in info.sections.items() if each.scalars.get("disabled") != "1"]
    return _not_applied(file, enabled, _SECTIONS)


def _doubts(transducer: Transducer, file: File) -> list[str]:
    doubts, given = [], transducer.elements.keys()
    loaded_divider = not transducer.is_shunt and not transducer.buffered
    if loaded_divider and given & {"Zcb", "Ycb"} and "Zlo" not in given:
        doubts.append("has a cable but no low-side impedance, so its low arm is taken as 1000 ohm")
    if "Zbuf" in given and not transducer.buffered and transducer.elements["Zbuf"].values[0].any():
        doubts.append("has a buffer that TWM ignores, unless Rs > 1e-9 ohm and Ls > 1e-12 H")
    return [Notice(f"{file.name} {text}", code="correction_assumed") for text in doubts]


def read_input(file: File, settings: Settings, identifier: str | None = None) -> Input:
    """A channel file. If it names its channel, that must be `identifier`."""
    info = file.info("channel")
    own = info.scalars.get("channel identifier")
    if own and identifier and not _same(own, identifier):
        text = f"{file.name} is for the channel {own!r}, but is listed for {identifier!r}"
        raise InputError(text, code="header_disagrees")
    chosen = Selector(file, info, settings)
    if nominal := chosen.figure("nominal gain"):
        _require_positive(nominal, f"{file.name}: 'nominal gain'")
    aperture = chosen.figure("aperture correction", exact=True)
    return Input(
        nominal=nominal,
        gain=chosen.table("gain transfer", _csv.GAIN),
        phase=chosen.table("phase transfer", _csv.PHASE),
        admittance=chosen.table("input admittance", _csv.INPUT),
        offset=chosen.figure("dc offset"),
        corrects_aperture=aperture is None or aperture.value != 0,
        warnings=[*chosen.warnings, *_other_sections(file, info)],
    )


def read_digitizer(file: File, names: Sequence[str], settings: Sequence[Settings]) -> Digitizer:
    """The corrections of the channels that a header describes by `names`, each at its settings."""
    info = file.info("digitizer")
    chosen = Selector(file, info, settings[0])
    inputs, positions = [], _positions(info, names)
    first = chosen.figure("interchannel timeshift", min(positions))
    for (index, identifier), own in zip(positions.items(), settings, strict=True):
        path = info.row("channel correction paths", index)[0]
        shift = chosen.figure("interchannel timeshift", index) or _NO_SHIFT
        shift = Figure(shift.value - (first or _NO_SHIFT).value, shift.u)
        inputs.append(replace(read_input(file.beside(path), own, identifier), shift=shift))
    timebase = chosen.figure("timebase correction")
    if timebase and abs(timebase.value) > 0.01:
        text = f"{file.name}: 'timebase correction' is relative, and cannot be {timebase.value:g}"
        raise InputError(text, code="damaged")
    return Digitizer(inputs, timebase, first, [*chosen.warnings, *_other_sections(file, info)])


def _positions(info: Section, names: Sequence[str]) -> dict[int, str]:
    """Several channels must be the file's first, in order. A lone one may be any of them."""
    listed = [row[0] for row in info.matrices.get("channel identifiers", [])]
    for start in range(len(listed) if len(names) == 1 else 1):
        part = listed[start : start + len(names)]
        if len(part) == len(names) and all(map(_same, part, names)):
            return dict(enumerate(part, start))
    text = (
        f"{info.name} is for other channels: its 'channel identifiers' are {listed}, and the "
        f"measurement's are {list(names)}"
    )
    raise InputError(text, code="header_disagrees")


def _same(first: str, second: str) -> bool:
    """What follows a bar describes the multiplexer."""
    return len({name.split("|")[0].strip().casefold() for name in (first, second)}) == 1


def _require_positive(figure: Figure, place: str) -> None:
    if not 1e-30 < figure.value < 1e30 or figure.u < 0:
        text = f"{place} must be positive and its uncertainty not negative, not {tuple(figure)}"
        raise InputError(text, code="damaged")
