"""Figures. Each `plot_` function takes an optional matplotlib `ax`, and returns the one used."""

from windopt.plots.animation import animate
from windopt.plots.front import plot_convergence, plot_front
from windopt.plots.layout import plot_layout, plot_offspring
from windopt.plots.wind import plot_power_curve, plot_wakes, plot_wind_rose

__all__ = [
    "animate",
    "plot_convergence",
    "plot_front",
    "plot_layout",
    "plot_offspring",
    "plot_power_curve",
    "plot_wakes",
    "plot_wind_rose",
]
