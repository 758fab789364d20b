"""Writes small GIS files, and collects the notes on them."""

import warnings
import zipfile

import numpy as np
import pytest
import shapely

pyproj = pytest.importorskip("pyproj")
pyogrio = pytest.importorskip("pyogrio")

UTM = "EPSG:32632"
CORNER = np.array([400_000, 6_100_000])


def at(*xy):
    """Return positions that are given from the site's south-west corner."""
    return np.array(xy, float) + CORNER


def square(x, y, side=400):
    return shapely.box(*at((x - side / 2, y - side / 2), (x + side / 2, y + side / 2)).ravel())


SITE = {"boundary": at((0, 0), (2000, 0), (2000, 2000), (0, 2000)).tolist(), "crs": UTM}


def noted(function, *arguments, **keys):
    """Return a function's result, and its notes as one text."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        result = function(*arguments, **keys)
    return result, " ".join(str(note.message) for note in notes)


def geojson(shapes, crs=UTM, **fields):
    features = [
        {
            "type": "Feature",
            "geometry": None if shape is None else shapely.geometry.mapping(shape),
            "properties": {name: values[k] for name, values in fields.items()},
        }
        for k, shape in enumerate(shapes)
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"type": "FeatureCollection", "features": features} | named


def write_layer(path, shapes, layer=None, **fields):
    values = [
        np.array(one, object if isinstance(one[0], str) else float) for one in fields.values()
    ]
    options = {"crs": UTM, "layer": layer, "geometry_type": shapes[0].geom_type}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a shapefile cuts names
        pyogrio.raw.write(
            path, shapely.to_wkb(shapes), values, list(fields), append=path.exists(), **options
        )
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path.name


def shapefile_parts(folder, shapes, stem):
    """Return the content of a shapefile's parts by their names."""
    write_layer(folder / "parts.shp", shapes)
    parts = {stem + part.suffix: part.read_bytes() for part in folder.glob("parts.*")}
    for part in list(folder.glob("parts.*")):
        part.unlink()
    return parts


def degrees(xy):
    return np.column_stack(pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(*xy.T))


def placemark(shape, **fields):
    text = " ".join(f"{x},{y},0" for x, y in degrees(shapely.get_coordinates(shape)))
    inner = f"<coordinates>{text}</coordinates>"
    if shape.geom_type == "Polygon":
        inner = f"<outerBoundaryIs><LinearRing>{inner}</LinearRing></outerBoundaryIs>"
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in fields.items())
    geometry = f"<{shape.geom_type}>{inner}</{shape.geom_type}>"
    return f"<Placemark><ExtendedData>{data}</ExtendedData>{geometry}</Placemark>"


def folder(name, *content):
    return f"<Folder><name>{name}</name>{''.join(content)}</Folder>"


def kml(*content):
    body = "".join(content)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def write_points(saved, form, xy, **fields):
    """Write points and their attributes in a format, and return the file's path."""
    shapes = shapely.points(xy)
    rows = [{name: values[k] for name, values in fields.items()} for k in range(len(xy))]
    if form == "geojson":
        return saved(geojson(shapes, **fields), "points.geojson")
    if form == "kml":
        marks = [placemark(shape, **row) for shape, row in zip(shapes, rows, strict=True)]
        return saved(kml(*marks), "points.kml")
    lines = [["x", "y", *fields], *([*p, *row.values()] for p, row in zip(xy, rows, strict=True))]
    table = saved("".join(",".join(map(str, line)) + "\n" for line in lines), "table.csv")
    return (
        table if form == "csv" else write_layer(table.with_name(f"points.{form}"), shapes, **fields)
    )
