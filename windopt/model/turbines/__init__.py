"""Types of turbine, and the turbines that already stand."""
