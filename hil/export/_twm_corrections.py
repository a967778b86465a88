"""A bench's corrections as TWM's transducer, channel and digitizer files.

A folder has one transducer a channel, while ranges and shunts change from point to point. So the
transducer's file holds what all groups share, and a channel's table for each group holds the rest.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hil import InputError
from hil.analysis import Response, Transfer
from hil.config import LINES, Bench, ChannelKey, Stated
from hil.export._content import plain
from hil.export._info import matrix, section, write_lines
from hil.readers import RecordingCode
from hil.storage import Record
from hil.twm import Axis, Floats, Table

# The key of a group by which its corrections are chosen. Its value is the group's number.
SELECTOR = "correction set"

_EVEN_ROWS = 33
_MOST_HARMONICS = 100
# The channels' tables hold the loading already, and this ideal buffer turns TWM's own off.
_BUFFER = ["ideal buffer;;;;", "f;Rs;Ls;u(Rs);u(Ls)", ";1e-8;1e-11;0;0"]


def describe(groups: Sequence[Record], bench: Bench | None) -> list[list[Transfer]]:
    """By channel, its transfer in each group's record. Raises InputError if the bench lacks one."""
    if bench is None:
        text = "a record outside its run folder has no bench"
        raise InputError(text, code=RecordingCode.BAD_ARGUMENT)
    return [
        [Transfer.of(record.channels[index], bench, record) for record in groups]
        for index in range(len(groups[0].channels))
    ]


def setup_lines(
    digitizer: str = "", transducers: Sequence[str] = (), phases: Sequence[int] = ()
) -> list[str]:
    """The section of session.info that names the files. TWM needs it even with none."""
    mapping = ([number] for number in range(1, len(transducers) + 1))
    return section(
        "measurement setup configuration",
        [
            f"digitizer corrections path:: {digitizer}",
            *matrix("transducer paths", ([path] for path in transducers)),
            *matrix("channel phase indexes", ([phase] for phase in phases)),
            *matrix("transducer to digitizer channels mapping", mapping),
        ],
    )


def write_corrections(
    groups: Sequence[Record], names: Sequence[str], channels: list[list[Transfer]], folder: Path
) -> list[str]:
    """`groups` are the first record of each, and `channels` their description. Gives the setup."""
    paths, phases = [], []
    for number, (name, transfers) in enumerate(zip(names, channels, strict=True), 1):
        line, signal = ChannelKey.parse(transfers[0].chain.meter.measures)
        kind = "shunt" if signal == "current" else "divider"
        place = folder / "TRANSDUCERS" / f"T{number:02}"
        shared = _write_transducer(place, kind, name, groups, transfers)
        _write_channel(folder / "DIGITIZER" / f"chn{number}", name, groups, transfers, shared)
        paths.append(f"TRANSDUCERS\\T{number:02}\\{kind}.info")
        phases.append(LINES.index(line) + 1)
    files = ([f"chn{number}\\channel.info"] for number in range(1, len(names) + 1))
    zeros = [[0] * len(names)]  # the delays are in the phase tables
    lines = [
        "type:: digitizer",
        "name:: sampling meters",
        *matrix("channel identifiers", ([name] for name in names)),
        *matrix("channel correction paths", files),
        *section("interchannel timeshift", matrix("value", zeros) + matrix("uncertainty", zeros)),
        *_figures("timebase correction", [each.timebase() for each in channels[0]]),
    ]
    write_lines(folder / "DIGITIZER" / "digitizer.info", lines)
    return setup_lines("DIGITIZER\\digitizer.info", paths, phases)


def _frequencies(records: Sequence[Record], harmonics: int) -> Floats:
    """From DC to just over half the sample rate, with a row at each of the first harmonics."""
    top = 0.505 * max(record.sample_rate for record in records)
    fundamentals = [record.settings.get("frequency", 0) for record in records]
    tones = np.outer(fundamentals, np.arange(1, harmonics + 1))
    return np.unique(np.round([*np.linspace(0, top, _EVEN_ROWS), *tones[tones < top]], 3))


def _write_transducer(
    folder: Path, kind: str, name: str, groups: Sequence[Record], transfers: Sequence[Transfer]
) -> Table:
    """Gives what TWM will read: input over output, its phase, and their uncertainties."""
    hertz, first = _frequencies(groups, 1), transfers[0].chain
    standard = first.shunt or first.meter.divider
    if all(each.chain.shunt == first.shunt for each in transfers):
        response = transfers[0].transducer(hertz)
        serial = f"no. {standard.serial or 'unknown'}" if standard else "none (direct)"
    else:
        response = Response(np.ones(len(hertz), complex), 0 * hertz, 0 * hertz)
        serial = "several (the channel's tables hold each group's shunt)"
    size, phase = abs(response.value), -np.unwrap(np.angle(response.value))
    ratio = size if kind == "shunt" else 1 / size
    common = response.u_gain.min()
    gain, u_gain = ratio / ratio[0], np.sqrt(response.u_gain**2 - common**2)
    title = _title(transfers[0])
    _write_table(folder / "csv" / "gain.csv", title, "gain", hertz, gain, gain * u_gain)
    _write_table(folder / "csv" / "phase.csv", title, "phase", hertz, phase, response.u_phase)
    write_lines(folder / "csv" / "buffer.csv", _BUFFER)
    lines = [
        f"type:: {kind}",
        f"name:: {name}",
        f"serial number:: {plain(serial)}",
        f"nominal ratio:: {ratio[0]:.12g}",
        f"nominal ratio uncertainty:: {ratio[0] * common:.6g}",
        "amplitude transfer path:: csv\\gain.csv",
        "phase transfer path:: csv\\phase.csv",
        "buffer output series impedance path:: csv\\buffer.csv",
    ]
    write_lines(folder / f"{kind}.info", lines)
    columns = np.array([1 / size, phase, response.u_gain, response.u_phase])
    return Table(name, columns[:, :, None], Axis(hertz, [""] * len(hertz)))


def _write_channel(
    folder: Path, name: str, groups: Sequence[Record], transfers: Sequence[Transfer], shared: Table
) -> None:
    for number, (record, transfer) in enumerate(zip(groups, transfers, strict=True), 1):
        hertz = _frequencies([record], _MOST_HARMONICS)
        whole = transfer.whole(hertz)
        ratio, turn, u_ratio, u_turn = shared.at(hertz)
        # TWM takes a sample's time as its aperture's end, and so turns the phase the other way.
        cycles = hertz * (transfer.chain.aperture if transfer.chain.integrates else 0)
        gain = np.sinc(cycles) / (abs(whole.value) * ratio)
        phase = -np.unwrap(np.angle(whole.value)) - turn - np.pi * cycles
        u_gain = gain * np.sqrt(np.maximum(whole.u_gain**2 - u_ratio**2, 0))
        u_phase = np.sqrt(np.maximum(whole.u_phase**2 - u_turn**2, 0))
        title = _title(transfer)
        _write_table(folder / "csv" / f"gain{number}.csv", title, "gain", hertz, gain, u_gain)
        _write_table(folder / "csv" / f"phase{number}.csv", title, "phase", hertz, phase, u_phase)
    numbers = range(1, len(groups) + 1)
    lines = [
        "type:: channel",
        f"name:: meter {plain(transfers[0].chain.meter.name)}",
        f"channel identifier:: {name}",
        *_by_group("gain transfer", [f"csv\\gain{number}.csv" for number in numbers]),
        *_by_group("phase transfer", [f"csv\\phase{number}.csv" for number in numbers]),
        *_figures("dc offset", [each.offset() for each in transfers]),
        *_by_group("aperture correction", [int(each.chain.integrates) for each in transfers]),
    ]
    write_lines(folder / "channel.info", lines)


def _title(transfer: Transfer) -> str:
    if not (tables := transfer.chain.tables()):
        return "From the bench file"
    low, high = max(each.lowest for each in tables), min(each.highest for each in tables)
    return f"From the bench file. Its tables span {low:g} to {high:g} Hz and are held beyond"


def _write_table(
    path: Path, title: str, label: str, hertz: Floats, values: Floats, u: Floats
) -> None:
    rows = [f"{f:.12g};{x:.12g};{ux:.6g}" for f, x, ux in zip(hertz, values, u, strict=True)]
    write_lines(path, [f"{title};;", f";{label};u({label})", "f \\ a;;", *rows])


def _figures(name: str, figures: Sequence[Stated]) -> list[str]:
    return _by_group(name, [each.value for each in figures], [each.u for each in figures])


def _by_group(name: str, values: Sequence[object], u: Sequence[float] = ()) -> list[str]:
    numbers = ([number] for number in range(1, len(values) + 1))
    choice = [f"name:: {SELECTOR}", "interpolable:: 0", *matrix("value", numbers)]
    lines = matrix("value", ([each] for each in values))
    if u:
        lines += matrix("uncertainty", ([each] for each in u))
    if len(values) > 1:
        lines += section("primary parameter", choice)
    return section(name, lines)
