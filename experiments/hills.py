"""Invented wind maps: smooth hills that speed the wind up, written as WAsP resource grids."""

from pathlib import Path

import numpy as np
from scipy.special import gamma

DIRECTIONS_DEG = np.arange(0, 360, 30)
PER_MILLE = np.array([45, 40, 50, 65, 70, 60, 75, 120, 175, 150, 95, 55])
SCALES_MS = np.array([5.6, 5.3, 5.6, 6.1, 6.0, 5.8, 6.4, 7.3, 7.9, 7.6, 6.9, 6.1])  # on the plain
SHAPES = np.array([1.9, 1.9, 2.1, 2.3, 2.3, 2.1, 2.1, 2.3, 2.4, 2.3, 2.1, 2.0])
# Each hill's centre, its half widths along and across its crest, the crest's bearing, its height.
HILLS = [(1050, 1500, 1300, 380, 160, 110), (2750, 700, 600, 420, 120, 85)]
PLAIN_M = 240
AIR_KG_M3 = 1.225
OVERALL_SHAPE = 2.1  # Weibull k over all directions
SPEED_UP_PER_M = 0.0027


def write_wrg(path: Path, corner: tuple[int, int], nodes: tuple[int, int], cell_m: int) -> None:
    """Write the wind 70 m above the hills. A wind across a crest gains the most."""
    xs = corner[0] + cell_m * np.arange(nodes[0])
    line = "GridPoint %10.1f%10.1f%8.1f 70.0%5.2f%6.3f%15.4f 12" + "%4d%4d%5d" * 12 + "\n"
    with path.open("w") as file:
        file.write(f"{nodes[0]} {nodes[1]} {corner[0]} {corner[1]} {cell_m}\n")
        for y in corner[1] + cell_m * np.arange(nodes[1]):
            ground_m = np.full(len(xs), float(PLAIN_M))
            gain = np.zeros((len(xs), 12))
            for x0, y0, long_m, wide_m, bearing_deg, height_m in HILLS:
                sin = np.sin(np.radians(bearing_deg))
                cos = np.cos(np.radians(bearing_deg))
                along = (xs - x0) * sin + (y - y0) * cos
                across = (xs - x0) * cos - (y - y0) * sin
                rise_m = height_m * np.exp(-((along / long_m) ** 2) - (across / wide_m) ** 2)
                crossing = 0.4 + 0.6 * np.sin(np.radians(DIRECTIONS_DEG - bearing_deg)) ** 2
                ground_m += rise_m
                gain += np.outer(rise_m, crossing)
            scales = SCALES_MS * (0.93 + SPEED_UP_PER_M * gain)
            density = AIR_KG_M3 / 2 * (scales**3 * gamma(1 + 3 / SHAPES)) @ PER_MILLE / 1000
            sectors = np.stack(np.broadcast_arrays(PER_MILLE, 10 * scales, 100 * SHAPES), axis=2)
            scale = scales @ PER_MILLE / 1000
            overall = np.broadcast_arrays(xs, y, ground_m, scale, OVERALL_SHAPE, density)
            rows = np.column_stack([*overall, sectors.reshape(len(xs), -1).round()])
            file.writelines(line % tuple(row) for row in rows.tolist())


if __name__ == "__main__":
    write_wrg(Path(__file__).parents[1] / "problems/onshore/wind.wrg", (-120, -120), (33, 26), 120)
