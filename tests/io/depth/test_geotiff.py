"""GeoTIFF bands and their sidecars."""

import numpy as np
import pyproj
import pytest
import rasterio
from pytest import approx

import windopt as wo
from tests.seabed import AT_SPOT, SLOPE, X, Y, depth_at, geotiff

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
CLEAN = (approx(32.5), "")


def test_a_band_is_unpacked_and_converted(tmp_path):
    stored = (SLOPE / 0.3048 - 100) * 4
    described = {"scales": [0.25], "offsets": [100], "units": ["ft"]}
    assert depth_at(geotiff(tmp_path / "a.tif", [stored], described=described)) == CLEAN
    with pytest.raises(wo.InputError, match="'dB', which is no known unit"):
        depth_at(geotiff(tmp_path / "a.tif", described={"units": ["dB"]}))


def test_a_band_is_known_by_its_name(tmp_path):
    names = {"descriptions": ["Uncertainty", "Elevation"]}
    path = geotiff(tmp_path / "a.tif", [SLOPE / 100, -SLOPE], described=names)
    depth, notes = depth_at(path)
    assert depth == approx(32.5) and "not used: band 1 ('Uncertainty')" in notes
    assert depth_at(path, variable="Elevation") == depth_at(path, variable=2) == CLEAN
    with pytest.raises(wo.InputError, match="2 bands that could be the depth"):
        depth_at(geotiff(path, [SLOPE, SLOPE]))


@pytest.mark.parametrize(("name", "band"), [("a.tif", "tid"), ("gebco_tid_n56.tif", "")])
def test_source_codes_are_no_depths(tmp_path, name, band):
    with pytest.raises(wo.InputError, match=r"'tid'\), which holds codes"):
        depth_at(geotiff(tmp_path / name, described={"descriptions": [band]}))


def test_a_plain_tiff_is_placed_by_its_sidecars(tmp_path):
    path = geotiff(tmp_path / "a.tif", [SLOPE * 10], crs=None, transform=None)
    (tmp_path / "a.tfw").write_text(f"250\n0\n0\n-250\n{X[0]}\n{Y[-1]}\n")
    (tmp_path / "a.prj").write_text(pyproj.CRS(32632).to_wkt("WKT1_ESRI"))
    band = '<PAMDataset><PAMRasterBand band="1"><Scale>0.1</Scale>{}</PAMRasterBand></PAMDataset>'
    (tmp_path / "a.tif.aux.xml").write_text(band.format(""))
    assert depth_at(path) == CLEAN
    (tmp_path / "a.tif.aux.xml").write_text(band.format("<NoDataValue>325</NoDataValue>"))
    assert np.isnan(depth_at(path)[0])


@pytest.mark.parametrize("is_internal", [True, False])
def test_a_mask_marks_gaps(tmp_path, is_internal):
    path = geotiff(tmp_path / "a.tif")
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal), rasterio.open(path, "r+") as file:
        file.write_mask(~AT_SPOT[::-1])
    assert (tmp_path / "a.tif.msk").exists() != is_internal
    assert np.isnan(depth_at(path)[0])
    assert depth_at(path, (X[2], Y[2])) == (approx(20), "")
