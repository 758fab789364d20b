"""Opens netCDF files for xarray, so that nothing but the file itself is read."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from windopt.errors import InputError, import_extra
from windopt.io.files import cf
from windopt.io.files.access import MAX_TABLE_MB, listed, read_bytes, remark, require_file
from windopt.model.wind.map_tables import MAX_MAP_VALUES

SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
CLASSIC = b"CDF"  # the first bytes of netCDF-3
HDF5 = b"\x89HDF"  # and those of netCDF-4
MAX_VALUES = 20_000_000
MOST_NAMED = 12  # variables or groups in a message
_PURPOSE = "A netCDF file"


@contextmanager
def open_netcdf(path: Path, extra: str = "windio") -> Iterator[Any]:
    """Open a dataset. Its values are read only when they are asked for, with `cf.values_of`."""
    require_file(path)
    xarray = import_extra("xarray", extra, _PURPOSE)
    with _open_file(path, extra) as file:
        if file.groups:
            groups = listed(list(file.groups), MOST_NAMED)
            remark(f"only its top level is read, and not these groups: {groups}.")
        store = xarray.backends.NetCDF4DataStore(file)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about calendars and several fill values
                data = _decoded(xarray, store)
        except (OSError, RuntimeError, TypeError, ValueError) as error:
            raise _unreadable(error) from None
        yield data


def _decoded(xarray: Any, store: Any) -> Any:
    options = {"engine": "store", "decode_timedelta": False}
    try:
        return xarray.open_dataset(store, **options)
    except (ValueError, OverflowError):  # no result depends on dates, such as "months since 2000"
        return xarray.open_dataset(store, decode_times=False, **options)


def _unreadable(error: Exception) -> InputError:
    return InputError(f"This is not a readable netCDF file ({error!s:.120}).")


def _open_file(path: Path, extra: str) -> Any:
    netcdf4 = import_extra("netCDF4", extra, _PURPOSE)
    unpacked = read_bytes(path, MAX_TABLE_MB) if path.suffix.lower() == ".gz" else None
    try:
        with path.open("rb") if unpacked is None else io.BytesIO(unpacked) as content:
            is_classic = content.read(len(CLASSIC)) == CLASSIC
            size = content.seek(0, io.SEEK_END)
            if not is_classic:
                _refuse_other_files(content, extra)
        # An absolute path is never taken for a URL.
        file = netcdf4.Dataset(path.absolute(), memory=unpacked)
    except InputError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError) as error:
        raise _unreadable(error) from None
    # The library would read the missing end of such a file as zeros.
    if is_classic and size < sum(v.size * v.dtype.itemsize for v in file.variables.values()):
        file.close()
        raise InputError("This netCDF file is cut short; fetch it again.")
    return file


def _refuse_other_files(content: BinaryIO, extra: str) -> None:
    """Refuse the three ways in which HDF5 names other files, as the netCDF library follows them."""
    h5py = import_extra("h5py", extra, _PURPOSE)
    with h5py.File(content, "r") as file:
        links: list[tuple[bytes, int]] = []
        file.id.links.visit(lambda name, link: links.append((name, link.type)), info=True)
        for name, kind in links:
            if kind == h5py.h5l.TYPE_SOFT:  # it leads to another of these links
                continue
            if kind != h5py.h5l.TYPE_HARD or _is_stored_elsewhere(h5py, file, name):
                raise InputError(
                    f"Its {name.decode(errors='replace')!r:.60} refers to another file, which "
                    "windopt does not follow; save all of its data in one file."
                )


def _is_stored_elsewhere(h5py: Any, file: Any, name: bytes) -> bool:
    member = h5py.h5o.open(file.id, name)
    if not isinstance(member, h5py.h5d.DatasetID):
        return False
    storage = member.get_create_plist()
    return bool(storage.get_external_count() or storage.get_layout() == h5py.h5d.VIRTUAL)


def check_size(data: Any) -> None:
    """Refuse a dataset that is too large to read."""
    most = 4 * MAX_MAP_VALUES if "weibull_a" in data.variables else MAX_VALUES
    if sum(variable.size for variable in data.variables.values()) > most:
        raise InputError(f"It has more than the limit of {most:,} values.")


def note_unused(data: Any, used: list[str]) -> None:
    """Name the variables that hold data and are not used."""
    bounds = [variable.attrs.get("bounds") for variable in data.variables.values()]
    names = [
        repr(name)
        for name, variable in data.data_vars.items()
        if name not in (*used, *bounds) and variable.size > 1 and variable.dtype.kind in "fiu"
    ]
    if names:
        remark(f"these variables are not used: {listed(names, MOST_NAMED)}.")


def read_netcdf(path: Path) -> dict[str, Any]:
    """Return all variables, in the form that windIO writes them in YAML.

    A map's x has the attributes of the grid mapping, under its own attribute `grid_mapping`.
    """
    with open_netcdf(path) as data:
        check_size(data)
        entries: dict[str, Any] = {
            name: {
                "data": cf.values_of(data[name]),
                "dims": list(variable.dims),
                "attrs": {"units": cf.unit_of(variable)},
            }
            for name, variable in data.variables.items()
            if not cf.is_grid_mapping(variable)
        }
        if {"x", "weibull_a"} <= entries.keys() and data["x"].size > 1:
            entries["x"]["attrs"]["grid_mapping"] = cf.grid_mapping(
                data, data["weibull_a"], data["x"]
            )
        return entries
