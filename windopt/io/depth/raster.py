"""What the reader of any format hands on."""

from collections.abc import Callable
from dataclasses import dataclass

from windopt.engine.runtime.jit import Floats
from windopt.io.depth.layers import Layer


@dataclass(frozen=True)
class Raster:
    """An open file: its nodes' coordinates, and a way to read some rows and columns.

    Attributes:
        read: Returns the values in the layer's unit, with NaN for the gaps that the file declares.
        has_cells: Whether each value covers a cell about its node.
        axis_unit_m: The length of a unit of x and y, if the file states it apart from its system.
        packing: The scale and the offset by which `read` has unpacked the stored numbers.
    """

    x: Floats
    y: Floats
    read: Callable[[slice, slice], Floats]
    crs: str | None
    layer: Layer
    has_cells: bool = False
    axis_unit_m: float | None = None
    packing: tuple[float, float] = (1.0, 0.0)
