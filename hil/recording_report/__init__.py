"""A measured recording as a picture and as a PDF. Neither is a certificate."""

from hil.recording_report._pdf import render_report
from hil.recording_report._plot import render_plot

__all__ = ["render_plot", "render_report"]
