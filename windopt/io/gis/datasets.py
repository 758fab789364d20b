"""Files that have layers: shapefiles, GeoPackages, KML, and archives of those.

GDAL and pyogrio read signs such as ! and /vsi in a name as orders to open archives and hosts. So
they never get a user's name. Each file is linked or unpacked under a plain name, into a temporary
folder that holds nothing else but its usual sidecars.
"""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from windopt.errors import InputError
from windopt.io.files.access import MAX_TABLE_MB, listed, remark, require_file, suffix_of
from windopt.io.gis.attributes import Picker
from windopt.io.gis.kml import kml_listings
from windopt.io.gis.layers import MOST_NAMED, Folder, Layer, Listing, chosen_layers
from windopt.io.gis.ogr import ogr_listings

SUFFIXES = (".shp", ".gpkg", ".kml", ".kmz", ".zip")
MAX_FILES = 2_000  # in an archive, less their sidecars
_SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",), ".kml": ()}
_OTHER_DATA = (
    *(".geojson", ".json", ".gml", ".gpx", ".dxf", ".dwg", ".tab", ".mif", ".fgb", ".wkt"),
    *(".csv", ".xlsx", ".zip", ".kmz", ".sqlite", ".gdbtable", ".vrt"),
)
_ZIP_FAULTS = zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError

Dataset = tuple[Path, tuple[Folder, ...]]  # a file to open, and the real names that lead to it


def read_layers(
    path: Path, wanted: Sequence[str], dimensions: Sequence[int], picks: Picker
) -> list[Layer]:
    """Return the `wanted` layers, or else the only one that has shapes of some `dimensions`."""
    require_file(path)
    with tempfile.TemporaryDirectory() as folder:
        listings: list[Listing] = []
        try:
            for file, within in _datasets(path, Path(folder), note_others=not wanted):
                lister = kml_listings if file.suffix == ".kml" else ogr_listings
                listings += lister(file, within, picks)
            return chosen_layers(listings, wanted, dimensions)
        except OSError as error:
            raise InputError(f"The file cannot be read: {error.strerror}.") from None


def _datasets(path: Path, folder: Path, *, note_others: bool) -> list[Dataset]:
    suffix = suffix_of(path)
    if suffix in (".kml", ".kmz"):  # the two are often misnamed
        with path.open("rb") as opened:
            suffix = ".kmz" if opened.read(2) == b"PK" else ".kml"
    if suffix in _SIDECARS:
        return [(_linked(path, folder / f"data{suffix}"), (Folder(path.stem, is_file=True),))]
    try:
        with zipfile.ZipFile(path) as archive:
            return _unpacked(archive, folder, note_others)
    except InputError:
        raise
    except _ZIP_FAULTS as error:
        raise InputError(f"This is not a readable zip archive ({error}).") from None


def _linked(path: Path, plain: Path) -> Path:
    """Give a file and its sidecars a plain name. Their own names may be in either case."""
    _link(path, plain)
    beside = [other for other in path.parent.iterdir() if other.stem.lower() == path.stem.lower()]
    beside.sort(key=lambda other: other.stem != path.stem)
    for suffix in _SIDECARS[plain.suffix]:
        found = [other for other in beside if other.suffix.lower() == suffix and other.is_file()]
        if found:
            _link(found[0], plain.with_suffix(suffix))
    return plain


def _link(file: Path, plain: Path) -> None:
    try:
        plain.symlink_to(file.resolve())
    except OSError:  # Windows allows links only to some users
        shutil.copyfile(file, plain)


def _unpacked(archive: zipfile.ZipFile, folder: Path, note_others: bool) -> list[Dataset]:
    members = {PurePosixPath(item.filename.replace("\\", "/")): item for item in archive.filelist}
    # macOS adds a twin of each file, whose name begins with ._
    names = [one for one in members if not (one.name.startswith("._") or members[one].is_dir())]
    by_lower = {str(name).lower(): name for name in names}
    files = [name for name in names if name.suffix.lower() in _SIDECARS]
    if not files:
        raise InputError("It holds no shapefile, GeoPackage or KML; unpack it, and name a file.")
    if len(files) > MAX_FILES:
        raise InputError(f"It holds more than the limit of {MAX_FILES:,} files; unpack it.")
    others = [repr(str(name)) for name in names if name.suffix.lower() in _OTHER_DATA]
    if others and note_others:
        remark(f"these files in it are not read: {listed(others, MOST_NAMED)}.")

    datasets = []
    needed = {}
    for k, name in enumerate(files):
        plain = folder / f"data{k}{name.suffix.lower()}"
        needed[plain] = members[name]
        for suffix in _SIDECARS[plain.suffix]:
            exact = name.with_suffix(suffix)
            sidecar = exact if exact in members else by_lower.get(str(exact).lower())
            if sidecar:
                needed[plain.with_suffix(suffix)] = members[sidecar]
        within = tuple(Folder(part, is_file=True) for part in name.with_suffix("").parts)
        datasets.append((plain, within))
    if sum(item.file_size for item in needed.values()) > MAX_TABLE_MB * 1e6:
        raise InputError(f"It unpacks to more than the limit of {MAX_TABLE_MB} MB.")
    for plain, item in needed.items():
        with archive.open(item) as packed, plain.open("wb") as unpacked:
            shutil.copyfileobj(packed, unpacked)
    return datasets
