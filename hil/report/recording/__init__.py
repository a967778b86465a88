"""A measured recording as a picture and as a PDF. Neither is a certificate."""

from hil.report.recording._pdf import render_report
from hil.report.recording._plot import render_plot

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
