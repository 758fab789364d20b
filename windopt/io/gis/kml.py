"""KML. GDAL is not used for it, since GDAL forgets which folder lies within which."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import counted, listed, read_text, read_xml, remark
from windopt.io.gis.attributes import Picker, as_fields
from windopt.io.gis.layers import MOST_NAMED, Folder, Layer, Listing
from windopt.model.common.projection import LONLAT

MAX_NESTING = 40
_FOLDERS = ("document", "folder")
_NOT_READ = {"networklink": "network link", "groundoverlay": "picture"}
# ArcGIS writes a feature's attributes as an HTML table in its description.
_TABLE_ROW = re.compile(r"(?i)<t[dh]\b[^<>]*>([^<]+)</t[dh]>\s*<td\b[^<>]*>([^<]*)</td>")


def kml_listings(file: Path, within: tuple[Folder, ...], picks: Picker) -> list[Listing]:
    """List the folders of a temporary KML file. `within` ends with its real name."""
    root = _parsed(file)
    if root.tag != "kml":
        raise InputError("This is XML, but not KML; export it again.")
    for tag, noun in _NOT_READ.items():
        names = [repr(_name(element)) for element in root.iter(tag)]
        if names:
            remark(
                f"only the shapes in the file itself are read, and not its "
                f"{counted(len(names), noun)}: {listed(names, MOST_NAMED)}."
            )
    features = [child for child in root if child.tag in (*_FOLDERS, "placemark")]
    if len(features) == 1 and features[0].tag in _FOLDERS:
        root = features[0]
    path = (*within[:-1], Folder(_name(root, within[-1].name), is_file=True))
    return list(_listings(root, path, Counter([path[-1].name.lower()]), picks))


def _parsed(file: Path) -> Element:
    try:
        return read_xml(file)
    except InputError:
        # ArcGIS writes this attribute without declaring its prefix.
        text = re.sub(r'xsi:schemaLocation="[^"]*"', "", read_text(file))
        repaired = file.with_suffix(".xml")
        repaired.write_text(text, encoding="utf-8")
        return read_xml(repaired)


def _name(element: Element, otherwise: str = "unnamed") -> str:
    return (element.findtext("name") or "").strip() or otherwise


def _listings(
    element: Element, path: tuple[Folder, ...], seen: Counter[str], picks: Picker
) -> Iterator[Listing]:
    if len(path) > MAX_NESTING:
        raise InputError(f"Its folders are nested more than {MAX_NESTING} deep; flatten them.")
    placemarks = element.findall("placemark")
    folders = [child for child in element if child.tag in _FOLDERS]
    if placemarks or not folders:
        yield Listing(path, partial(_layer, placemarks, picks))
    for folder in folders:
        name = _name(folder)
        seen[name.lower()] += 1
        yield from _listings(folder, (*path, Folder(name, seen[name.lower()])), seen, picks)


def _layer(placemarks: list[Element], picks: Picker) -> Layer:
    geometries = np.empty(len(placemarks), object)
    for k, placemark in enumerate(placemarks):
        try:
            shapes = list(_shapes(placemark))
        except (ValueError, shapely.errors.ShapelyError):
            raise InputError(
                f"The coordinates of its placemark {_name(placemark, str(k + 1))!r} cannot be "
                "read; each position must be longitude,latitude and a ring needs three."
            ) from None
        geometries[k] = shapes[0] if len(shapes) == 1 else shapely.GeometryCollection(shapes)
    return Layer(geometries, LONLAT, as_fields(list(map(_attributes, placemarks)), picks))


def _shapes(placemark: Element) -> Iterator[BaseGeometry]:
    """Yield a placemark's points, lines and polygons, however its collections are nested."""
    waiting = list(placemark)[::-1]
    while waiting:
        element = waiting.pop()
        if element.tag in ("multigeometry", "multitrack"):
            waiting += list(element)[::-1]
        elif element.tag == "polygon":
            holes = list(map(shapely.linearrings, _positions(element, "innerboundaryis")))
            for shell in _positions(element, "outerboundaryis"):
                yield shapely.polygons(shell, holes or None)
        elif element.tag == "point":
            for xy in _positions(element, "point"):
                yield from shapely.points(xy)
        elif element.tag in ("linestring", "linearring"):
            yield from map(_line, _positions(element, element.tag))
        elif element.tag == "track" and element.find("coord") is not None:
            steps = [(step.text or "").split()[:2] for step in element.findall("coord")]
            yield _line(np.array([step for step in steps if step], float))
        elif element.tag == "model":  # such as a turbine in three dimensions
            place = [element.findtext(f"location/{axis}", "") for axis in ("longitude", "latitude")]
            yield shapely.Point(*map(float, place))


def _line(xy: Floats) -> BaseGeometry:
    return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])


def _positions(element: Element, tag: str) -> list[Floats]:
    """Return the positions in each list of coordinates within a tag, unless it is empty."""
    texts = [one.text or "" for part in element.iter(tag) for one in part.iter("coordinates")]
    return [_pairs(text) for text in texts if text.strip()]


def _pairs(text: str) -> Floats:
    """Read tuples of longitude, latitude and perhaps height."""
    if ", " in text or " ," in text or ",\n" in text:
        text = ",".join(map(str.strip, text.split(",")))
    tuples = text.split()
    if len(tuples) == 1 and text.count(",") > 3:  # some programs put commas everywhere
        return np.array(text.strip().strip(",").split(","), float).reshape(-1, 3)[:, :2]
    numbers = [number for one in tuples for number in one.split(",")[:2]]
    return np.array(numbers, float).reshape(len(tuples), 2)


def _attributes(placemark: Element) -> dict[str, str]:
    description = placemark.findtext("description") or ""
    rows = _TABLE_ROW.findall(description)
    found = {
        html.unescape(heading).strip(): html.unescape(value).strip() for heading, value in rows
    }
    if description and not rows:
        found["description"] = description.strip()
    for extended in placemark.findall("extendeddata"):
        for data in extended.iter("data"):
            found[data.get("name", "")] = data.findtext("value", "").strip()
        for data in extended.iter("simpledata"):
            found[data.get("name", "")] = (data.text or "").strip()
    name = _name(placemark, "")
    return {"Name": name} | found if name else found
