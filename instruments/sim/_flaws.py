"""What can be wrong with a gateway or an adapter."""

import math
from dataclasses import dataclass


@dataclass
class Flaws:
    """The defaults are a perfect one. `Server.impair` describes each."""

    eoi: bool = True
    bytes_per_second: float = math.inf
    longest_read: float = math.inf
    loses_bytes: bool = False
