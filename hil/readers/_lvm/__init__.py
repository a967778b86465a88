"""LabVIEW measurement files. One with no header is plain text, and is left to that reader."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from estimators import Notice
from hil import InputError
from hil._encoding import to_utf8
from hil.readers._codes import RecordingCode, listed, not_measured, placed, refusal
from hil.readers._lvm._segments import END, Piece, read_segments
from hil.readers._lvm._timing import join
from hil.readers._recording import Options, Recording, check_text_size
from hil.readers._traces import conclude, gather, labelled

_HEADER = re.compile(rb'(?m)^"?(Writer_Version\b|(X_Columns|Delta_X)\b(?s:.*)\*End_of_Header)')
_LISTED_WARNINGS = 6


def recognises(path: Path, head: bytes) -> bool:
    return bool(_HEADER.search(head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")))


def read(path: Path, options: Options) -> list[Recording]:
    check_text_size(path)
    text = to_utf8(path.read_bytes())
    if END not in text:
        raise InputError(
            f"it is no whole LVM file: it has no line {END.decode()}", code=RecordingCode.TRUNCATED
        )
    warnings: list[str] = []
    failures, traces, empty = [], [], []
    if text.endswith(b"\0"):
        text = text[: text.rfind(b"\n") + 1]
        warnings.append(
            Notice(
                "it ends in zero bytes, so it may have been cut short", code=RecordingCode.TRUNCATED
            )
        )
    channels: dict[tuple[object, ...], list[Piece]] = {}
    # Damaged numbers can be huge. What overflows is refused further on.
    with np.errstate(all="ignore"):
        for segment in read_segments(text, options.decimal, warnings):
            seen = Counter[str]()
            for piece in segment:
                seen[piece.name] += 1
                key = (piece.name, seen[piece.name], piece.unit, piece.dimension, piece.delta)
                if len(piece.samples):
                    channels.setdefault(key, []).append(piece)
                else:
                    empty.append(piece.name)
        for pieces in channels.values():
            try:
                traces.append(join(pieces, next(iter(channels.values()))[0], options))
            except InputError as error:
                failures.append((pieces[0].name, Notice.of(error)))
    causes = [
        placed(listed([name for name, its in failures if its == cause]), cause)
        for cause in dict.fromkeys(cause for _, cause in failures)
    ]
    if more := len(warnings[_LISTED_WARNINGS:]):
        warnings[_LISTED_WARNINGS:] = [
            Notice(
                f"there are {more:,} more faults in its segments",
                code=RecordingCode.DAMAGED,
                count=more,
            )
        ]
    empty = [name for name in dict.fromkeys(empty) if all(name != key[0] for key in channels)]
    notes = (
        [
            Notice(
                f"channels without samples were left out: {listed(empty)}",
                code=RecordingCode.LEFT_OUT,
                names=tuple(empty),
            )
        ]
        if empty
        else []
    )
    return conclude(labelled(gather(path, traces), ""), causes, warnings, notes)
