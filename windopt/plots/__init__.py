"""Pictures of layouts, wind and fronts, and pictures that teach how a genetic algorithm works.

Each `plot_` function draws on the matplotlib axes `ax`, or else on a new figure, and returns the
axes. `animate` gives a GIF, and `generation_slider` and `movable_turbine` give pictures with
sliders for a notebook.
"""

from windopt.plots.animation import animate
from windopt.plots.front import plot_convergence, plot_front
from windopt.plots.maps.layout import plot_layout, plot_offspring
from windopt.plots.teaching.dominance import plot_crowding, plot_hypervolume, plot_ranks
from windopt.plots.teaching.generations import GenerationRecorder, plot_generation
from windopt.plots.teaching.widgets import generation_slider, movable_turbine
from windopt.plots.wind import plot_power_curve, plot_wakes, plot_wind_rose

__all__ = [
    "GenerationRecorder",
    "animate",
    "generation_slider",
    "movable_turbine",
    "plot_convergence",
    "plot_crowding",
    "plot_front",
    "plot_generation",
    "plot_hypervolume",
    "plot_layout",
    "plot_offspring",
    "plot_power_curve",
    "plot_ranks",
    "plot_wakes",
    "plot_wind_rose",
]
