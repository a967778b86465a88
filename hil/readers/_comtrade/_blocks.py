"""A long record of one declared rate, decoded a block at a time with the checks of a whole one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estimators import Notice, with_code
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._comtrade._config import Config
from hil.readers._comtrade._data import Data, read_data
from hil.readers._comtrade._timing import find_spans
from hil.readers._recording import Floats, Gap, Options

_BLOCK_BYTES = 1 << 20


class _Place(NamedTuple):
    offset: int
    size: int
    line: int


class DataBlocks:
    """Making one passes through the data once, for its `length`, `gaps` and `warnings`."""

    def __init__(
        self, config: Config, file: Path, offset: int, line: int, options: Options
    ) -> None:
        self._config, self._file = config, file
        self._places: list[_Place] = []
        self._starts = [0]
        self._values = lru_cache(maxsize=2)(lambda block: self._decode(self._places[block], []))
        self.gaps: list[Gap] = []
        self.warnings: list[str] = []
        last = None
        for place in self._divide(offset, line):
            warnings: list[str] = []
            data = self._decode(place, warnings)
            cut = with_code(warnings, RecordingCode.TRUNCATED)
            if len(data.numbers) > (last is None):
                self._check_timing(data, last, options, warnings)
                self._places.append(place)
                self._starts.append(self.length + len(data.numbers))
                last = data
            # The same doubt recurs in every block, with other figures.
            known = {Notice.of(each).code for each in self.warnings}
            self.warnings += [
                w for w in warnings if w not in cut and Notice.of(w).code not in known
            ]
            if cut:
                text = f"{file.name} is damaged or cut short after {self.length:,} samples"
                self.warnings.append(Notice.of(cut[0], text, samples=self.length))
                break
        self._check_length()

    @property
    def length(self) -> int:
        return self._starts[-1]

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        first = int(np.searchsorted(self._starts, start, "right")) - 1
        parts = []
        for block in range(first, int(np.searchsorted(self._starts, stop))):
            values, begins = self._values(block).values, self._starts[block]
            parts.append([values[k][max(start - begins, 0) : stop - begins] for k in channels])
        return np.concatenate(parts, axis=1)

    def _divide(self, offset: int, line: int) -> Iterator[_Place]:
        """Whole records, or whole lines. A small rest joins the block before it."""
        end = self._file.stat().st_size
        with self._file.open("rb") as file:
            while offset < end:
                size, lines = end - offset, 0
                if size > 2 * _BLOCK_BYTES and self._config.coding == "ASCII":
                    file.seek(offset)
                    text = file.read(_BLOCK_BYTES) + file.readline()
                    size, lines = len(text), text.count(b"\n")
                elif size > 2 * _BLOCK_BYTES:
                    size = _BLOCK_BYTES - _BLOCK_BYTES % self._config.record.itemsize
                yield _Place(offset, size, line)
                offset, line = offset + size, line + lines

    def _decode(self, place: _Place, warnings: list[str]) -> Data:
        with self._file.open("rb") as file:
            file.seek(place.offset)
            content = file.read(place.size)
        with np.errstate(all="ignore"):
            return read_data(content, self._file.name, place.line, self._config, warnings)

    def _check_timing(
        self, data: Data, last: Data | None, options: Options, warnings: list[str]
    ) -> None:
        numbers, stamps, first = data.numbers, data.stamps, self.length
        if last is not None:  # a gap may lie between two blocks
            numbers, stamps = (
                np.append(last.numbers[-1], numbers),
                np.append(last.stamps[-1], stamps),
            )
            first -= 1
        config = replace(self._config, rates=[(self._config.rates[0][0], len(numbers))])
        with np.errstate(all="ignore"):
            spans, _ = find_spans(config, Data(data.name, numbers, stamps, []), options, warnings)
        for span in spans:
            self.gaps += [replace(gap, index=first + gap.index) for gap in span.gaps]
            warnings += span.warnings

    def _check_length(self) -> None:
        declared = self._config.rates[-1][1]
        counts = (
            f"the configuration declares {declared:,} samples but {self._file.name} holds "
            f"{self.length:,}"
        )
        if self.length < 2:
            raise InputError(counts, code=RecordingCode.NO_SAMPLES)
        if declared not in (0, self.length):
            code = RecordingCode.HEADER_DISAGREES
            self.warnings.append(Notice(counts, code=code, declared=declared, found=self.length))
