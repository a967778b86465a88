"""Reads plan and bench files."""

import codecs
import os
import tomllib
from pathlib import Path
from typing import Any

from hil._errors import InputError
from hil._versions import refuse_newer
from hil.config._bench import BENCH_FORMAT, Bench
from hil.config._plan import PLAN_FORMAT, Plan
from hil.config._problems import validate

_LARGEST_FILE = 16 << 20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read and validate a plan. Raises InputError, naming the place and the cause."""
    data = read_toml(path)
    if "calibrator" in data:
        raise InputError(f"{path}: this is a bench file, not a plan; give it with --bench")
    refuse_newer(data.get("format", 1), PLAN_FORMAT, path)
    return validate(Plan, data, str(path))


def load_bench(path: str | os.PathLike[str]) -> Bench:
    """Read and validate a bench. Raises InputError, naming the place and the cause."""
    data = read_toml(path)
    if "point" in data or "sweep" in data:
        raise InputError(f"{path}: this is a plan, not a bench file")
    refuse_newer(data.get("format", 1), BENCH_FORMAT, path)

    def locate(key: str, relative: str) -> str:
        file = (Path(path).parent / relative).resolve()
        if not file.is_file():
            raise InputError(f"{path}: laboratory.{key}: there is no file {file}")
        return str(file)

    return _with_recording(validate(Bench, data, str(path)).with_letterhead(locate), Path(path))


def _with_recording(bench: Bench, path: Path) -> Bench:
    if not (bench.simulated and bench.simulation.recording):
        return bench
    from hil.config._recorded_shape import with_shapes  # slow to import, and seldom needed

    try:
        recording = with_shapes(bench.simulation.recording, path.parent)
    except InputError as error:
        raise InputError(f"{path}: simulation.recording: {error}") from None
    simulation = bench.simulation.model_copy(update={"recording": recording})
    return bench.model_copy(update={"simulation": simulation})


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a TOML file as plain data. Raises InputError, naming the place and the cause."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(raw) > _LARGEST_FILE:
        raise InputError(f"{path}: larger than {_LARGEST_FILE >> 20} MB, so not a file of settings")
    text = _decode(raw, path).replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), "utf-8")
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not {encoding}; save the file as UTF-8") from None
