"""A measured or tracked recording as a table, a picture or a PDF. None is a certificate."""

from hil.report.recording._quality import quality_csv, quality_folder, render_quality, save_quality
from hil.report.recording._report import render_plot, render_report
from hil.report.recording._tracking import save_tracking, tracking_paths, write_table

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
