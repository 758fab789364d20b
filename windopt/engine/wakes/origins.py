"""Keeps the origin of a wake at every wind speed, as the rows of a table [row, s]."""

from windopt.engine.runtime.jit import Floats, inlined
from windopt.engine.runtime.simd import Lanes, load, store
from windopt.engine.wakes.parts import Origin

STRENGTH, WIDTH, GROWTH, KEPT, ALSO_KEPT = range(5)  # the fields of an `Origin`
REFERENCE = 5  # the speed that deficits are a share of
TURBULENCE = 6  # the strength of the added turbulence
ROWS = 7


@inlined
def _store_if_any(row: Floats, s: int, value: Lanes | None) -> None:
    if value is not None:
        store(row, s, value)


@inlined
def store_origin(rows: Floats, s: int, origin: Origin) -> None:
    """Write an origin for the speeds from s on."""
    store(rows[STRENGTH], s, origin.strength)
    store(rows[WIDTH], s, origin.width_m)
    store(rows[GROWTH], s, origin.growth)
    _store_if_any(rows[KEPT], s, origin.kept)
    _store_if_any(rows[ALSO_KEPT], s, origin.also_kept)


@inlined
def load_origin(rows: Floats, s: int) -> Origin:
    """Read it again. The compiler drops the fields that a deficit does not use."""
    return Origin(
        load(rows[STRENGTH], s),
        load(rows[WIDTH], s),
        load(rows[GROWTH], s),
        load(rows[KEPT], s),
        load(rows[ALSO_KEPT], s),
    )
