"""The runs under a folder, by item: errors against date, drift, and what falls due."""

from hil.history._drift import Drift
from hil.history._entry import RunEntry
from hil.history._index import INDEX
from hil.history._items import (
    Due,
    History,
    Item,
    ListedRun,
    Observation,
    Series,
    Standing,
    read_history,
)
from hil.history._plain import item_as_data
from hil.history._wording import drift_in_words, run_note, what_is_due

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
