"""A tracked recording as a table and a plot."""

from hil.report.tracking._files import output_paths, save, write_table

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
