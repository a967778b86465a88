"""Follow a recording's frequency, amplitude and phase through time, as a table and a plot."""

from hil.tracking._files import output_paths, save, write_table
from hil.tracking._follow import Curve, Tracking, follow

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
