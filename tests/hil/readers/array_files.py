"""Small files in the array formats, written by other libraries than the readers use."""

from datetime import UTC, datetime

import h5py
import numpy as np
import openpyxl

from hil.storage import ChannelRecord, Record

TIME = np.arange(200) / 1000
U = np.sin(2 * np.pi * 50 * TIME)
V = 2 * np.cos(2 * np.pi * 50 * TIME)


def write_mat73(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def put(group, name, values, kind="double"):
    data = group.create_dataset(name, data=np.atleast_2d(values).T, compression="gzip")
    data.attrs["MATLAB_class"] = np.bytes_(kind)
    return data


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def record(point="p", repeat=1, overload=False, simulated=True):
    """50 Hz at 1 kS/s, with peaks of 10 V and 0.5 V."""
    voltage, current = np.round(1e9 * U).astype("i4"), np.round(1e4 * V).astype("i2")
    if overload:
        voltage[190], current[191] = 2**31 - 1, -(2**15)
    channels = (
        ChannelRecord("dmm1", "voltage", voltage, 1e-8, "DCV", 10.0, 1e-4, "DINT", 36.5),
        ChannelRecord("dmm2", "current", current, 2.5e-5, "DCV", 1.0, 1e-4, "SINT", 37.5, "s1"),
    )
    started = datetime(2025, 1, 2, tzinfo=UTC)
    return Record(point, repeat, started, 1000.0, "clock", simulated, channels)
