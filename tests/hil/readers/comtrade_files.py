"""Small COMTRADE records, written field by field from the standard's layout."""

import struct

import numpy as np

N = 60
RAW = np.rint(20_000 * np.cos(0.3 * np.arange(N) + np.array([[0], [1]]))).astype(int)
VALUES = RAW * np.array([[0.01], [-2e-4]]) + np.array([[1.5], [0]])
START = "17/02/2021,22:27:49.159106"
ANALOGS = ["1,U,a,,kV,0.01,1.5,0,-32767,32767", "2,I,a,,A,-2E-4,0,12.5,-32767,32767"]
_LETTERS = {"BINARY": "h", "BINARY32": "i", "FLOAT32": "f"}


def config(
    coding="ASCII", year=1999, rates=("1", f"1000,{N}"), start=START, factor=1, analogs=None
):
    old = year == 1991
    lines = ["Süd,7" + ("" if old else f",{year}"), "19,2A,17D"]
    lines += analogs or [line + ("" if old else ",400,5,S") for line in ANALOGS]
    lines += [f"{n},trip {n},{'' if old else ',,'}0" for n in range(1, 18)]
    lines += ["50", *rates, start, start, coding] + [str(factor)] * (not old)
    return "\r\n".join(lines + ["+1h,+1h", "0,0"] * (year == 2013) + [""])


def data(coding="ASCII", raw=RAW, numbers=None, stamps=None):
    numbers = range(1, raw.shape[1] + 1) if numbers is None else numbers
    stamps = [1000 * (n - 1) for n in numbers] if stamps is None else stamps
    rows = list(zip(numbers, stamps, *raw.tolist(), strict=True))
    if coding == "ASCII":
        return "".join(",".join(map(str, row)) + ",0" * 17 + "\r\n" for row in rows).encode()
    return b"".join(struct.pack(f"<II2{_LETTERS[coding]}2H", *row, 5, 1) for row in rows)


def write(folder, cfg=None, dat=None, names=("a.cfg", "a.dat"), encoding="utf-8"):
    (folder / names[0]).write_bytes((cfg or config()).encode(encoding))
    (folder / names[1]).write_bytes(data() if dat is None else dat)
    return folder / names[0]


def write_cff(folder, coding):
    dat = data(coding)
    size = "" if coding == "ASCII" else f": {len(dat)}"
    text = f"--- file type: CFG ---\r\n{config(coding, 2013)}--- file type: INF ---\r\n"
    text += f"--- file type: HDR ---\r\nremark\r\n--- file type: DAT {coding}{size} ---\r\n"
    (folder / "a.cff").write_bytes(text.encode() + dat + b"\r\n")
    return folder / "a.cff"
