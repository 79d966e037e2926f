"""Self-contained HTML reports, and the plot of one slip."""

from .detection_report import write_report
from .page import require_plots
from .slip_plot import slip_png, write_slip_plot

__all__ = ["require_plots", "slip_png", "write_report", "write_slip_plot"]
