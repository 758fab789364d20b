"""Shapefiles, GeoPackages, KML and KMZ, through pyogrio."""

import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import shapely

from windopt.errors import InputError, import_extra, unknown
from windopt.io.files.access import (
    MAX_TABLE_MB,
    read_text,
    read_xml,
    remark,
    require_file,
    understood,
)
from windopt.model.common.projection import LONLAT

SUFFIXES = (".shp", ".gpkg", ".kml", ".kmz", ".zip")
MAX_FEATURES = 1_000_000
MAX_LAYERS = 200
# GDAL goes by a file's content, and some of its formats refer to other files and hosts.
_FIRST_BYTES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}
_UNPACKED = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".gpkg", ".kml")


class Layer(NamedTuple):
    """The geometries of one layer, and their system if it names one."""

    name: str
    geometries: np.ndarray
    crs: str | None
    fields: dict[str, np.ndarray]  # the features' attributes, if they were asked for


def read_layers(
    path: Path, wanted: Sequence[str], dimensions: Sequence[int], *, fields: bool = False
) -> list[Layer]:
    """Return the `wanted` layers, or else the only one that has shapes of some `dimensions`."""
    pyogrio = import_extra("pyogrio", "geo", f"A {path.suffix} file")
    faults = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError
    with _datasets(path) as files, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about measures and heights
        warnings.simplefilter("ignore", RuntimeWarning)
        try:
            listed = [(f, name) for f in files for name, kind in pyogrio.list_layers(f) if kind]
            names = [name for _, name in listed]
            for name in wanted:
                if name.lower() not in map(str.lower, names):
                    raise unknown("layer", name, names)
            if len(listed) > MAX_LAYERS and not wanted:
                raise InputError(f"It has {len(listed):,} layers; choose one with `layer`.")
            chosen = [name.lower() for name in wanted or names]
            layers = [
                _layer(pyogrio, f, name, fields) for f, name in listed if name.lower() in chosen
            ]
        except faults as error:
            raise InputError(f"It cannot be read ({error!s:.200}); export it again.") from None
    layers = [_without_gaps(layer) for layer in layers]
    if not wanted:
        layers = _only_suitable(layers, dimensions)
    understood(f"layer {', '.join(repr(layer.name) for layer in layers)}.")
    return layers


def _layer(pyogrio: Any, file: Path, name: str, fields: bool) -> Layer:
    options: dict[str, Any] = {"layer": name, "columns": None if fields else [], "force_2d": True}
    if pyogrio.read_info(file, layer=name)["features"] > MAX_FEATURES:
        raise InputError(f"It has more than the limit of {MAX_FEATURES:,} features; clip it.")
    meta, _, shapes, columns = pyogrio.raw.read(file, **options)
    crs = LONLAT if file.suffix == ".kml" else meta["crs"]
    unnamed = crs is None or re.match(r'(?i)LOCAL_CS|ENGCRS|\w+\["undefined', crs)
    geometries = shapely.from_wkb(shapes, on_invalid="fix")
    details = zip(meta["fields"], columns, strict=True)
    return Layer(name, geometries, None if unnamed else crs, dict(details))


def _without_gaps(layer: Layer) -> Layer:
    missing = shapely.is_missing(layer.geometries)
    if missing.any() and not missing.all():
        remark(f"{missing.sum():,} features of {layer.name!r} have no geometry, and are skipped.")
    fields = {name: values[~missing] for name, values in layer.fields.items()}
    return layer._replace(geometries=layer.geometries[~missing], fields=fields)


def _only_suitable(layers: list[Layer], dimensions: Sequence[int]) -> list[Layer]:
    """Return the one layer with the most preferred of `dimensions`, which are in that order."""
    filled = [layer for layer in layers if len(layer.geometries)]
    suitable = filled
    for dimension in dimensions:
        has = [(shapely.get_dimensions(one.geometries) == dimension).any() for one in filled]
        if any(has):
            suitable = [layer for layer, holds in zip(filled, has, strict=True) if holds]
            break
    if not suitable:
        raise InputError("It holds no geometry; export it again with its features.")
    if len(suitable) > 1:
        raise InputError(
            f"Several of its layers could be meant: {', '.join(repr(s.name) for s in suitable)}. "
            "Choose one, or a list of them, with `layer`."
        )
    others = [repr(layer.name) for layer in filled if layer is not suitable[0]]
    if others:
        remark(f"its layer {suitable[0].name!r} is used, and not {', '.join(others)}.")
    return suitable


@contextmanager
def _datasets(path: Path) -> Iterator[list[Path]]:
    """Yield the files for GDAL to open. Archives and KML are copied to a temporary folder."""
    require_file(path)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        is_archive = path.suffix.lower() in (".zip", ".kmz")
        files = _unpack(path, folder) if is_archive else [path.absolute()]
        files = [file for file in files if file.suffix.lower() in SUFFIXES]
        if not files:
            raise InputError(
                "It holds no shapefile, GeoPackage or KML; unpack it, and name a file."
            )
        yield [_checked(file, folder / f"copy{k}") for k, file in enumerate(files)]


def _unpack(path: Path, folder: Path) -> list[Path]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [item for item in archive.infolist() if _is_needed(item.filename)]
            if sum(item.file_size for item in members) > MAX_TABLE_MB * 1e6:
                raise InputError(f"It unpacks to more than the limit of {MAX_TABLE_MB} MB.")
            return [Path(archive.extract(item, folder)) for item in members]
    except (zipfile.BadZipFile, OSError, RuntimeError, NotImplementedError) as error:
        raise InputError(f"This is not a readable zip archive ({error}).") from None


def _is_needed(member: str) -> bool:
    name = PurePosixPath(member)
    return name.suffix.lower() in _UNPACKED and not name.name.startswith("._")  # macOS adds those


def _checked(file: Path, spare: Path) -> Path:
    """Check that a file has the format of its name, and all its parts. KML is copied."""
    suffix = file.suffix.lower()
    if suffix == ".kml":
        root = read_xml(file)
        if root.tag != "kml":
            raise InputError("This is XML, but not KML; export it again.")
        if root.find(".//networklink") is not None:
            remark("its network links are not followed.")
        spare.mkdir()
        text = re.sub(r"\A\s*<\?xml[^>]*>", "", read_text(file))
        copy = spare / f"{file.stem}.kml"
        copy.write_text(text, encoding="utf-8")
        return copy
    with file.open("rb") as opened:
        if not opened.read(16).startswith(_FIRST_BYTES[suffix]):
            raise InputError(f"{file.name} is not a {suffix} file; export it again.")
    beside = {other.suffix.lower() for other in file.parent.iterdir() if other.stem == file.stem}
    if suffix == ".shp" and ".shx" not in beside:
        raise InputError(f"{file.stem}.shx is missing; a shapefile needs it, and its .prj too.")
    if suffix == ".shp" and ".prj" not in beside:
        remark(f"{file.stem}.prj is missing, so its coordinates are taken to be like the site's.")
    return file
