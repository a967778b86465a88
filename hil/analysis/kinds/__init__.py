"""The kinds of point, by the name that `Point.kind` gives."""

from hil.analysis.kinds._dip import Dipping
from hil.analysis.kinds._flicker import Flickering
from hil.analysis.kinds._kind import PointKind, Sampling
from hil.analysis.kinds._steady import Steady

KINDS: dict[str, PointKind] = {"steady": Steady(), "flicker": Flickering(), "dip": Dipping()}

# None of this is promised to scripts.
__all__: list[str] = []
