"""Arithmetic on eight numbers at once, for loops over a rose's two dozen wind speeds.

The compiler's own vectoriser leaves a third of so short a loop to scalar code. A `Lanes` value is
one vector register, and takes +, −, ×, /, `min`, `max`, `math.sqrt` and `math.frexp`. So one
formula serves both a plain number and lanes. Without the compiler, there is a single lane.
"""

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from windopt.engine.runtime.jit import Floats

LANES = 1 if numba.config.DISABLE_JIT else 8  # type: ignore[attr-defined]
Lanes = Any  # a plain number will also do


def load(row: Floats, first: int) -> Lanes:
    """Return the lanes of a row from `first` on."""
    return row[first]


def store(row: Floats, first: int, value: Lanes) -> None:
    """Write lanes into a row from `first` on."""
    row[first] = value


def constant(row: Floats, i: int) -> float:
    """Return an entry of an array that never changes. A loop then reads it only once."""
    return row[i]


def if_less(a: Lanes, b: Lanes, value: Lanes) -> Lanes:
    """Return `value` in the lanes where a < b, and 0 in the others."""
    return value if a < b else 0.0


def lanes_less(a: Lanes, b: Lanes) -> int:
    """Return a whole number with a bit for each lane, which is set where a < b."""
    return int(a < b)


def nearest_whole(a: Lanes) -> Lanes:
    """Return the nearest whole number."""
    return np.rint(a)


def power_of_two(n: Lanes) -> Lanes:
    """Return 2ⁿ, for a whole number n between −1000 and 1000."""
    return 2.0**n


def greatest(a: Lanes) -> float:
    """Return the greatest number in any lane."""
    return a


def lowest_lane(lanes: int) -> int:
    """Return the place of the lowest bit that is set."""
    return (lanes & -lanes).bit_length() - 1


def aligned_zeros(*shape: int) -> Floats:
    """Return zeros that begin at a line of the cache, so that no lanes lie across two lines."""
    size = math.prod(shape)
    room = np.zeros(size + LANES)
    skipped = -room.__array_interface__["data"][0] // room.itemsize % LANES
    return room[skipped : skipped + size].reshape(shape)


def padded(rows: Floats) -> Floats:
    """Return a table with columns of zeros added, to fill its last lanes."""
    count, columns = rows.shape
    table = aligned_zeros(count, columns + -columns % LANES)
    table[:, :columns] = rows
    return table


# The rest teaches Numba the functions above and the operators, as LLVM vector instructions.

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Return lanes as they are, and a plain number in every lane."""
    if kind == _lanes:
        return value
    first = ir.Constant(ir.IntType(32), 0)
    number = context.cast(builder, value, kind, types.float64)
    one = builder.insert_element(ir.Constant(_DOUBLES, None), number, first)
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(first.type, LANES), None))


def _define(function: Any, arguments: int, emit: Callable[..., Any], result: Any = _lanes) -> None:
    """Make a function work on lanes. `emit` gets a builder and the arguments as vectors.

    This module's own functions are made to work on plain numbers too.
    """
    is_ours = function.__module__ == __name__

    def typed(*kinds: Any) -> Any:
        if not all(kind == _lanes or isinstance(kind, types.Number) for kind in kinds):
            return None
        if _lanes in kinds:
            return result
        if is_ours:
            return types.float64 if result == _lanes else result
        return None

    typers: list[Any] = [
        lambda a: typed(a),
        lambda a, b: typed(a, b),
        lambda a, b, c: typed(a, b, c),
    ]
    type_callable(function)(lambda context: typers[arguments - 1])

    def on_lanes(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    def on_numbers(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, *pair, types.float64) for pair in pairs))

    for kinds in itertools.product([types.Number, _lanes], repeat=arguments):
        if _lanes in kinds:
            lower_builtin(function, *kinds)(on_lanes)
        elif is_ours:
            lower_builtin(function, *kinds)(on_numbers)


def _root(builder: Any, a: Any) -> Any:
    return _intrinsic(builder, "sqrt", a)


def _nearest_whole(builder: Any, a: Any) -> Any:
    return _intrinsic(builder, "rint", a)


def _intrinsic(builder: Any, name: str, a: Any) -> Any:
    suffix = f"v{LANES}f64" if a.type == _DOUBLES else "f64"
    kind = ir.FunctionType(a.type, [a.type])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{suffix}")
    return builder.call(function, [a])


def _power_of_two(builder: Any, n: Any) -> Any:
    """Adding 2⁵² puts a whole number in the lowest bits, from where it moves to the exponent."""
    whole = _BITS if n.type == _DOUBLES else ir.IntType(64)
    bits = builder.bitcast(builder.fadd(n, ir.Constant(n.type, 2.0**52 + 1023)), whole)
    return builder.bitcast(builder.shl(bits, ir.Constant(whole, 52)), n.type)


def _frexp(builder: Any, a: Any) -> Any:
    """Split positive numbers into a fraction from ½ to 1 and a power of two, by their bits."""
    bits = builder.bitcast(a, _BITS)
    power = builder.sub(builder.lshr(bits, ir.Constant(_BITS, 52)), ir.Constant(_BITS, 1022))
    fraction = builder.sub(bits, builder.shl(power, ir.Constant(_BITS, 52)))
    parts = builder.bitcast(fraction, _DOUBLES), builder.sitofp(power, _DOUBLES)
    return cgutils.pack_array(builder, parts)


def _if_less(builder: Any, a: Any, b: Any, value: Any, other: Any = None) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), value, other or ir.Constant(a.type, 0))


def _lanes_less(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.fcmp_ordered("<", a, b)
    if a.type == _DOUBLES:
        bits = builder.bitcast(bits, ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


def _greatest(builder: Any, a: Any) -> Any:
    if a.type != _DOUBLES:
        return a
    kind = ir.FunctionType(ir.DoubleType(), [_DOUBLES])
    name = f"llvm.vector.reduce.fmax.v{LANES}f64"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, [a], fastmath=("nnan",))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(row.data, [values[1]]), _DOUBLES.as_pointer())


for _name, _instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    for _function in getattr(operator, _name), getattr(operator, f"i{_name}"):
        _define(_function, 2, getattr(ir.IRBuilder, _instruction))
_define(operator.neg, 1, ir.IRBuilder.fneg)
_define(min, 2, lambda builder, a, b: _if_less(builder, a, b, a, b))
_define(max, 2, lambda builder, a, b: _if_less(builder, a, b, b, a))
_define(if_less, 3, _if_less)
_define(lanes_less, 2, _lanes_less, types.int64)
_define(greatest, 1, _greatest, types.float64)
_define(nearest_whole, 1, _nearest_whole)
_define(power_of_two, 1, _power_of_two)
_define(math.sqrt, 1, _root)
_define(math.frexp, 1, _frexp, types.UniTuple(_lanes, 2))


def _is_row(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.ndim, kind.layout) == (1, "C")


type_callable(load)(lambda context: lambda row, first: _lanes if _is_row(row) else None)
type_callable(store)(lambda context: lambda row, first, value: types.none if _is_row(row) else None)
type_callable(constant)(lambda context: lambda row, i: types.float64 if _is_row(row) else None)
type_callable(lowest_lane)(lambda context: lambda lanes: types.int64)


@lower_builtin(lowest_lane, types.int64)
def _lowest_lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.cttz(values[0], cgutils.true_bit)


@lower_builtin(load, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=8)


@lower_builtin(constant, types.Array, types.Integer)
def _constant(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, values[0])
    value = builder.load(builder.gep(row.data, [values[1]]))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = _spread(context, builder, values[2], signature.args[2])
    builder.store(value, _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()
