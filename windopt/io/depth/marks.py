"""Numbers such as −999 that mark a gap, in files that do not declare them."""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.io.files.access import counted, remark

MARKS = (-999, 999, -9999, 9999, -99999, 99999, -999.9, -9999.9, -32768, -32767, 32767, 65535)
SAME = 0.005  # of a stored unit; single precision keeps a mark this well
LEAST_RELIEF = 0.02  # of the depth, by which a real node may stand out from level ground


def without_marks(values: Floats, packing: tuple[float, float]) -> Floats:
    """Return the values with NaN for marks. Where a mark fits the sea bed, it is a real depth."""
    scale, offset = packing
    step = abs(scale) / 2 if scale != 1 else SAME
    # A mark may have been put in after the values were packed, or before.
    marks = {mark: mark for mark in MARKS} | {mark * scale + offset: mark for mark in MARKS}
    low = np.fmin.reduce(values, axis=None) - step
    high = np.fmax.reduce(values, axis=None) + step
    for value, mark in marks.items():
        if not low < value < high:
            continue
        is_gap = _misfits(values, np.abs(values - value) < step, value)
        if is_gap.any():
            nodes = counted(int(is_gap.sum()), "node")
            remark(f"{mark:g} is taken to mark a gap in the data, at {nodes} about the site.")
            values = np.where(is_gap, np.nan, values)
    return values


def _misfits(values: Floats, is_marked: np.ndarray, value: float) -> np.ndarray:
    """Return the patches of marked nodes, less those that mostly fit the nodes around them."""
    if not is_marked.any():
        return is_marked
    from scipy.ndimage import label  # slow to import, and few grids need it

    others = np.pad(np.where(is_marked, np.nan, values), 1, constant_values=np.nan)
    rows, columns = np.nonzero(is_marked)
    low = np.full(len(rows), np.nan)
    high = low.copy()
    for down, across in np.ndindex(3, 3):
        beside = others[rows + down, columns + across]
        low = np.fmin(low, beside)
        high = np.fmax(high, beside)
    relief = high - low + LEAST_RELIEF * abs(value)
    fits = (value >= low - relief) & (value <= high + relief)
    patches, count = label(is_marked, np.ones((3, 3)))
    on_rim = np.bincount(patches[is_marked], np.isfinite(low), count + 1)
    fitting = np.bincount(patches[is_marked], fits, count + 1)
    return is_marked & (2 * fitting <= on_rim)[patches]
