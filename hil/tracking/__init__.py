"""Follow a recording's frequency, amplitude and phase through time, as a table and a plot."""

from hil.tracking._files import output_paths, save, write_table
from hil.tracking._follow import Curve, Tracking, follow

__all__ = ["Curve", "Tracking", "follow", "output_paths", "save", "write_table"]
