"""An invented sea bed under a square site, and ways to save it and read it back."""

import warnings

import numpy as np
import rasterio
import shapely
import xarray as xr

import windopt as wo

WEST, SOUTH = 400_000, 6_100_000
UTM = "EPSG:32632"
X = WEST + np.arange(-500, 2501, 250.0)
Y = SOUTH + np.arange(-500, 2751, 250.0)
SPOT = (WEST + 500, SOUTH + 1500)  # a node, at which the slope is 32.5 m deep
AT_SPOT = np.outer(SPOT[1] == Y, SPOT[0] == X)


def slope(x, y):
    return 20 + (x - WEST) / 100 + (y - SOUTH) / 200


SLOPE = slope(*np.meshgrid(X, Y))


def noted(read, *arguments, **options):
    """Return what a function gives, and its notes as one text."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", wo.Note)
        found = read(*arguments, **options)
    return found, " ".join(str(note.message) for note in notes if note.category is wo.Note)


def depth_at(path, spot=SPOT, crs=UTM, box=(WEST, SOUTH, WEST + 2000, SOUTH + 2000), **options):
    """Return a file's depth at a spot, and the notes on the file."""
    scenario = wo.Scenario(
        turbine=wo.read_turbine("v80"),
        wind=wo.WindRose([270], [8], [[1]]),
        site=wo.Site(shapely.box(*box), min_spacing_m=160),
        wake=wo.JensenWake(),
        crs=crs,
    )
    grid, notes = noted(wo.read_depth, path, scenario, **options)
    return grid.at([spot])[0], notes


def dataset(values=SLOPE, name="depth", x=X, y=Y, **attributes):
    return xr.Dataset({name: (("y", "x"), values, attributes)}, {"x": x, "y": y})


def netcdf(folder, data, name="grid.nc", **options):
    data.to_netcdf(folder / name, **options)
    return folder / name


def geotiff(path, bands=(SLOPE,), tags=None, described=None, **profile):
    """Save some bands. `described` sets attributes such as `descriptions` and `scales`."""
    place = {"crs": UTM, "transform": rasterio.Affine(250, 0, X[0] - 125, 0, -250, Y[-1] + 125)}
    shape = {"height": len(Y), "width": len(X), "count": len(bands), "dtype": bands[0].dtype}
    with rasterio.open(path, "w", driver="GTiff", **place | shape | profile) as file:
        file.write(np.array(bands)[:, ::-1])
        for name, values in (described or {}).items():
            setattr(file, name, values)
        if tags:
            file.update_tags(**tags)
    return path
