"""Shapefiles and GeoPackages, through pyogrio. No other driver of GDAL's may open a file."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from windopt.errors import InputError, import_extra
from windopt.io.files.access import read_text, remark
from windopt.io.gis.attributes import Picker
from windopt.io.gis.geopackage import check_geopackage
from windopt.io.gis.layers import Folder, Layer, Listing
from windopt.model.common.projection import names_a_file, require_self_contained, system

MAX_FEATURES = 1_000_000
# GDAL picks its driver by a file's content. Its formats that refer to other files and hosts are
# text, and it seeks their marks only up to the first zero byte, which both of these have.
DRIVERS = {
    ".shp": ("ESRI Shapefile", b"\x00\x00\x27\x0a"),
    ".gpkg": ("GPKG", b"SQLite format 3\x00"),
}
_STYLES = r"layer_styles|qgis_projects"  # tables that QGIS adds
_DBF_HEADER_BYTES = 32
_SHX_HEADER_BYTES = 100
_SHX_RECORD_BYTES = 8


def ogr_listings(file: Path, within: tuple[Folder, ...], picks: Picker) -> list[Listing]:
    """List the layers of a file that has a plain name. `within` ends with its real name."""
    name = within[-1].name
    with file.open("rb") as opened:
        if not opened.read(16).startswith(DRIVERS[file.suffix][1]):
            raise InputError(f"{name}{file.suffix} is not a {file.suffix} file; export it again.")
    if file.suffix == ".shp":
        return [Listing((*within[:-1], Folder(name)), partial(_shapefile, file, name, picks))]
    check_geopackage(file)
    with _gdal(file, name) as pyogrio:
        kinds = dict(pyogrio.list_layers(file).tolist())
    listings = []
    for layer, kind in kinds.items():
        path = (*within, Folder(layer))
        if kind:
            listings.append(Listing(path, partial(_layer, file, name, layer, picks)))
        elif not re.fullmatch(_STYLES, layer):
            listings.append(Listing(path, partial(_plain_table, layer)))
    return listings


def _plain_table(name: str) -> Layer:
    remark(f"its table {name!r} has no geometry, and is not used.")
    return Layer(np.empty(0, object), None, {})


@contextmanager
def _gdal(file: Path, name: str) -> Iterator[Any]:
    """Yield pyogrio, and turn its errors into ones that give the file's real name."""
    pyogrio = import_extra("pyogrio", "geo", f"A {file.suffix} file")
    faults = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about measures and heights
        warnings.simplefilter("ignore", RuntimeWarning)
        try:
            yield pyogrio
        except (*faults, UnicodeError, shapely.errors.ShapelyError, NotImplementedError) as error:
            cause = str(error).replace(str(file.with_suffix("")), name)
            raise InputError(f"It cannot be read ({cause:.200}); export it again.") from None


def _shapefile(file: Path, name: str, picks: Picker) -> Layer:
    _check_parts(file, name)
    prj = file.with_suffix(".prj")
    if not prj.exists():
        remark(f"{name}.prj is missing, so its coordinates are taken to be like the site's.")
        return _layer(file, name, None, picks)
    text = read_text(prj).strip()
    require_self_contained(text)
    prj.unlink()
    if not names_a_file(text):  # GDAL would seek even a bare name, in the working folder
        prj.write_text(text, encoding="utf-8")
    layer = _layer(file, name, None, picks)
    if layer.crs:
        return layer
    try:
        system(text)  # pyproj knows more ways to write one
    except InputError:
        remark(f"{name}.prj names no known system, so its coordinates are taken as the site's.")
        return layer
    return layer._replace(crs=text)


def _check_parts(file: Path, name: str) -> None:
    """GDAL skips in silence the features that a shapefile's index or table lacks."""
    shx = file.with_suffix(".shx")
    dbf = file.with_suffix(".dbf")
    if not shx.exists():
        raise InputError(f"{name}.shx is missing; a shapefile needs it, and its .prj too.")
    if not dbf.exists() or dbf.stat().st_size < _DBF_HEADER_BYTES:
        remark(f"{name}.dbf is missing or empty, so its features have no attributes.")
        return
    with dbf.open("rb") as opened:
        records = int.from_bytes(opened.read(8)[4:], "little")
    shapes = (shx.stat().st_size - _SHX_HEADER_BYTES) // _SHX_RECORD_BYTES
    if records != shapes:
        raise InputError(
            f"{name}.shx lists {shapes:,} shapes, but {name}.dbf has {records:,} records, so "
            "they do not belong together; export it again."
        )


def _layer(file: Path, name: str, layer: str | None, picks: Picker) -> Layer:
    with _gdal(file, name) as pyogrio:
        try:
            return _features(pyogrio, file, picks, layer=layer)
        except UnicodeError:  # the file misstates its encoding, which can only spoil a label
            return _features(pyogrio, file, picks, layer=layer, encoding="latin1")


def _features(pyogrio: Any, file: Path, picks: Picker, **options: Any) -> Layer:
    info = pyogrio.read_info(file, **options)
    if info["driver"] != DRIVERS[file.suffix][0]:
        raise InputError(f"It is not a {file.suffix} file; export it again.")
    if info["features"] > MAX_FEATURES:
        raise InputError(f"It has more than the limit of {MAX_FEATURES:,} features; clip it.")
    columns = list(filter(picks, info["fields"]))
    meta, _, shapes, values = pyogrio.raw.read(
        file, columns=columns, force_2d=True, datetime_as_string=True, **options
    )
    crs = meta["crs"]
    if crs and re.match(r'(?i)LOCAL_CS|ENGCRS|\w+\["undefined', crs):
        crs = None
    fields = dict(zip(meta["fields"], values, strict=True))
    return Layer(shapely.from_wkb(shapes, on_invalid="fix"), crs, fields)
