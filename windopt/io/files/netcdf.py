"""netCDF files, through xarray."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from windopt.errors import InputError, import_extra
from windopt.io.files.access import require_file
from windopt.model.wind.map_tables import MAX_MAP_VALUES

SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
MAX_VALUES = 20_000_000


@contextmanager
def open_netcdf(path: Path, extra: str = "windio") -> Iterator[Any]:
    """Open a dataset. Its values are read only when they are asked for."""
    require_file(path)
    xarray = import_extra("xarray", extra, "A netCDF file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about calendars and engines
            data = xarray.open_dataset(path.absolute(), decode_timedelta=False)
    except (OSError, ValueError, ImportError) as error:
        raise InputError(f"This is not a readable netCDF file ({error!s:.120}).") from None
    with data:
        yield data


def check_size(data: Any) -> None:
    """Refuse a dataset that is too large to read."""
    most = 4 * MAX_MAP_VALUES if "weibull_a" in data.variables else MAX_VALUES
    if sum(variable.size for variable in data.variables.values()) > most:
        raise InputError(f"It has more than the limit of {most:,} values.")


def read_netcdf(path: Path) -> dict[str, Any]:
    """Return all variables, in the form that windIO writes them in YAML."""
    with open_netcdf(path) as data:
        check_size(data)
        return {n: {"data": v.to_numpy(), "dims": list(v.dims)} for n, v in data.variables.items()}
