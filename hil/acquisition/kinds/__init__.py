"""The kinds of point, by the name that `Point.kind` gives."""

from hil.acquisition.kinds._dip import Dipping
from hil.acquisition.kinds._flicker import Flickering
from hil.acquisition.kinds._steady import Steady
from hil.acquisition.kinds._stimulus import Stimulus

STIMULI: dict[str, Stimulus] = {"steady": Steady(), "flicker": Flickering(), "dip": Dipping()}

# None of this is promised to scripts.
__all__: list[str] = []
