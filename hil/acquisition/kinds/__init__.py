"""The kinds of point, by the name that `Point.kind` gives."""

from hil.acquisition.kinds._steady import Steady
from hil.acquisition.kinds._stimulus import Stimulus

STIMULI: dict[str, Stimulus] = {"steady": Steady()}

# None of this is promised to scripts.
__all__: list[str] = []
