"""Depth grids in GeoTIFF files.

GDAL would open a sidecar with any of its drivers, some of which use the network. So it gets one
driver, and never a user's path: it sees only the files that are handed to it, under fixed names.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, import_extra
from windopt.io.depth.layers import Layer, choose
from windopt.io.depth.raster import Raster
from windopt.io.depth.sidecars import first_beside, read_prj, read_world_file
from windopt.io.files.access import read_xml, remark
from windopt.model.common.projection import names_a_file, require_self_contained

SUFFIXES = (".tif", ".tiff", ".geotiff")
MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
DRIVER = "GTiff"
_NAME = "grid.tif"


@contextmanager
def geotiff_raster(path: Path, band: Any) -> Iterator[Raster]:
    """Open the chosen band, or else the one that holds the depth."""
    rasterio = import_extra("rasterio", "geo", "A GeoTIFF file")
    files = {_NAME: path, f"{_NAME}.aux.xml": _metadata(path)}
    try:
        with ExitStack() as stack:
            data = stack.enter_context(_opened(rasterio, files))
            yield _raster(path, data, _mask(rasterio, path, data, stack), band)
    except Exception as error:
        if not type(error).__module__.startswith("rasterio"):  # its errors have no common base
            raise
        cause = re.sub(r"/vsi\S*/", "", str(error.__cause__ or error)).replace(_NAME, path.name)
        raise InputError(f"This is not a readable GeoTIFF file ({cause:.120}).") from None


def _metadata(path: Path) -> Path | None:
    """Return the .aux.xml sidecar, once it is sure that the systems in it name no other file."""
    sidecar = first_beside(path, f"{path.suffix}.aux.xml")
    if sidecar is None:
        return None
    try:
        root = read_xml(sidecar)
    except InputError as error:
        remark(f"{sidecar.name} is not used. {error}")
        return None
    for element in root.iter():
        for key, text in (element.tag, element.text), *element.attrib.items():
            if key in ("srs", "wkt", "projection"):
                _require_no_grid(text or "")
    return sidecar


def _require_no_grid(definition: str) -> None:
    """Refuse even a grid's bare name, which GDAL would seek in the working folder."""
    require_self_contained(definition)
    if names_a_file(definition):
        raise InputError(
            "Its coordinate system refers to another file, a grid of shifts, which windopt does "
            "not open; export it with a code like EPSG:25832."
        )


@contextmanager
def _opened(rasterio: Any, files: dict[str, Path | None]) -> Iterator[Any]:
    def opener(name: str, mode: str = "rb") -> BinaryIO:
        path = files.get(PurePosixPath(name).name)
        if path is None or not mode.startswith("r"):
            raise FileNotFoundError(name)
        return path.open("rb")

    with ExitStack() as stack:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            data = rasterio.open(_NAME, driver=DRIVER, opener=opener)
            stack.enter_context(data)
        # GDAL opens the file that this names, with any driver, as soon as a value is read.
        if data.get_tag_item("OVERVIEW_FILE", "OVERVIEWS") is not None:
            raise InputError(
                "Its metadata refers to another file for overviews, which windopt does not "
                "follow; export it without those."
            )
        yield data


def _mask(rasterio: Any, path: Path, data: Any, stack: ExitStack) -> Any:
    """Open the .msk sidecar, which is a TIFF with 0 for each gap, if there is one."""
    sidecar = first_beside(path, f"{path.suffix}.msk")
    if sidecar is None:
        return None
    try:
        mask = stack.enter_context(_opened(rasterio, {_NAME: sidecar}))
        if mask.shape == data.shape:
            return mask
    except (rasterio.errors.RasterioError, InputError):
        pass
    remark(f"{sidecar.name} is not used, as it is no plain TIFF mask of the same size.")
    return None


def _layer(path: Path, data: Any, k: int) -> Layer:
    tags = {key.lower(): value for key, value in data.tags(k).items()}
    description = data.descriptions[k - 1] or tags.get("netcdf_varname", "")
    names = [tags.get("standard_name", ""), description, tags.get("long_name", "")]
    # GEBCO's files of source codes say so only in their own names.
    if not any(names) and re.search(r"(?i)(?:^|_)[ts]id(?:_|$)", path.stem):
        description = names[1] = "tid"
    return Layer(
        (str(k), description) if description else (str(k),),
        f"band {k} ({description!r})" if description else f"band {k}",
        tuple(names),
        unit=data.units[k - 1] or tags.get("units", tags.get("unit", "")),
        positive=tags.get("positive", "").lower(),
        has_codes=data.colorinterp[k - 1].name in ("palette", "alpha") or "flag_values" in tags,
    )


def _raster(path: Path, data: Any, mask: Any, band: Any) -> Raster:
    to_map = data.transform
    world = read_world_file(path) if to_map.is_identity else None
    if world:
        to_map = to_map.from_gdal(*world)
    if to_map.is_identity or not to_map.is_rectilinear or to_map.a == 0:
        raise InputError("It is not placed on a map, or is turned; export it with north up.")
    if band is None and data.colorinterp[0].name == "red" and data.dtypes[0] == "uint8":
        raise InputError("It is a picture in colours; give the grid of depths that it shows.")
    if data.crs:
        _require_no_grid(data.crs.to_wkt())
    layers = [_layer(path, data, k) for k in data.indexes]
    k = choose(layers, band, "band")
    scale = data.scales[k]
    offset = data.offsets[k]

    def read(rows: slice, columns: slice) -> Floats:
        values = _window(data, k + 1, rows, columns)
        if mask:
            values[_window(mask, min(k + 1, mask.count), rows, columns) == 0] = np.nan
        return values * scale + offset

    return Raster(
        to_map.c + to_map.a * (np.arange(data.width) + 0.5),
        to_map.f + to_map.e * (np.arange(data.height) + 0.5),
        read,
        data.crs.to_string() if data.crs else read_prj(path).crs,
        layers[k],
        has_cells=True,
        packing=(scale, offset),
    )


def _window(data: Any, band: int, rows: slice, columns: slice) -> Floats:
    """Read row by row, so that the rows in between take no memory."""
    wanted = range(*rows.indices(data.height))
    values = np.empty((len(wanted), len(range(*columns.indices(data.width)))))
    for line, j in zip(values, wanted, strict=True):
        found = data.read(band, window=((j, j + 1), (columns.start, columns.stop)), masked=True)
        line[:] = found.data[0, :: columns.step]
        line[np.ma.getmaskarray(found)[0, :: columns.step]] = np.nan
    return values
