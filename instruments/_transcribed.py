"""The captures in a transcript, read from its bytes alone.

Today's drivers cannot play back what an earlier revision sent. This looks only at the replies
that describe a record, so it must go on reading the transcripts of every revision.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ._transcript_reader import Operation

_FORMATS = {2.0: ("SINT", ">i2"), 3.0: ("DINT", ">i4")}


@dataclass
class TranscribedCapture:
    """`channels` has, for each meter, the fields of its record that crossed the bus.

    `sample_rates` is by the name of the instrument that kept time. `line` is where it was armed.
    """

    line: int
    frequency: float | None
    sample_rates: dict[str, float] = field(default_factory=dict)
    channels: dict[str, dict[str, object]] = field(default_factory=dict)


@dataclass
class _Conversation:
    """With one instrument: the last command, and the first number of each reply to each query."""

    command: str = ""
    replies: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    first_copy: bytes | None = None

    def hear(self, reply: bytes) -> None:
        try:
            value = float(reply.split(b",")[0])
        except ValueError:
            return
        self.replies[self.command].append(value)

    def last(self, query: str) -> float | None:
        return self.replies[query][-1] if self.replies[query] else None

    def channel(self, block: bytes) -> dict[str, object]:
        """Empty unless `block` is all that RMEM asked for."""
        name, dtype = _FORMATS.get(self.last("OFORMAT?") or 0.0, ("", "i1"))
        count, rest = divmod(len(block), np.dtype(dtype).itemsize)
        if not name or rest or self.command != f"RMEM 1,{count}":
            return {}
        fields: dict[str, object] = {
            "counts": np.frombuffer(block, dtype)[::-1],
            "scale": self.last("ISCALE?"),
            "function": "DCV" if self.last("FUNC?") == 1 else "DSDC",
            "range": self.last("RANGE?"),
            "format": name,
            # It is asked twice, and the first answer is kept.
            "temperature": next(iter(self.replies["TEMP?"][-2:]), None),
        }
        if fields["function"] == "DCV":
            fields["aperture"] = self.last("APER?")
        return fields


def captures_in(operations: Iterable[Operation]) -> list[TranscribedCapture]:
    """Every capture that was armed, in order. A record counts once two transfers of it agree."""
    captures: list[TranscribedCapture] = []
    talks: dict[str, _Conversation] = defaultdict(_Conversation)
    frequency = None
    rates: dict[str, float] = {}
    arming = False
    for each in operations:
        talk = talks[each.instrument]
        if each.error:
            continue
        if each.kind == "write":
            talk.command = each.data.decode("latin-1").strip()
            if talk.command == "TARM SGL":
                if not arming:
                    captures.append(TranscribedCapture(each.line, frequency, dict(rates)))
                arming, talk.first_copy = True, None
            elif talk.command == "TARM HOLD":
                arming = False
        elif each.kind == "read" and talk.command.startswith("RMEM ") and captures:
            if each.data == talk.first_copy and (channel := talk.channel(each.data)):
                captures[-1].channels[each.instrument] = channel
            arming, talk.first_copy = False, each.data
        elif each.kind == "read":
            talk.hear(each.data)
            value = talk.last(talk.command)
            if talk.command == "SOUR:FREQ?":
                frequency = value
            elif talk.command == "SOUR1:FREQ?" and value:
                rates[each.instrument] = value
            elif talk.command == "TIMER?" and value:
                rates[each.instrument] = 1 / value
    return captures
