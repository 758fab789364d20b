"""A raster or a netCDF file never makes windopt use the network, or read another file."""

import os
import subprocess
import sys
from contextlib import suppress

import h5py
import numpy as np
import pytest
from pytest import approx

import windopt as wo
from tests.seabed import SLOPE, X, Y, dataset, depth_at, geotiff, netcdf

# It has its own process, since GDAL may hold Python's global lock while it waits for an answer.
SERVER = """
import http.server, sys
class Handler(http.server.BaseHTTPRequestHandler):
    def log_message(self, *_):
        with open(sys.argv[1], "a") as log:
            print(self.requestline, file=log)
server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "requests"
    command = [sys.executable, "-c", SERVER, log]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        yield f"http://127.0.0.1:{process.stdout.readline().strip()}", log
        process.terminate()


@pytest.fixture
def url(server, monkeypatch, tmp_path):
    """Return an address on this machine. The test fails if anything asks for it."""
    address, log = server
    log.write_text("")
    for name in "no_proxy", "NO_PROXY":
        monkeypatch.setenv(name, "127.0.0.1")
    yield f"{address}/{tmp_path.name}"
    assert log.read_text() == ""


def vrt(url):
    return (
        f'<VRTDataset rasterXSize="{len(X)}" rasterYSize="{len(Y)}"><Metadata>'
        '<MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
        '<VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
        f"<SourceFilename>/vsicurl/{url}/a.tif</SourceFilename><SourceBand>1</SourceBand>"
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )


@pytest.mark.parametrize("ending", [".tif.msk", ".tif.MSK", ".tif.ovr", ".aux", ".tif.aux"])
def test_a_sidecar_is_not_opened_as_another_format(tmp_path, url, ending):
    (tmp_path / f"a{ending}").write_text(vrt(url))
    depth, notes = depth_at(geotiff(tmp_path / "a.tif"))
    assert depth == approx(32.5) and ("is not used" in notes) == ending.lower().endswith("msk")


@pytest.mark.parametrize("name", ["a.tif", "a.nc", "a.asc", "a.vrt"])
def test_a_vrt_is_refused_under_any_name(saved, url, name):
    with pytest.raises(wo.InputError):
        depth_at(saved(vrt(url), name))


@pytest.mark.parametrize("key", ["OVERVIEW_FILE", "overview_file"])
def test_overviews_are_not_fetched(tmp_path, url, key):
    tags = {"ns": "OVERVIEWS", key: f"/vsicurl/{url}/a.tif"}
    with pytest.raises(wo.InputError, match="refers to another file"):
        depth_at(geotiff(tmp_path / "a.tif", tags=tags))
    geotiff(tmp_path / "b.tif.msk", [np.ones(SLOPE.shape, "uint8")], tags=tags)
    assert "b.tif.msk is not used" in depth_at(geotiff(tmp_path / "b.tif"))[1]
    (tmp_path / "b.tif.aux.xml").write_text(
        f'<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="{key}">{tags[key]}</MDI></Metadata>'
        "</PAMDataset>"
    )
    with pytest.raises(wo.InputError, match="refers to another file"):
        depth_at(tmp_path / "b.tif")


def test_a_coordinate_system_names_no_file(tmp_path, url):
    shifted = f"+proj=utm +zone=32 +ellps=intl +nadgrids={url}/shift.tif"
    with pytest.raises(wo.InputError, match="refers to another file"):
        depth_at(netcdf(tmp_path, dataset(proj4=shifted)))
    path = geotiff(tmp_path / "a.tif")
    for system in shifted, f"{url}/a.prj", f"/vsicurl/{url}/a.prj":
        (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><SRS>{system}</SRS></PAMDataset>")
        with suppress(wo.InputError):
            assert depth_at(path)[0] == approx(32.5)


@pytest.mark.parametrize("form", ["{}/a.nc", "{}/a.nc#mode=bytes", "/vsicurl/{}/a.tif"])
def test_an_address_is_no_file(url, form):
    with pytest.raises(wo.InputError, match="no such file"):
        depth_at(form.format(url))


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no such names")
@pytest.mark.parametrize("name", ["new!/a;v2", "zip:/a#1?b", "[x]/Höhe 100%", "{url}/a"])
def test_odd_names_open_as_plain_files(tmp_path, url, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    for made in geotiff(tmp_path / "a.tif"), netcdf(tmp_path, dataset()):
        path = name.format(url=url) + made.suffix
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        made.rename(path)
        assert depth_at(path) == (approx(32.5), "")


def link(file, other):
    file["depth"] = h5py.ExternalLink(other, "depth")


def storage(file, other):
    file.create_dataset("depth", SLOPE.shape, "u1", external=[(other, 0, SLOPE.size)])


def view(file, other):
    layout = h5py.VirtualLayout(SLOPE.shape, float)
    layout[:] = h5py.VirtualSource(other, "depth", SLOPE.shape)
    file.create_group("deep").create_virtual_dataset("depth", layout)


@pytest.mark.parametrize("refer", [link, storage, view])
def test_hdf5_may_not_refer_to_another_file(tmp_path, refer):
    other = netcdf(tmp_path, dataset(), "other.nc")
    path = netcdf(tmp_path, dataset().drop_vars("depth"))
    with h5py.File(path, "r+") as file:
        refer(file, str(other))
    for read in depth_at, wo.read_wind:
        with pytest.raises(wo.InputError, match="depth' refers to another file"):
            read(path)


def test_a_geotiff_names_no_grid_even_without_a_path(tmp_path):
    path = geotiff(tmp_path / "a.tif")
    system = "+proj=utm +zone=32 +ellps=intl +nadgrids=shift.gsb"
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><SRS>{system}</SRS></PAMDataset>")
    with pytest.raises(wo.InputError, match="refers to another file"):
        depth_at(path)
