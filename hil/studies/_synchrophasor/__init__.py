"""Any tracker against the tests of IEC/IEEE 60255-118-1, as far as we know them."""

from hil.studies._synchrophasor._reference import REFERENCE_FILTERS
from hil.studies._synchrophasor._study import synchrophasor

__all__ = ["REFERENCE_FILTERS", "synchrophasor"]
