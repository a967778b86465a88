"""What every exported format says and holds."""

import re

import numpy as np
from numpy.typing import NDArray

from hil._encoding import printable
from hil.storage import ChannelRecord

FORMAT = 1
UNCORRECTED = "Volts at the meters with no correction applied. NaN marks an overload"


def readings(channel: ChannelRecord) -> NDArray[np.float64]:
    """The counts, with NaN for overload codes, which would scale to plausible volts."""
    return np.where(channel.overloaded, np.nan, channel.samples.read())


def plain(text: object) -> str:
    """Users' text with nothing that could begin a cell, a line, a key or a setting.

    It must follow words of ours, since it may itself begin like a formula.
    """
    return " ".join(re.sub(r'[,;|"#%/]|:(?=:)', " ", printable(str(text))).split())[:200]


def channel_name(channel: ChannelRecord) -> str:
    """What the channel measures, such as L1.voltage, in letters that are safe in any format."""
    name = re.sub(r"[^A-Za-z0-9.]+", "_", str(channel.measures)).strip("_")[:40]
    return name if name[:1].isalpha() else f"x{name}"
