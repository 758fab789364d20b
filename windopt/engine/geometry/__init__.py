"""Where turbines may stand, and shapes that a layout makes."""
