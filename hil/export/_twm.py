"""Raw counts as a measurement folder of TWM, the TracePQM wattmeter."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from estimators import Notice
from hil import InputError, __version__
from hil._simulated import SIMULATED
from hil.config import Bench
from hil.export._content import FORMAT, UNCORRECTED, channel_name, plain, readings
from hil.export._info import matrix, section, write_lines
from hil.export._twm_corrections import SELECTOR, describe, setup_lines, write_corrections
from hil.readers import RecordingCode
from hil.storage import Record


def write_twm(records: list[Record], path: Path, bench: Bench | None) -> list[str]:
    """A TWM folder has one set of channels, so records with several sets get a folder each.

    Gives a warning if the correction files cannot be written.
    """
    sets = defaultdict(list)
    for record in records:
        sets[tuple(channel_name(channel) for channel in record.channels)].append(record)
    warnings: list[str] = []
    for number, (names, members) in enumerate(sets.items(), 1):
        folder = path if len(sets) == 1 else path / f"session{number}"
        groups = [list(group) for _, group in groupby(members, _setup)]
        lines = _write_session(groups, names, folder)
        firsts = [group[0] for group in groups]
        try:
            channels = describe(firsts, bench)
        except InputError as error:
            text = f"there are no correction files, which TWM's power algorithms need: {error}"
            warnings.append(Notice(text, code=RecordingCode.UNCORRECTED))
            lines += setup_lines()
        else:
            lines += write_corrections(firsts, names, channels, folder)
        write_lines(folder / "session.info", lines)
    return warnings


def _setup(record: Record) -> object:
    """What TWM states once for a whole group."""
    channels = [
        (c.meter, c.range, c.function, c.format, c.shunt, len(c.samples)) for c in record.channels
    ]
    return record.point, record.sample_rate, channels


def _write_session(groups: list[list[Record]], names: Sequence[str], folder: Path) -> list[str]:
    """Write the records, and give the header's lines for them."""
    (folder / "RAW").mkdir(parents=True)
    records = [record for group in groups for record in group]
    warm = all(each.temperature is not None for record in records for each in record.channels)
    remarks: list[str] = [SIMULATED] if any(record.simulated for record in records) else []
    remarks += [f"hil {__version__} export format {FORMAT}", UNCORRECTED]
    for number, (first, *_) in enumerate(groups, 1):
        meters = " and ".join(plain(channel.meter) for channel in first.channels)
        remarks.append(f"Group {number} is the point {plain(first.point)} on the meters {meters}")
    lines = [
        *matrix("comment", ([remark] for remark in remarks)),
        *matrix("channel descriptors", ([name] for name in names)),
        f"channels count:: {len(names)}",
        f"groups count:: {len(groups)}",
        "sample data format:: mat-v4",
        "sample data variable name:: y",
        f"temperature available:: {int(warm)}",
        "temperature log available:: 0",
    ]
    for number, group in enumerate(groups, 1):
        files = [f"G{number:04}-A{repeat:04}.mat" for repeat in range(1, len(group) + 1)]
        for name, record in zip(files, group, strict=True):
            _write_counts(record, folder / "RAW" / name)
        own = [f"{SELECTOR}:: {number}", *_group(group, files, warm)]
        lines += section(f"measurement group {number}", own)
    return lines


def _write_counts(record: Record, path: Path) -> None:
    from scipy.io import savemat

    # Integers have no NaN, and TWM would take an overload code for a voltage.
    if all(each.samples.dtype.kind == "i" and not each.overloads for each in record.channels):
        counts = np.array([each.samples.read() for each in record.channels], "<i4")
    else:
        counts = np.array([readings(each) for each in record.channels])
    savemat(path, {"y": counts}, format="4")


def _group(records: list[Record], files: list[str], warm: bool) -> list[str]:
    for record in records:
        if len({channel.aperture for channel in record.channels}) > 1:
            raise InputError(
                f"the meters' apertures differ at {record.point}, and TWM has one for all "
                "channels; use `format` mat or csv",
                code=RecordingCode.UNSUPPORTED,
                arguments=("format",),
            )
    channels = records[0].channels
    zeros = [[0] * len(channels)] * len(records)
    lines = [
        f"repetitions count:: {len(records)}",
        f"samples count:: {len(channels[0].samples)}",
        "bit resolution:: "
        f"{min(each.reading_format.bits for each in channels if each.reading_format)}",
        f"sampling rate [Sa/s]:: {records[0].sample_rate}",
        *matrix("sampling mode", [[plain(channels[0].function)]]),
        *matrix("voltage ranges [V]", [[channel.range for channel in channels]]),
        *matrix("aperture [s]", ([each.channels[0].aperture] for each in records)),
        *matrix("record sample data files", ([f"RAW\\{name}"] for name in files)),
        *matrix("record samples counts", ([len(each.channels[0].samples)] for each in records)),
        *matrix("record time increments [s]", ([1 / each.sample_rate] for each in records)),
        *matrix("record sample data gains [V]", ([c.scale for c in r.channels] for r in records)),
        *matrix("record sample data offsets [V]", zeros),
        *matrix("record relative timestamps [s]", zeros),
        *matrix("record absolute timestamps", ([each.started.isoformat()] for each in records)),
    ]
    if warm:
        temperatures = ([channel.temperature for channel in each.channels] for each in records)
        lines += matrix("record channel temperatures [deg C]", temperatures)
    return lines
