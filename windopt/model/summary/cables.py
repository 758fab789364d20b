"""What a user is told about a layout's cables."""

from windopt.errors import note
from windopt.model.metrics.measures import Measures

LEAST_NOTED_M = 0.5  # less is a cable along the boundary, or across a sliver between parcels


def note_cables_off_site(layout: Measures, whose: str) -> None:
    """Say how much of a layout's cable lies outside the boundary, if any does."""
    if layout.cable_off_site_m > LEAST_NOTED_M:
        note(
            f"{layout.cable_off_site_m:,.0f} m of {whose} {layout.cable_length:,.0f} m of cable "
            "lie off the site."
        )
