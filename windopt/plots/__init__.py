"""Figures. Each takes an optional matplotlib `ax`, and returns the one that it drew on."""

from windopt.plots.front import plot_front
from windopt.plots.layout import plot_layout

__all__ = ["plot_front", "plot_layout"]
