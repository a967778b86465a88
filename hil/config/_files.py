"""Reads plan and bench files."""

import codecs
import os
import re
import tomllib
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hil._atomic import patiently
from hil._encoding import guess_code_page, wide_encoding
from hil._errors import InputError, InputWarning
from hil._versions import refuse_newer
from hil.config._bench import BENCH_FORMAT, Bench
from hil.config._plan import PLAN_FORMAT, Plan
from hil.config._problems import validate

_LARGEST_FILE = 16 << 20
_MOST_SHOWN = 12


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read and validate a plan file. Raises InputError, naming the place and the cause.

    Text that is not UTF-8 is read by a guess, with an InputWarning.

    >>> plan = hil.load_plan(hil.config.example("plan.toml"))
    >>> plan.points[0].frequency, plan.points[0].L1.voltage.fundamental
    (53.0, 230.0)
    """
    data = read_toml(path)
    if "calibrator" in data:
        raise InputError(
            f"{path}: this is a bench file, not a plan; give it as `bench`", arguments=("bench",)
        )
    refuse_newer(data.get("format", 1), PLAN_FORMAT, path)
    return validate(Plan, data, str(path))


def load_bench(path: str | os.PathLike[str]) -> Bench:
    """Read and validate a bench file. Raises InputError, naming the place and the cause.

    The files that it names are looked for beside it. No instrument is connected.

    >>> hil.load_bench(hil.config.example("bench-simulated.toml")).simulated
    True
    """
    data = read_toml(path)
    if "point" in data or "sweep" in data or "energy_meter" in data:
        raise InputError(f"{path}: this is a plan, not a bench file")
    refuse_newer(data.get("format", 1), BENCH_FORMAT, path)

    def locate(key: str, relative: str) -> str:
        file = (Path(path).parent / relative).resolve()
        if not file.is_file():
            raise InputError(f"{path}: laboratory.{key}: there is no file {file}")
        return str(file)

    bench = bench_from(data, path).with_letterhead(locate)
    if bench.simulated and (recording := bench.simulation.recording):
        file = (Path(path).parent / recording.file).resolve()
        if not file.exists():
            raise InputError(f"{path}: simulation.recording: {file}: there is no such file")
        unread = recording.model_copy(update={"file": str(file), "shapes": {}})
        bench = bench.with_source_recording(unread)
    return bench


def bench_from(data: dict[str, Any], path: str | os.PathLike[str]) -> Bench:
    """The bench that a file at `path` with this data describes, TWM's files included."""
    if _refers_to_twm(data):
        from hil.config._twm import with_twm_tables  # it loads SciPy

        data = with_twm_tables(data, Path(path))
    return validate(Bench, data, str(path))


def _refers_to_twm(value: object) -> bool:
    if isinstance(value, dict):
        return "twm" in value or _refers_to_twm(list(value.values()))
    return isinstance(value, list) and any(map(_refers_to_twm, value))


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a TOML file as plain data. Raises InputError, naming the place and the cause."""
    path = Path(path)
    try:
        with patiently(lambda: path.open("rb")) as file:
            raw = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(raw) > _LARGEST_FILE:
        raise InputError(f"{path}: larger than {_LARGEST_FILE >> 20} MB, so not a file of settings")
    text, guess = decode(raw, path)
    read_as = f"it is not UTF-8 and was read as code page {guess}"
    try:
        data = tomllib.loads(text)
        affected = list(dict.fromkeys(_beyond_ascii(data))) if guess else []
    except (ValueError, RecursionError) as error:
        hint = f"; {read_as}, so save it as UTF-8" if guess else ""
        hint = _look_alike(text, str(error)) + hint
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from None
    if affected:
        # This text is printed on certificates, so the guess is never silent.
        shown = ", ".join(map(repr, affected[:_MOST_SHOWN]))
        more = f" and {len(affected) - _MOST_SHOWN} more" if len(affected) > _MOST_SHOWN else ""
        warnings.warn(
            f"{path}: {read_as}, which gives {shown}{more}. "
            "Check this text, and save the file as UTF-8",
            InputWarning,
            stacklevel=1,
        )
    return data


def _look_alike(text: str, message: str) -> str:
    """Name a character at the parser's place that only looks like TOML, as pasted text has."""
    # tomllib gives the place in its message alone.
    place = re.search(r"line (\d+), column (\d+)\)$", message)
    if not place:
        return ""
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2])
    # The parser stops at the start of a word that it cannot read.
    for char in line[column - 1 :].split(" ")[0]:
        kind, plain = unicodedata.category(char), unicodedata.normalize("NFKC", char)
        if char.isascii():
            continue
        if kind == "Cf":
            advice = "it is invisible, so type the line again"
        elif kind.startswith("Z"):
            advice = "type an ordinary space in its place"
        elif kind in ("Pi", "Pf") or char in "„‚":
            advice = "type a straight quote in its place"
        elif kind == "Pd" or char == "\N{MINUS SIGN}":
            advice = "type - in its place"
        elif unicodedata.east_asian_width(char) == "F" and plain.isascii():
            advice = f"type {plain} in its place"
        else:
            continue
        return f"; there is a {unicodedata.name(char).lower()} (U+{ord(char):04X}) there: {advice}"
    return ""


def decode(raw: bytes, path: Path) -> tuple[str, str | None]:
    """The text with LF line ends, and the code page if one had to be guessed."""
    marked = wide_encoding(raw) or ("utf-8-sig" if raw.startswith(codecs.BOM_UTF8) else None)
    guess = None
    try:
        try:
            text = raw.decode(marked or "utf-8")
        except UnicodeDecodeError:
            if marked:
                raise
            guess = guess_code_page(raw)
            text = raw.decode(guess)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        encoding = (marked or "utf-8").removesuffix("-sig")
        raise InputError(f"{path}: line {line} is not {encoding}; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n"), guess


def _beyond_ascii(value: object) -> Iterator[str]:
    if isinstance(value, str) and not value.isascii():
        yield value
    elif isinstance(value, dict | list | tuple):
        for entry in value.items() if isinstance(value, dict) else value:
            yield from _beyond_ascii(entry)
