"""No vector file makes windopt use the network or open other files, and odd names are no orders."""

import os
import socketserver
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing, suppress

import pytest

import windopt as wo
from tests.vectors import (
    UTM,
    geojson,
    kml,
    noted,
    placemark,
    pyogrio,
    pyproj,
    shapefile_parts,
    square,
    write_layer,
    zipped,
)

LEASE = square(1000, 1000, 2000)
NAMES = ["site!", "site;v2", "a!b.zip!c", "{site}", "new site #2 (50%)?", "Fläche 風", "vsizip"]


@pytest.fixture
def server(monkeypatch):
    """A server on the loopback address that counts its callers, and hangs up on them."""
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.server.calls += 1

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as running:
        running.calls = 0
        running.url = f"http://127.0.0.1:{running.server_address[1]}"
        threading.Thread(target=running.serve_forever, args=(0.005,), daemon=True).start()
        yield running
        running.shutdown()


def vrt(url):
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>/vsicurl/{url}/a.shp</SrcDataSource>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTLayer></OGRVRTDataSource>"


def area_km2(load, name, files=None):
    return pytest.approx(load(files, {"boundary": name, "crs": UTM}).site.area_km2, 1e-4)


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def test_the_server_does_notice_gdal(server, saved):
    with suppress(Exception):
        noted(pyogrio.read_info, saved(vrt(server.url), "a.vrt"))
    assert server.calls


@pytest.mark.parametrize("stem", NAMES)
def test_honest_names_open(load, tmp_path, stem):
    (tmp_path / stem).mkdir()
    write_layer(tmp_path / "plain.gpkg", [LEASE]).rename(tmp_path / stem / f"{stem}.gpkg")
    parts = shapefile_parts(tmp_path, [LEASE], f"{stem}/{stem}")
    zipped(tmp_path / stem / f"{stem}.zip", parts)
    files = parts | {f"{stem}/{stem}.kml": kml(placemark(LEASE))}
    for suffix in "shp", "gpkg", "kml", "zip":
        assert area_km2(load, f"{stem}/{stem}.{suffix}", files) == 4


def test_sidecars_may_differ_in_case(load, tmp_path):
    parts = shapefile_parts(tmp_path, [LEASE], "site")
    files = {name if "shp" in name else name.upper(): data for name, data in parts.items()}
    for name in "site.shp", zipped(tmp_path / "a.zip", files):
        assert noted(area_km2, load, name, files) == (4, "")


def test_a_members_name_is_never_a_path(load, server, tmp_path):
    host = server.url.removeprefix("http://")
    for stem in f"a!/vsicurl/{server.url}/a", f"a!/vsicurl/{host}/a", "../../escaped":
        name = zipped(tmp_path / "a.zip", shapefile_parts(tmp_path, [LEASE], stem))
        assert area_km2(load, name) == 4
    assert server.calls == 0


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "kml", "kmz", "zip", "geojson"])
def test_another_format_under_an_innocent_name_is_refused(load, server, tmp_path, suffix):
    texts = [
        vrt(server.url),
        f"<OGRWFSDataSource><URL>{server.url}/wfs</URL></OGRWFSDataSource>",
        f'{{"type": "gdal_streamed_alg", "command_line": "gdal vector convert {server.url}/a"}}',
    ]
    sidecars = shapefile_parts(tmp_path, [LEASE], "a")
    for start in "", "SQLite format 3", "SQLite format 3\0", "\0\0\x27\x0a":
        for text in texts:
            files = sidecars | {f"a.{suffix}": start + text}
            for name in f"a.{suffix}", zipped(tmp_path / "b.zip", {f"a.{suffix}": start + text}):
                with pytest.raises(wo.InputError):
                    area_km2(load, name, files)
    assert server.calls == 0


def test_links_are_not_followed(load, server):
    link = f"<NetworkLink><name>More</name><Link><href>{server.url}</href></Link></NetworkLink>"
    styled = placemark(LEASE).replace("<Polygon>", f"<styleUrl>{server.url}#a</styleUrl><Polygon>")
    area, notes = noted(area_km2, load, "a.kml", {"a.kml": kml(link, styled)})
    assert area == 4 and "1 network link: 'More'" in notes

    def linked(href):
        return {
            "a.json": geojson([LEASE]) | {"crs": {"type": "link", "properties": {"href": href}}}
        }

    assert area_km2(load, "a.json", linked(f"{server.url}/ref/epsg/32632/proj4/")) == 4
    with pytest.raises(wo.InputError, match="links are not followed"):
        area_km2(load, "a.json", linked(f"{server.url}/crs"))
    with pytest.raises(wo.InputError, match="is unknown"):
        area_km2(load, "a.json", {"a.json": geojson([LEASE], f"{server.url}/crs")})
    assert server.calls == 0


@pytest.mark.parametrize(
    "script",
    [
        "PRAGMA writable_schema=1; INSERT INTO sqlite_master VALUES ('table', 'b', 'b', 0, "
        "'CREATE VIRTUAL TABLE b USING VirtualOGR(''/vsicurl/{url}/a.shp'')')",
        "CREATE VIEW b AS SELECT gdal_get_pixel_value('/vsicurl/{url}/a.tif', 1, 'pixel', 0, 0)",
        "CREATE VIEW b AS WITH n(k) AS (SELECT 1 UNION ALL SELECT k FROM n) SELECT * FROM n",
    ],
    ids=["virtual table", "function", "endless view"],
)
def test_a_geopackage_must_be_plain_data(load, server, tmp_path, script):
    run_sql(write_layer(tmp_path / "a.gpkg", [LEASE]), script.format(url=server.url))
    with pytest.raises(wo.InputError, match="'b' is not plain data"):
        area_km2(load, "a.gpkg")
    assert server.calls == 0


def test_a_geopackage_may_have_views_and_be_open_in_a_gis(load, tmp_path):
    path = write_layer(tmp_path / "a.gpkg", [LEASE, square(5000, 0)], "lease")
    run_sql(path, "CREATE VIEW west AS SELECT ST_MinX(geom) FROM lease; PRAGMA journal_mode=WAL")
    with closing(sqlite3.connect(path)) as gis:
        gis.execute("DELETE FROM lease WHERE fid = 2")
        gis.commit()
        assert area_km2(load, "a.gpkg") == 4


def test_a_system_cannot_name_a_file_or_an_address(load, server, tmp_path):
    plain = "+proj=utm +zone=32 +ellps=intl"
    own = str(tmp_path / "own.gsb")
    shifted = pyproj.CRS(f"{plain} +nadgrids=own.gsb")
    definitions = [
        f"+init={tmp_path}/own:1",
        f"{plain} +nadgrids={server.url}/a.tif",
        f"{plain} +nadgrids = @null , {own}",
        shifted.to_wkt().replace('"own.gsb"', f'"{own}"'),
        shifted.to_wkt("WKT1_GDAL").replace("own.gsb", "../own.gsb"),
        shifted.to_json().replace('"own.gsb"', f'"{own}"'),
    ]
    parts = shapefile_parts(tmp_path, [LEASE], "a") | {"a.wkt": LEASE.wkt}
    for definition in definitions:
        files = parts | {"a.prj": definition, "a.json": geojson([LEASE], definition)}
        for name in ["a.wkt", "a.json"] + ([] if "{" in definition else ["a.shp"]):
            with pytest.raises(wo.InputError, match="refers to another file"):
                area_km2(load, name, files)
    path = write_layer(tmp_path / "a.gpkg", [LEASE])
    run_sql(path, f"UPDATE gpkg_spatial_ref_sys SET definition = '{shifted.to_wkt()}'")
    with pytest.raises(wo.InputError, match="refers to another file"):
        area_km2(load, "a.gpkg")
    with pytest.raises(wo.InputError, match="not installed"):
        area_km2(load, "a.wkt", {"a.prj": f"{plain} +nadgrids=own.gsb"})
    for honest in "+init=epsg:32632", "+proj=utm +zone=32 +ellps=WGS84 +nadgrids=@null +no_defs":
        assert noted(area_km2, load, "a.wkt", {"a.prj": honest})[0] == 4
    assert server.calls == 0


def test_proj_fetches_no_grid_even_if_its_network_is_on(server, saved, tmp_path):
    british = pyproj.CRS("EPSG:27700")
    gridded = pyproj.CRS("+proj=utm +zone=32 +ellps=bessel +nadgrids=de_adv_BETA2007.tif")
    for stem, crs in ("british", british), ("gridded", gridded):
        write_layer(tmp_path / f"{stem}.shp", [square(0, -5_800_000).centroid])
        saved(crs.to_wkt("WKT1_GDAL"), f"{stem}.prj")
    program = f"""
import contextlib, pyproj.sync, windopt as wo
assert pyproj.sync.get_proj_endpoint() == {server.url!r}
wo.read_layout({str(tmp_path / "british.shp")!r})
with contextlib.suppress(wo.InputError):
    wo.read_layout({str(tmp_path / "gridded.shp")!r})
assert pyproj.network.is_network_enabled()
"""
    settings = {
        "PROJ_NETWORK": "ON",
        "PROJ_NETWORK_ENDPOINT": server.url,
        "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
    }
    subprocess.run([sys.executable, "-c", program], env=os.environ | settings, check=True)
    assert server.calls == 0
