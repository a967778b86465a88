"""The flickermeter and the class A methods against pqopen-lib's, and `hil quality` on an hour."""

import contextlib
import io
import logging
import shutil
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from daqopen.channelbuffer import AcqBuffer
from numpy.typing import NDArray
from pqopen.powerquality import VoltageFluctuation
from pqopen.powersystem import PowerSystem

import estimators
from benchmarks._measuring import Figure, duration, peak_memory, race
from hil.cli import main

Samples = NDArray[np.float64]

_RATE = 10_000
_MOST_BYTES = 500e6


def _phases(start: int, seconds: int, count: int = 3) -> Samples:
    """230 V with a fifth harmonic, a flicker of Pst 1, noise, and a dip every 100 s."""
    t = start + (np.arange(seconds * _RATE) + 0.5) / _RATE
    angle = 2 * np.pi * (50.01 * t - np.arange(count)[:, None] / 3)
    level = 1 + 0.00447 * np.sign(np.sin(2 * np.pi * 39 / 120 * t))
    if count > 1:
        level[(t % 100 > 50) & (t % 100 < 50.2)] = 0.6
    noise = np.random.default_rng(start).normal(0, 0.05, angle.shape)
    return np.asarray(325.27 * level * (np.sin(angle) + 0.03 * np.sin(5 * angle)) + noise)


def _their_pst(x: Samples) -> float:
    """In chunks of 10 s, and given the half-cycle rms that their meter needs."""
    meter = VoltageFluctuation(_RATE, 230, 50)
    for start in range(0, len(x), 10 * _RATE):
        chunk = x[start : start + 10 * _RATE]
        meter.process(start, np.sqrt(np.mean(chunk.reshape(-1, _RATE // 100) ** 2, axis=1)), chunk)
    return float(meter.calc_pst(120 * _RATE, len(x)))


def _our_pst(x: Samples) -> float:
    return float(estimators.flicker(x, _RATE, 50).pst[0])


def _their_class_a(x: Samples) -> None:
    """Without events or aggregation, which they leave to other classes."""
    buffers = [AcqBuffer() for _ in x]
    system = PowerSystem(buffers[0], _RATE)
    for buffer in buffers:
        system.add_phase(buffer)
    system.enable_harmonic_calculation(50)
    for start in range(0, x.shape[1], _RATE):
        for buffer, row in zip(buffers, x, strict=True):
            buffer.put_data(row[start : start + _RATE])
        system.process()


def _write(folder: Path, seconds: int) -> dict[str, tuple[Path, float]]:
    """The same counts in both formats, each with its nominal voltage."""
    wav, cfg = folder / f"{seconds}.wav", folder / f"{seconds}.cfg"
    channels = "".join(f"{k},U{k},,,V,0.0125,0,0,-32767,32767,1,1,P\n" for k in (1, 2, 3))
    start = "01/01/2026,00:00:00.000000\n"
    cfg.write_text(
        f"S,D,1999\n3,3A,0D\n{channels}50\n1\n{_RATE},{seconds * _RATE}\n{start}{start}BINARY\n1\n"
    )
    rows = np.zeros(10 * _RATE, [("number", "<u4"), ("stamp", "<u4"), ("counts", "<i2", 3)])
    # Making the samples would take longer than measuring them. These 100 s hold whole cycles.
    counts = [np.rint(_phases(second, 10).T / 0.0125) for second in range(0, 100, 10)]
    with (
        soundfile.SoundFile(wav, "w", _RATE, 3) as sound,
        cfg.with_suffix(".dat").open("wb") as dat,
    ):
        for block in range(seconds // 10):
            index = block * len(rows) + np.arange(len(rows))
            rows["number"], rows["stamp"] = index + 1, index * (10**6 // _RATE)
            rows["counts"] = counts[block % len(counts)]
            dat.write(rows.tobytes())
            sound.write(np.ascontiguousarray(rows["counts"]))
    return {"WAV": (wav, 230 / 0.0125 / 32768), "COMTRADE": (cfg, 230)}


def _command(file: Path, voltage: float) -> None:
    out = file.with_name("results")
    quiet = io.StringIO()
    with contextlib.redirect_stdout(quiet), contextlib.redirect_stderr(quiet):
        try:
            main(["quality", str(file), "--nominal-voltage", str(voltage), "--out", str(out)])
        except SystemExit as stop:
            if stop.code:
                raise RuntimeError(quiet.getvalue()) from None
    shutil.rmtree(out)


def figures(folder: Path) -> Iterator[Figure]:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    x = _phases(0, 720, count=1)[0]
    theirs, ours = race(partial(_their_pst, x), partial(_our_pst, x), rounds=5)
    detail = f"{duration(ours)}, Pst {_our_pst(x):.4f}; {duration(theirs)}, {_their_pst(x):.4f}"
    yield Figure("pqopen-lib / flicker, 12 min", theirs / ours, detail, at_least=2)

    x = _phases(0, 60)
    works = partial(_their_class_a, x), partial(estimators.class_a, x, _RATE, 50, 230)
    theirs, ours = race(*works, rounds=3)
    detail = f"{duration(ours)}; {duration(theirs)}"
    yield Figure("pqopen-lib / class_a, 3 phases, 1 min", theirs / ours, detail, at_least=2)

    short, long = _write(folder, 360), _write(folder, 3600)
    for name in long:
        _command(*short[name])
        commands = partial(_command, *short[name]), partial(_command, *long[name])
        brief, hour = race(*commands, rounds=1, warm=False)
        detail = f"{duration(hour)}; {duration(brief)}"
        yield Figure(f"hil quality, {name}: 1 h / 6 min", hour / brief, detail, at_most=12)
        peak = peak_memory(int, commands[1]).peak
        detail = f"{peak / 1e6:.0f} MB, the whole process"
        yield Figure(f"hil quality, {name}: memory / 500 MB", peak / _MOST_BYTES, detail, at_most=1)
