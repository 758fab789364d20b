"""What all parts of the model use: validation, grids, projections and plug-ins."""
