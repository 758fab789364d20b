"""The layers and folders of a GIS file: those that are meant are read, and the rest are named."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from windopt.errors import InputError, unknown
from windopt.io.files.access import counted, listed, remark, understood

MAX_LAYERS = 200
MOST_NAMED = 12  # layers in a message
ALONE = "/."  # after a folder's name, this leaves out its subfolders
NO_GEOMETRY = "It holds no geometry; export it again with its features."


class Layer(NamedTuple):
    """Features: their geometries, their system if it is named, and some of their attributes."""

    geometries: np.ndarray
    crs: str | None
    fields: dict[str, np.ndarray]
    name: str = ""
    numbers: np.ndarray | None = None  # of the features in the file, if some have been dropped


class Folder(NamedTuple):
    """A step on the way to a layer. Its `number` tells it from earlier ones of the same name."""

    name: str
    number: int = 1
    is_file: bool = False  # it is a whole file, or a folder of an archive


class Listing(NamedTuple):
    """A layer that has not been read yet, and the folders that lead to it, with itself last."""

    path: tuple[Folder, ...]
    read: Callable[[], Layer]


def chosen_layers(
    listings: list[Listing], wanted: Sequence[str], dimensions: Sequence[int]
) -> list[Layer]:
    """Read the `wanted` layers, or else the only one that has shapes of some `dimensions`."""
    labels = _labels(listings)
    if wanted:
        layers: dict[int, Layer] = {}
        for name in wanted:
            found = {k: _read(listings[k], labels[k]) for k in _named(listings, name)}
            _note_pooled(name, listings, found, dimensions)
            layers |= found
        filled = [layer for layer in layers.values() if len(layer.geometries)]
    else:
        if len(listings) > MAX_LAYERS:
            raise InputError(f"It has {len(listings):,} layers; choose one with `layer`.")
        filled = _only_suitable(list(map(_read, listings, labels)), dimensions)
    if not filled:
        raise InputError(NO_GEOMETRY)
    understood(f"layer {_names(filled)}.")
    return filled


def without_gaps(layer: Layer) -> Layer:
    """Drop the features that have no geometry, with a note."""
    missing = shapely.is_missing(layer.geometries) | shapely.is_empty(layer.geometries)
    if not missing.any():
        return layer
    where = f" of {layer.name!r}" if layer.name else ""
    numbers = listed([str(k + 1) for k in np.flatnonzero(missing)], MOST_NAMED)
    remark(
        f"there is no readable geometry in {counted(missing.sum(), 'feature')}{where}, so these "
        f"are skipped: number {numbers}."
    )
    fields = {name: values[~missing] for name, values in layer.fields.items()}
    kept = np.flatnonzero(~missing)
    return layer._replace(geometries=layer.geometries[kept], fields=fields, numbers=kept + 1)


def _read(listing: Listing, label: str) -> Layer:
    return without_gaps(listing.read()._replace(name=label))


def _names(layers: Sequence[Layer]) -> str:
    return listed([repr(layer.name) for layer in layers], MOST_NAMED)


def _labels(listings: list[Listing]) -> list[str]:
    """Name each layer as `layer` could: by itself, else with its parent, else by its number."""
    short = [_joined(listing.path[-1:]) for listing in listings]
    long = [_joined(listing.path[-2:]) for listing in listings]
    short_counts = Counter(map(str.lower, short))
    long_counts = Counter(map(str.lower, long))
    labels = []
    for listing, name, with_parent in zip(listings, short, long, strict=True):
        if short_counts[name.lower()] == 1:
            labels.append(name)
        elif long_counts[with_parent.lower()] == 1:
            labels.append(with_parent)
        else:
            labels.append(_numbered(listing.path[-1]))
    return labels


def _joined(path: Sequence[Folder]) -> str:
    return "/".join(folder.name for folder in path)


def _numbered(folder: Folder) -> str:
    return f"{folder.name} (#{folder.number})"


def _depths(path: tuple[Folder, ...], name: str) -> Iterator[int]:
    """Yield the places along a path of the folders that a name or a piece of a path means."""
    for end, folder in enumerate(path):
        spellings = [_joined(path[start : end + 1]) for start in range(end + 1)]
        if name.strip().lower() in map(str.lower, [*spellings, _numbered(folder)]):
            yield end


def _named(listings: list[Listing], name: str) -> list[int]:
    """Return the layers of a name, and those within them. A file's own name counts last."""
    layers: list[int] = []
    files: list[int] = []
    for k, (path, _) in enumerate(listings):
        for depth in _depths(path, name.removesuffix(ALONE)):
            if depth == len(path) - 1 or not name.endswith(ALONE):
                (files if path[depth].is_file else layers).append(k)
    if not (layers or files):
        names = [folder.name for listing in listings for folder in listing.path[::-1]]
        raise unknown("layer", name, dict.fromkeys(names))
    return list(dict.fromkeys(layers or files))


def _note_pooled(
    name: str, listings: list[Listing], found: dict[int, Layer], dimensions: Sequence[int]
) -> None:
    """Give a note if one name stands for no shapes, or for more than may have been meant."""
    filled = {k: layer for k, layer in found.items() if len(layer.geometries)}
    if not filled:
        remark(f"its layer {name!r} is empty.")
    paths = [listings[k].path for k in filled]
    roots = {path[: min(_depths(path, name.removesuffix(ALONE))) + 1] for path in paths}
    rivals = _suitable(list(filled.values()), dimensions)
    if len(roots) > 1:
        remark(
            f"{len(roots)} of its layers are named {name!r}, and all are used: "
            f"{_names(list(filled.values()))}. To use fewer, give those names as `layer`."
        )
    elif dimensions and len(rivals) > 1:  # all that lies within an exclusion's folder is meant
        remark(
            f"{name!r} is used with its subfolders: {_names(rivals)}. To leave those out, give "
            f"{name + ALONE!r} as `layer`."
        )


def _suitable(layers: list[Layer], dimensions: Sequence[int]) -> list[Layer]:
    """Return the layers with the most preferred of `dimensions`, which are in that order."""
    for dimension in dimensions:
        found = [one for one in layers if dimension in shapely.get_dimensions(one.geometries)]
        if found:
            return found
    return layers


def _only_suitable(layers: list[Layer], dimensions: Sequence[int]) -> list[Layer]:
    filled = [layer for layer in layers if len(layer.geometries)]
    suitable = _suitable(filled, dimensions)
    if len(suitable) > 1:
        raise InputError(
            f"Several of its layers could be meant: {_names(suitable)}. "
            "Choose one, or a list of them, with `layer`."
        )
    others = [layer for layer in filled if layer is not suitable[0]]
    if others:
        remark(f"its layer {suitable[0].name!r} is used, and not {_names(others)}.")
    return suitable
