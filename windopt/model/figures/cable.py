"""The length of the shortest tree that joins the turbines and the substation."""

from windopt.engine.pricing import Price
from windopt.model.figures.base import Figure

FIGURES = [
    Figure(
        name="cable_length",
        column="cable_length",
        label="Cable length (m)",
        value=lambda layout: layout.cable_length,
        price=lambda layout: Price(cable_m=1.0),
        is_listed=lambda layout: "cable_length" in layout.costs,
    )
]
